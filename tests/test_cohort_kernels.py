"""The compiled kernels of the cohort model, against finite differences, plain NumPy and simulated animals."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from scipy.special import digamma, expit, ndtr

import lfanb
from lfanb.cohorts import kernels as at
from lfanb.cohorts.climb import _Posterior
from lfanb.cohorts.model import Form, cohort_tables, default_bounds, first_guess, priors_for
from lfanb.cohorts.samples import prepare_samples

EVERYTHING = Form(seasonal=True, two_pulses=True, dome=True, late_arrival=True)


def slopes_of(function, x, step=1e-6):
    """Central differences, a row for each element of `x`."""
    moves = step * np.eye(x.size).reshape(-1, *x.shape)
    return np.array([(function(x + move) - function(x - move)) / (2 * step) for move in moves])


def moments(theta, time, row):
    """A cohort's log abundance, mean, SD and skew."""
    late = theta[int(row[at.SLOT]) + 1] if row[at.SLOT] >= 0 else 0.0
    seasons = np.sin(2 * np.pi * time) / (2 * np.pi), np.cos(2 * np.pi * time) / (2 * np.pi)
    natural, slopes = np.exp(theta[: at.N_STOCK].clip(max=50)), np.zeros((4, at.N_COHORT))
    return at._moments(theta, natural, time - row[at.BORN] - late, *seasons, row, slopes)


@pytest.fixture(scope="module", params=[(0.2, EVERYTHING), (1.5, EVERYTHING), (0.6, Form())], ids=str)
def model(request):
    """A random point of the model, far from any summit."""
    k, form = request.param
    rng = np.random.default_rng(1)
    samples = prepare_samples(
        lfanb.simulate(lfanb.Growth(60, k), dates=["2020-02-01", "2020-09-01", "2021-05-01"])
    )
    priors = priors_for(samples, *default_bounds(samples))
    start = first_guess(samples, priors).moved({at.K: np.log(k), at.ANCHOR: 0.4}, **form._asdict())
    posterior = _Posterior(samples, priors, start, rough=False)
    x = posterior.mean + 0.3 * rng.standard_normal(posterior.free.size) / np.sqrt(posterior.precision + 1)
    own = rng.standard_normal((3, posterior.own_kinds.size)) / np.sqrt(posterior.own_precision)

    def shares(x, own):
        return at.expected_shares(posterior.theta_at(x), own, posterior.tables, samples.grid)[0]

    return SimpleNamespace(samples=samples, posterior=posterior, x=x, own=own, shares=shares)


def test_shares_match_plain_numpy(model):
    theta, samples = model.posterior.theta_at(model.x), model.samples
    gear = expit((samples.mids - theta[at.L50]) / np.exp(theta[at.RISE]))
    gear *= np.exp(-0.5 * (np.maximum(samples.mids - theta[at.TOP], 0) / np.exp(theta[at.FALL])) ** 2)
    gear *= np.exp(theta[at.N_STOCK : at.FIRST_SLOT] @ samples.bumps[at.N_TILTS :])
    found = model.shares(model.x, model.own)
    for time, table, own, shares in zip(samples.times, model.posterior.tables, model.own, found, strict=True):
        abundances, shifts = own[at.N_TILTS + 1 :].reshape(2, -1)
        numbers = 0
        for row in table:
            log_abundance, mean, sd, skew = moments(theta, time, row)
            slot, place = int(row[at.SLOT]), int(row[at.OWN])
            log_abundance += theta[slot] * (slot >= 0) + abundances[place] * (place >= 0)
            x = (samples.edges - mean - own[at.N_TILTS] - shifts[place] * (place >= 0)) / sd
            lognormal = stats.lognorm(np.sqrt(np.log1p(4 * skew**2)))
            below = lognormal.cdf(lognormal.mean() + np.sign(skew) * x * lognormal.std())
            numbers += np.exp(log_abundance) * np.abs(np.diff(below))
        caught, strays = (
            numbers * gear * np.exp(own[: at.N_TILTS] @ samples.bumps[: at.N_TILTS]),
            expit(theta[at.STRAYS]),
        )
        assert shares == pytest.approx((1 - strays) * caught / caught.sum() + strays / caught.size, abs=1e-6)


def test_a_scoring_step_matches_finite_differences_and_dense_algebra(model):
    """The kernels never form the joint system of the shared parameters and own effects; here it is formed."""
    posterior, counts, n = model.posterior, model.samples.counts, model.x.size
    point, joint = posterior.evaluate(model.x, model.own), np.append(model.x, model.own)

    def split(joint):
        return joint[:n], joint[n:].reshape(model.own.shape)

    gradient = slopes_of(lambda joint: posterior.evaluate(*split(joint)).height, joint)
    jacobian = slopes_of(lambda joint: model.shares(*split(joint)).ravel(), joint)
    excess = 1 + counts.sum(axis=1, keepdims=True) / posterior.cap
    full = 1 - 1 / excess
    weights = (
        posterior.cap
        / point.shares
        * (full + (np.log(excess) - full) / (1 + 2 * posterior.cap * point.shares))
    )
    information = jacobian * weights.ravel() @ jacobian.T
    information += np.diag(np.append(posterior.precision, np.tile(posterior.own_precision, len(counts))))
    covariance = np.linalg.inv(information)
    errors = np.sqrt(covariance.diagonal())

    step = at.shared_step(point.information, np.zeros(n), point.score)
    own_step = at.own_step(point.factors, point.columns, step, 1.0)
    assert np.append(step, own_step) / errors == pytest.approx(covariance @ gradient / errors, abs=1e-3)
    assert np.linalg.inv(point.information).diagonal() == pytest.approx(errors[:n] ** 2, rel=1e-3)
    own_variance = at.own_variance(point.factors, point.columns, covariance[:n, :n].copy())
    assert own_variance == pytest.approx(split(errors**2)[1].sum(axis=0), rel=1e-3)
    log_determinant = np.linalg.slogdet(point.information)[1] + point.own_log_determinant
    assert log_determinant == pytest.approx(np.linalg.slogdet(information)[1], abs=1e-3)


@pytest.mark.parametrize("cap", [3.0, 200.0, 1e5])
def test_the_likelihood_is_scipys_dirichlet_multinomial(cap):
    counts = np.array([4.0, 0, 11, 1])
    shares = np.random.default_rng(0).dirichlet(np.ones(4), 2)
    ours = [at.log_likelihood(counts[None], p[None], cap) for p in shares]
    theirs = stats.dirichlet_multinomial.logpmf(counts, cap * shares, counts.sum())
    assert np.diff(ours) == pytest.approx(np.diff(theirs))


def test_the_special_functions_match_scipy():
    z, x = np.linspace(-8, 8, 1001), np.geomspace(1e-9, 1e6, 50)
    below, density = np.transpose([at._normal(each) for each in z])
    assert below == pytest.approx(ndtr(z), abs=1e-8)
    assert density == pytest.approx(stats.norm.pdf(z), abs=1e-6)
    assert [at._digamma(each) for each in x] == pytest.approx(digamma(x))


@pytest.mark.parametrize(("k", "age"), [(0.3, 1.0), (0.3, 6.0), (2.0, 0.4), (2.0, 1.5)])
@pytest.mark.parametrize("rho", [0, -0.6])
def test_a_cohorts_moments_match_those_of_its_animals(k, age, rho):
    early, large, fast = np.random.default_rng(0).standard_normal((3, 200_000))
    linf, rate = (
        np.exp(0.08 * large - 0.08**2 / 2),
        k * (1 + 0.06 * (np.sqrt(1 - rho**2) * fast + rho * large)),
    )
    lengths = linf * (1 - np.exp(-rate * (age + 0.05 * early)))
    theta = np.zeros(at.N_STOCK)
    theta[[at.K, at.CV_LINF, at.CV_K, at.BIRTH_SD, at.NOISE]] = np.log([k, 0.08, 0.06, 0.05, 1e-6])
    theta[[at.TRADE_OFF, at.LINF_SKEW, at.ARRIVAL]] = np.arctanh(rho), 1, at.NEVER
    _, mean, sd, skew = moments(theta, age, np.array([0.0, 0, 1, 0, -1, -1]))
    assert mean == pytest.approx(lengths.mean(), rel=0.01)
    assert sd == pytest.approx(lengths.std(), rel=0.02)
    if not rho:  # the third moment leaves the correlation out
        assert 6 * skew == pytest.approx(stats.skew(lengths), abs=0.1)


def test_the_tail_of_a_newborn_cohort_is_exact():
    k, birth_sd, edges = 4.0, 0.08, np.array([0.3, 0.4, 0.5, 0.6, 0.7])
    exact = np.diff(ndtr(-np.log1p(-edges) / k / birth_sd))
    left, w = np.exp((k * birth_sd) ** 2 / 2), np.sqrt(np.expm1((k * birth_sd) ** 2))
    shares = np.zeros((4, edges.size))
    at._spread(edges, 1 - left, left * w, -w / 2, shares)
    assert shares[0, :-1] == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize(("k", "z"), [(0.05, 0.05), (0.2, 0.3), (2.5, 9.0)])
def test_merged_cohorts_hold_every_survivor(model, k, z):
    theta = model.posterior.theta.copy()
    theta[[at.K, at.Z_OVER_K, at.ARRIVAL]] = np.log(k), np.log(z / k), at.NEVER
    table, time = cohort_tables(model.samples, theta, False)[0], model.samples.times[0]
    numbers = np.exp([moments(theta, time, row)[0] for row in table])
    assert numbers.sum() / numbers[0] == pytest.approx(1 / (1 - np.exp(-z)), rel=0.01)
