"""R-hat and the effective sample size equal ArviZ's."""

import numpy as np
import pytest

from lfanb.modes.convergence import effective_size, rhat


@pytest.mark.parametrize("memory", [-0.4, 0, 0.7, 0.98])
@pytest.mark.parametrize("length", [301, 1000])
def test_against_arviz(memory, length):
    arviz = pytest.importorskip("arviz")
    chains = np.random.default_rng(length).standard_t(3, (4, length))
    for step in range(1, length):
        chains[:, step] += memory * chains[:, step - 1]
    chains = chains.round(1)  # a rejected move repeats a draw, so ties are usual
    assert rhat(chains) == pytest.approx(arviz.rhat(chains))
    assert effective_size(chains) == pytest.approx(arviz.ess(chains), rel=1e-3)
