"""If one of these fails after an upgrade, read that code, mend the patch, and renew the digest."""

import hashlib
import inspect
import pkgutil

import pytest

RELIED_ON = {
    "myst_nb.sphinx_:Parser.parse": "ecc3d86c",  # calls create_client
    "myst_parser.mdit_to_docutils.sphinx_:SphinxRenderer.render_amsmath": "0df15943",
    "sphinx_proof.domain:ProofDomain": "9cd31ff8",  # keeps no data of its own
    "sphinx.builders:Builder.build": "9266cb0d",  # calls write
    "sphinx.builders.html:StandaloneHTMLBuilder.prepare_writing": "f349b0b6",  # reads search
}


@pytest.mark.parametrize("name", RELIED_ON)
def test_the_code_behind_a_patch_has_not_changed(name):
    source = inspect.getsource(pkgutil.resolve_name(name))
    assert hashlib.sha256(source.encode()).hexdigest()[:8] == RELIED_ON[name]
