import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import null_space

from macrobook.equilibrium.rank import _unmoved


@pytest.mark.parametrize("last_column", [1, 1e-15, 0])
def test_the_unmoved_directions_are_the_null_space_even_if_a_column_repeats(last_column):
    tall = np.random.default_rng(1).normal(size=(30, 24))
    tall[:, -1] = tall[:, 0] + last_column * tall[:, -1]
    ours, theirs = _unmoved(tall), null_space(tall.T, rcond=1e-13)
    assert ours.shape[1] == (6 if last_column == 1 else 7)
    assert_allclose(ours @ ours.T, theirs @ theirs.T, atol=1e-12)
