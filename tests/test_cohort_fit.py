"""`fit_cohorts` on stocks of known growth, on real data, and on data and arguments that it should doubt or refuse."""

import pickle

import numpy as np
import pytest
from cohort_reference import SYNTHETIC, prawn_error

import lfanb
from lfanb import Growth, InputError, LengthFrequencies, fit_cohorts, simulate
from lfanb.core.errors import NoEstimateError

GROWTH = Growth(60, 0.6, 0.3)
PLAIN = {"seasonal": False, "pulses": 1, "dome": False}  # a short search, where the choice is not under test


def held(fit, name, value):
    return fit.summary().loc[name, "lower"] <= value <= fit.summary().loc[name, "upper"]


def width(fit, name):
    return np.log(fit.summary().loc[name, "upper"] / fit.summary().loc[name, "lower"])


def warns(fit, words):
    return any(words in warning for warning in fit.warnings)


def with_counts(lfq, counts):
    return LengthFrequencies(lfq.lengths, lfq.dates, counts)


@pytest.fixture(scope="module")
def lfq():
    return simulate(GROWTH)


@pytest.fixture(scope="module")
def fit(lfq):
    return fit_cohorts(lfq, **PLAIN)


@pytest.mark.parametrize(
    ("growth", "options"),
    [
        (Growth(110, 0.2, 0.7), {}),
        (Growth(18, 2.4, 0.98), {}),
        (Growth(45, 0.9, 0.1, c=0.7, ts=0.6), {"missing": [7, 8]}),
        (Growth(45, 0.9, 0.6), {"second_pulse": 0.3, "pulse_gap": 0.4}),
    ],
    ids=["slow", "fast", "seasonal", "two pulses"],
)
def test_the_truth_and_its_form_are_found_unaided(growth, options):
    lfq = simulate(growth, n=500, **options)
    fit = fit_cohorts(lfq)
    assert fit.reliable
    assert (fit.seasonal, fit.pulses) == (growth.c > 0, 1 + ("second_pulse" in options))
    for name, error in {"linf": 0.05, "k": 0.1, "z": 0.3, "l50": 0.1}.items():
        assert fit.estimates[name] == pytest.approx(lfq.truth[name], rel=error), name
    for name, error in {"c": 0.15, "second_pulse": 0.2, "pulse_gap": 0.05}.items():
        assert fit.estimates.get(name, lfq.truth[name]) == pytest.approx(lfq.truth[name], abs=error), name
    assert abs((fit.growth.t_anchor - growth.t_anchor + 0.5) % 1 - 0.5) < 0.08


def test_very_fast_growth_is_not_taken_for_slower_growth_and_a_dome():
    fit = fit_cohorts(simulate(Growth(10, 6, 0.2), n=1000), seasonal=False, pulses=1)
    assert fit.growth.k == pytest.approx(6, rel=0.15)


def test_errors_are_as_large_as_the_draws_say():
    fits = [fit_cohorts(simulate(GROWTH, seed=seed), k=(0.3, 1.2), **PLAIN) for seed in range(16)]
    for name in ("linf", "k"):
        scores = [(fit.estimates[name] - getattr(GROWTH, name)) / fit.draws[name].std() for fit in fits]
        assert 0.5 < np.sqrt(np.mean(np.square(scores))) < 1.5


def test_clustered_samples_widen_the_intervals(fit):
    clustered = fit_cohorts(simulate(GROWTH, clustering=0.5, tows=3), **PLAIN)
    assert width(clustered, "z") > width(fit, "z")
    assert held(clustered, "k", GROWTH.k)
    assert width(clustered, "k") > width(fit, "k")
    assert not fit.warnings


@pytest.mark.parametrize("name", SYNTHETIC)
def test_k_of_the_synthetic_reference_data(dataset, name):
    assert fit_cohorts(dataset(name)).growth.k == pytest.approx(SYNTHETIC[name].k, rel=0.15)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_the_curve_follows_the_published_prawn_lengths(shared, sex):
    assert prawn_error(fit_cohorts(lfanb.example(f"prawn_{sex}s")).growth, sex) < 2


def test_the_few_clams_of_alba_are_doubted(dataset):
    assert not fit_cohorts(dataset("alba")).reliable


def test_the_unit_and_the_year_do_not_matter(lfq, fit):
    other = fit_cohorts(LengthFrequencies(10 * lfq.lengths, lfq.dates - 1461, lfq.counts), **PLAIN)
    scaled = fit.summary().loc[["linf", "k", "z", "l50"]].mul([10, 1, 1, 10], axis="index")
    assert other.summary().loc[scaled.index].to_numpy() == pytest.approx(scaled.to_numpy(), rel=1e-3)


def test_raised_counts_do_not_narrow_the_intervals(lfq, fit):
    raised = fit_cohorts(with_counts(lfq, lfq.counts * 250), **PLAIN)
    assert width(raised, "k") == pytest.approx(width(fit, "k"), rel=0.25)


@pytest.mark.parametrize("kept", [(24, 100), (0, 42)], ids=["smallest missing", "largest missing"])
def test_a_size_limit_does_not_bias_growth(kept):
    lfq = simulate(GROWTH, n=1000)
    inside = (lfq.lengths > kept[0]) & (lfq.lengths < kept[1])
    fit = fit_cohorts(LengthFrequencies(lfq.lengths[inside], lfq.dates, lfq.counts[inside]), **PLAIN)
    assert fit.growth.k == pytest.approx(GROWTH.k, rel=0.15)


def test_one_impossible_animal_moves_nothing(lfq, fit):
    counts = np.pad(lfq.counts, ((0, 200), (0, 0)))
    counts[-1, 3] = 1
    lengths = lfq.lengths[0] + lfq.width * np.arange(len(counts))
    other = fit_cohorts(LengthFrequencies(lengths, lfq.dates, counts), **PLAIN)
    assert other.growth.k == pytest.approx(fit.growth.k, rel=0.03)


def test_a_lost_year_class_is_named():
    lfq = simulate(GROWTH, months=36, cv_linf=0.03, recruitment_sd=0, birth_sd=0.03)
    middle = np.array([GROWTH.length(date, 2020) for date in lfq.dates])
    thinned = np.where(np.abs(lfq.lengths[:, None] - middle) < 3.5, lfq.counts // 4, lfq.counts)
    cohorts = fit_cohorts(with_counts(lfq, thinned), **PLAIN).cohorts.set_index("cohort")
    assert cohorts["strength"].idxmin() == 2020
    assert cohorts.loc[2020, "upper"] < 1


def test_the_fitted_table_accounts_for_every_animal(lfq, fit):
    totals = fit.fitted.groupby("date")[["observed", "expected", "adjusted"]].sum()
    assert totals.to_numpy() == pytest.approx(300)
    assert np.array_equal(totals.index, lfq.dates)
    assert fit.fitted.query("expected > 3")["residual"].std() == pytest.approx(1, abs=0.15)


def test_the_seed_moves_the_draws_alone(lfq, fit):
    again, other = (fit_cohorts(lfq, seed=seed, **PLAIN) for seed in (0, 1))
    assert again.draws.equals(pickle.loads(pickle.dumps(fit)).draws)
    assert other.growth == fit.growth
    assert not other.draws.equals(fit.draws)


def test_fixed_parameters_stay_fixed(lfq):
    fit = fit_cohorts(lfq, linf=61, k=0.58, **PLAIN)
    assert fit.draws[["linf", "k"]].drop_duplicates().to_numpy().tolist() == [[61, 0.58]]
    assert fit.reliable


def test_features_can_be_required(lfq):
    fit = fit_cohorts(lfq, seasonal=True, pulses=2, dome=True)
    assert fit.solutions["form"].str.startswith("seasons, two pulses, dome").all()
    assert fit.growth.k == pytest.approx(GROWTH.k, rel=0.15)


def test_the_interval_of_required_seasons_holds_their_estimate(females):
    fit = fit_cohorts(females, seasonal=True)
    assert held(fit, "c", fit.growth.c)


def test_a_bound_that_sets_the_estimate_is_named(lfq):
    fit = fit_cohorts(lfq, k=(0.7, 1.0), **PLAIN)
    assert warns(fit, "K rests on its bound of 0.7")
    assert fit.draws["k"].min() >= 0.7


def test_samples_without_cohorts_are_doubted():
    assert warns(fit_cohorts(simulate(GROWTH, birth_sd=0.8, recruitment_sd=0), **PLAIN), "no clear cohorts")


@pytest.mark.parametrize("k", [0.25, 0.6])
def test_shuffled_dates_are_doubted(k):
    lfq = simulate(Growth(60, k, 0.3))
    fit = fit_cohorts(with_counts(lfq, np.random.default_rng(0).permutation(lfq.counts, axis=1)))
    assert warns(fit, "modes jump")
    assert not fit.reliable


def test_a_standing_hump_is_not_taken_for_a_cohort():
    years = [f"{year}-03-15" for year in range(2010, 2017)]
    grounds = [(25, 3, 0.3), (60, 5, 0.3)]
    lfq = simulate(Growth(110, 0.1), dates=years, n=3000, l50=15, recruitment_sd=0.7, grounds=grounds)
    fit = fit_cohorts(lfq)
    assert fit.growth.k == pytest.approx(0.1, rel=0.35) and fit.pulses == 1


def test_modes_that_never_move_are_doubted_whatever_the_week():
    lengths = np.arange(10.5, 60)
    shape = sum(share * np.exp(-0.5 * ((lengths - at) / 2) ** 2) for at, share in [(20, 5), (33, 3), (42, 2)])
    counts = np.random.default_rng(0).multinomial(500, shape / shape.sum(), 3).T
    dates = np.array(["2021-02-15", "2021-03-15", "2021-04-15"], "datetime64[D]")
    first, later = (fit_cohorts(LengthFrequencies(lengths, dates + days, counts)) for days in (0, 7))
    assert not first.reliable and not later.reliable
    assert (later.growth.linf, later.growth.k) == (first.growth.linf, first.growth.k)
    assert (later.growth.t_anchor - first.growth.t_anchor) % 1 == pytest.approx(7 / 365)


def test_a_gear_that_loses_large_animals_is_suspected():
    lfq = simulate(GROWTH, n=500, dome=(30, 8))
    assert warns(fit_cohorts(lfq), "may be escaping the gear")
    told = fit_cohorts(lfq, dome=True)
    assert held(told, "k", GROWTH.k)
    assert not warns(told, "may be escaping the gear")


def test_a_handful_of_animals_is_doubted():
    assert warns(fit_cohorts(simulate(GROWTH, n=6, months=3)), "do not fix K")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"linf": (6000, 7000)}, "unit of the data"),
        ({"linf": (70, 50)}, "linf"),
        ({"k": -1}, "k"),
        ({"k": float("nan")}, "k"),
        ({"seasonal": "yes"}, "seasonal must be"),
        ({"dome": (30, 5)}, "dome must be"),
        ({"pulses": 3}, "pulses"),
        ({"seed": 0.5}, "seed"),
    ],
)
def test_bad_arguments_are_named(lfq, options, message):
    with pytest.raises(InputError, match=message):
        fit_cohorts(lfq, **options)


def test_data_that_cannot_be_fitted_are_refused(lfq):
    with pytest.raises(InputError, match="read"):
        fit_cohorts(lfq.to_frame())
    with pytest.raises(InputError, match="sample"):
        fit_cohorts(simulate(GROWTH, months=1))
    with pytest.raises(NoEstimateError, match="101 different years"):
        fit_cohorts(
            LengthFrequencies(
                lfq.lengths, [f"{1910 + i}-06-01" for i in range(101)], lfq.counts[:, [0] * 101]
            )
        )


@pytest.mark.parametrize("name", ["fitted", "residuals", "strengths"])
def test_each_chart_is_valid(fit, name):
    assert lfanb.plot(fit, name).to_dict(validate=True)
