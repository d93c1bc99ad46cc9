"""The combined estimate and its grade: known truth, data that hide growth, and methods that break."""

import numpy as np
import pytest

import lfanb
from lfanb import Growth, LengthFrequencies, simulate
from lfanb.analysis import methods
from lfanb.analysis.combined import combine_fits
from lfanb.cohorts import waves
from lfanb.cohorts.samples import prepare_samples
from lfanb.growth.life_history import life_history

GROWTH = Growth(60, 0.6, 0.3)
QUICK = {"methods": ["cohorts", "elefan"], "n": 0, "seasonal": False, "pulses": 1, "dome": False}


def held(fit, name, value):
    return fit.summary().loc[name, "lower"] <= value <= fit.summary().loc[name, "upper"]


def remade(lfq, **changes):
    return LengthFrequencies(**{"lengths": lfq.lengths, "dates": lfq.dates, "counts": lfq.counts, **changes})


@pytest.fixture(scope="module")
def lfq():
    return simulate(GROWTH)


@pytest.fixture(scope="module")
def analysis(lfq):
    return lfanb.analyse(lfq, **QUICK)


def test_the_wave_scores_match_a_dense_gaussian_likelihood(lfq):
    samples = prepare_samples(lfq)
    roots = waves._roots(samples.counts[::3, :-3], samples.times[::3], samples.edges[:-3])
    view, (count, classes) = waves.VIEWS["trusting"], roots.values.shape
    frequencies, (real, imaginary) = waves._waves_by_length(roots, view, 0.4)
    ticks = np.exp(2j * np.pi * frequencies[20, :, None, None] * roots.times[:, None])
    columns = (ticks * (real + 1j * imaginary)[20, 2, :, None]).reshape(-1, count * classes)
    mids = (roots.edges[1:] + roots.edges[:-1]) / 2
    humps = np.outer(roots.envelope, roots.envelope) * (
        waves._bell(mids, 0.2) + 0.003 * waves._bell(mids, 0.05)
    )
    without = np.kron(np.diag(1 / roots.weights), roots.noise) + np.kron(np.ones((count, count)), humps)
    with_waves, y = without + (columns.conj().T @ columns).real, (roots.values - roots.envelope).ravel()
    freedom = y.size - waves._whitened(roots, view)[1].sum()
    first, second = (
        np.linalg.slogdet(each)[1] + freedom * np.log(y @ np.linalg.solve(each, y))
        for each in (without, with_waves)
    )
    assert waves._viewed(roots, view, 0.4)[20, 2] == pytest.approx((first - second) / 2, rel=0.01)


def test_clear_cohorts_are_graded_good_and_draw_no_doubt(analysis):
    combined = analysis.fits["combined"]
    assert analysis.grade == "good" and analysis.reliable and not combined.warnings
    assert combined.growth.k == pytest.approx(GROWTH.k, rel=0.1) and combined.believed["cohorts"] > 0.9
    assert combined.growth.t_anchor == pytest.approx(GROWTH.t_anchor, abs=0.05)
    assert combined.draws["k"].quantile(0.975) < 2 * combined.draws["k"].quantile(0.025)


def _hidden(kind, seed):
    rng, lfq = np.random.default_rng(seed), simulate(Growth(60, 0.3 * (1 + seed), 0.3), n=500, seed=seed)
    if kind == "noise":
        return remade(lfq, counts=rng.poisson(rng.gamma(2, 8, lfq.counts.shape)))
    if kind == "standing":
        return remade(lfq, counts=rng.poisson(np.repeat(lfq.counts[:, :1], 12, axis=1)))
    return remade(
        lfq, counts=lfq.counts[:, ::-1] if kind == "reversed" else rng.permutation(lfq.counts, axis=1)
    )


@pytest.mark.parametrize("kind", ["noise", "standing", "shuffled", "reversed"])
def test_data_without_forward_growth_are_never_graded_good(kind):
    assert "good" not in {combine_fits(_hidden(kind, seed), {}).grade for seed in range(1, 5)}
    result = lfanb.analyse(_hidden(kind, 0), **QUICK)
    assert result.grade != "good" and not result.reliable
    words = {"reversed": "move backward", "shuffled": "K may lie"}.get(kind, "what is typical")
    assert any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("days", [7, 200])
def test_moving_all_dates_changes_only_the_timing(lfq, analysis, days):
    moved = lfanb.analyse(remade(lfq, dates=lfq.dates + days, unit="cm"), **QUICK)
    rows = ["linf", "k"]
    assert moved.summary().loc[rows].to_numpy() == pytest.approx(
        analysis.summary().loc[rows].to_numpy(), rel=0.01
    )
    assert (moved.growth.t_anchor - analysis.growth.t_anchor) % 1 == pytest.approx(days / 365.25, abs=0.01)


def test_millimetres_give_the_same_growth_as_centimetres():
    lfq = simulate(GROWTH, year_round=1, recruitment_sd=0.1)
    first, second = (
        combine_fits(each, {}) for each in (lfq, remade(lfq, lengths=10 * lfq.lengths, unit="mm"))
    )
    assert (second.growth.linf / 10, second.growth.k) == pytest.approx(
        (first.growth.linf, first.growth.k), rel=0.02
    )


@pytest.mark.parametrize(
    ("largest", "options", "k"),
    [
        (600, {}, 0.25),
        (60, {}, 0.25),
        (50, {"unit": "mm", "length_type": "carapace"}, 1.7),
        (60, {"unit": "mm"}, 0.3),
    ],
    ids=["unstated mm", "unstated cm", "prawn", "clam"],
)
def test_the_prior_has_room_for_the_usual_growth_of_each_animal(largest, options, k):
    lfq = LengthFrequencies(np.linspace(0.3, 1, 8) * largest, ["2020-01-01"], [5] * 8, **options)
    ks = np.geomspace(0.01, 30, 400)
    density = np.exp(life_history(lfq).log_density(largest, ks))
    assert 0.025 < density[ks < k].sum() / density.sum() < 0.975


def test_bounds_and_fixed_values_hold_for_every_draw(lfq):
    draws = combine_fits(lfq, {}, linf=58, k=(0.5, 0.55)).draws
    assert set(draws["linf"]) == {58} and draws["k"].between(0.5, 0.55).all()
    assert combine_fits(lfq, {}, linf=58, k=0.3).growth.k == 0.3


def test_a_confident_but_wrong_method_is_outvoted_and_not_graded_good(lfq):
    wrong = lfanb.fit_cohorts(lfq, linf=60, k=(0.15, 0.2), seasonal=False, pulses=1, dome=False)
    assert combine_fits(lfq, {"cohorts": wrong}).growth.k == pytest.approx(GROWTH.k, rel=0.3)
    assert lfanb.analyse(lfq, growth=wrong).grade == "poor"


@pytest.mark.parametrize("sex", ["female", "male"])
def test_the_intervals_hold_the_published_prawn_growth(sex):
    result = lfanb.analyse(lfanb.example(f"prawn_{sex}s"), n=0)
    linf, k = {"female": (51.6, 1.62), "male": (35.88, 1.95)}[sex]
    assert held(result, "linf", linf) and held(result, "k", k)


@pytest.mark.parametrize("error", [np.linalg.LinAlgError("Singular matrix"), ZeroDivisionError("division")])
def test_the_analysis_outlives_every_method(lfq, monkeypatch, error):
    def broken(*args, **options):
        raise error

    for name in ("fit_cohorts", "fit_elefan"):
        monkeypatch.setattr(methods, name, broken)
    monkeypatch.setattr("lfanb.modes.automatic.bayes_of", broken)
    monkeypatch.setattr("lfanb.modes.automatic.clm_along", broken)
    result = lfanb.analyse(lfq, n=0)
    assert list(result.fits) == ["combined"] and held(result, "k", GROWTH.k)
    assert sum("arithmetic broke down" in warning for warning in result.warnings) == 2


def test_the_anchovy_whose_modes_leave_the_bayesian_model_open_are_analysed(shared):
    lfq = lfanb.read(shared / "real_stocks" / "bayes_crash.csv")
    result = lfanb.analyse(lfq, methods=["bayes", "clm"])
    assert result.carried == "combined" and np.isfinite(result.growth.k)
