"""LFEM's kernels and derivatives, against plain NumPy, differences and quadrature."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp

from lfanb.lfem.laplace import find_mode, marginal_gradient
from lfanb.lfem.mixture import fit_mixtures
from lfanb.lfem.model import SECOND_EFFECT, SurveyModel
from lfanb.lfem.search import to_search
from lfanb.lfem.simulate import simulate_surveys
from lfanb.lfem.surveys import as_surveys

AGES = {"a": 0.6, "b": 1.25, "c": 1.7}
POINT = to_search([29, 66, 0.21, 2.1, 3.7, 0.07, 0.1, -0.3])


def log_normal(x, means, sds):
    return -0.5 * ((x[:, None] - means) / sds) ** 2 - np.log(sds * np.sqrt(2 * np.pi))


@given(st.integers(0, 10_000), st.integers(2, 12), st.sampled_from([0.3, 3, 30]))
def test_proportions_are_the_maximum(seed, size, sd):
    """The likelihood is concave, so these first-order conditions prove it, however the components lie."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"year": 2020, "length": np.rint(rng.gamma(4, 10, 300))})
    surveys = as_surveys(frame, 1)
    means, sds = rng.uniform(-20, 150, (1, size)).round(-1), sd * rng.choice([1.0, 2.0], (1, size))
    found = fit_mixtures(surveys, means, sds, start=np.eye(size)[:1] if seed % 2 else None)
    logs, shares = log_normal(surveys.lengths, means, sds), found.proportions[0]
    mixed = logsumexp(logs, b=shares, axis=1)
    assert found.loglik == pytest.approx(surveys.counts @ mixed)
    assert shares.min() >= 0 and shares.sum() == pytest.approx(1)
    assert (surveys.counts @ np.exp(logs - mixed[:, None])).max() < 300 * (1 + 1e-6)


def surveys_with(form):
    simulated = simulate_surveys(100, 0.2, first_age=AGES, components=5, years=range(2015, 2020), random=form)
    return as_surveys(simulated.frame, AGES)


@pytest.mark.parametrize("form", [None, *SECOND_EFFECT])
@pytest.mark.parametrize(("linear", "averaged"), [(True, True), (False, False)])
def test_gradient_matches_differences(form, linear, averaged):
    model = SurveyModel(surveys_with(form), 5, linear, form, averaged)
    mode, free = find_mode(model, POINT), list(range(8 if form else 5))
    differences = [
        (
            find_mode(model, POINT + step, mode.effects).loglik
            - find_mode(model, POINT - step, mode.effects).loglik
        )
        / 2e-4
        for step in 1e-4 * np.eye(8)[free]
    ]
    assert np.allclose(marginal_gradient(model, mode, free), differences, rtol=1e-3, atol=0.01)


@pytest.mark.parametrize("form", SECOND_EFFECT)
def test_laplace_matches_importance_sampling(form):
    surveys = surveys_with(form)
    model = SurveyModel(surveys, 5, True, form)
    mode, years = find_mode(model, POINT), model.years.size
    shares, sample = mode.evaluation.mixtures.proportions[surveys.sample_of_row], surveys.sample_of_row
    prior = np.kron([[0.07**2, -0.3 * 0.07 * 0.1], [-0.3 * 0.07 * 0.1, 0.1**2]], np.eye(years))
    root = np.linalg.cholesky(np.linalg.inv(mode.evaluation.known + np.linalg.inv(prior)))
    weights = []
    for z in np.random.default_rng(0).normal(size=(300, 2 * years)):
        effects = mode.effects.ravel() + root @ z
        means, sds = model.place(POINT[:5], effects.reshape(2, -1))
        density = (shares * np.exp(log_normal(surveys.lengths, means[sample], sds[sample]))).sum(axis=1)
        weights.append(
            surveys.counts @ np.log(density) - effects @ np.linalg.solve(prior, effects) / 2 + z @ z / 2
        )
    volume = np.linalg.slogdet(root)[1] - np.linalg.slogdet(prior)[1] / 2
    assert mode.loglik == pytest.approx(logsumexp(weights) - np.log(300) + volume, abs=0.05)


def test_yearly_steps_follow_the_published_recursion():
    surveys = as_surveys(
        simulate_surveys(100, 0.2, first_age=1, components=5, years=range(2010, 2016)).frame, 1
    )
    model = SurveyModel(surveys, 5, True, "year_k", averaged=True)
    effects = np.random.default_rng(0).normal(0, 0.2, (2, 6))
    first, last, ratio = model.yearly(POINT[:5], effects)
    means, expected = model.place(POINT[:5], effects)[0], first[1]
    for i in range(1, 5):
        k = ratio[i]
        expected += (last[1] - first[1]) * (k ** (i - 1) - k**i) / (1 - k**4)
        assert means[1 + i, i] == pytest.approx(expected)
