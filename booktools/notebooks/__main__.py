"""Write both editions: python -m booktools.notebooks."""

from .. import ROOT
from ..contents import Contents
from ..runs.store import run_to_the_end
from ..site.map import update_map
from .editions import write_editions

update_map(ROOT)
run_to_the_end(Contents(ROOT / "_toc.yml").files)
write_editions(ROOT, ROOT / "_build/notebooks")
print("The notebooks are in _build/notebooks/student and _build/notebooks/solutions.")
