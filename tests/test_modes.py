"""Mixtures, their linking into cohorts, the part they play in `analyse`, and their charts."""

import pickle

import numpy as np
import pandas as pd
import pytest
from modes_designs import published_design
from scipy import optimize, stats

import lfanb
from lfanb import InputError, find_modes, fit_mixture
from lfanb.modes.automatic import fits_from_modes
from lfanb.modes.mixtures import choose_mixture
from lfanb.modes.screening import raised_by_gear
from lfanb.views.plotting import figures_of, to_svg

EDGES = np.arange(61.0)
MONTHS = pd.date_range("2021-01-15", periods=12, freq="30D")


def counted(seed, *components):
    rng = np.random.default_rng(seed)
    return np.histogram(np.concatenate([rng.normal(*component) for component in components]), EDGES)[0]


def frequencies(*samples):
    return lfanb.LengthFrequencies(EDGES[1:] - 0.5, MONTHS[: len(samples)], np.column_stack(samples))


@pytest.fixture(scope="module")
def design():
    return published_design(3)


@pytest.fixture(scope="module")
def modes(design):
    return find_modes(design)


def test_em_agrees_with_the_exact_binned_likelihood():
    counts = counted(0, (15, 2, 3000), (23, 3, 2000))

    def misfit(p):
        below = p[2] * stats.norm.cdf(EDGES, p[0], p[1]) + (1 - p[2]) * stats.norm.cdf(EDGES, p[3], p[4])
        return -counts @ np.log(np.diff(below) + 1e-300)

    exact = optimize.minimize(misfit, [15, 2, 0.6, 23, 3], method="Nelder-Mead").x
    fit = fit_mixture(frequencies(counts), components=2)
    assert list(fit.estimates.values())[:5] == pytest.approx(exact, abs=0.02)
    assert fit.components["separation"].tolist() == pytest.approx([3.2, 3.2], abs=0.15)


@pytest.mark.parametrize("rule", ["bic", "bootstrap"])
@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_number_of_components(rule, number):
    truth = [(12, 2, 300), (24, 2.5, 150), (36, 3, 60)][:number]
    fit = fit_mixture(frequencies(counted(number, *truth)), components=rule)
    assert fit.components["mean"].tolist() == pytest.approx([mean for mean, _, _ in truth], abs=0.9)
    assert fit.selection.index.max() > number and not fit.warnings


def test_the_bootstrap_test_keeps_its_level():
    rng = np.random.default_rng(0)
    samples = (counted(seed, (30, 3, 150)).astype(float) for seed in range(150))
    split = [choose_mixture(counts, "bootstrap", 2, rng, 19, 0.2)[0].size > 1 for counts in samples]
    assert 0.11 < np.mean(split) < 0.29


def test_overlapping_components_warn():
    fit = fit_mixture(frequencies(counted(0, (20, 3, 400), (24, 3, 400))), components=2)
    assert "Overlapping" in fit.warnings[0]


def test_modes_join_their_true_cohorts(modes):
    assert list(modes)[:5] == ["date", "cohort", "mean", "sd", "count"]
    sound = modes[modes["cohort"].notna() & ~modes["partial"]]
    # Born on 1 September; a line that starts in the last quarter would take the next year's name.
    age = sound["date"].dt.year - sound["cohort"].astype(int) + (sound["date"].dt.month - 9) / 12
    assert len(sound) >= 32 and (sound["mean"] - 40 * -np.expm1(-2 * (age + 0.04))).abs().max() < 1


def test_the_pull_of_the_gear_is_seen_and_widens_the_error(modes):
    truth = lfanb.Growth(50, 1.5, 0.3)
    table = find_modes(lfanb.simulate(truth, months=24, z=4.5, l50=22, l95=32))
    young = table.assign(pull=raised_by_gear(table)).query("10 < mean < 30").dropna(subset="cohort")
    excess = young["mean"] - truth.length(young["date"], young["cohort"].astype(int))
    assert excess.max() > 2 and np.corrcoef(excess, young["pull"])[0, 1] > 0.9
    assert (young["se"] > excess).all()
    assert not raised_by_gear(modes).any()  # the published design has no selection


def test_bhattacharya_finds_the_same_modes():
    lfq = frequencies(*(counted(i, (10 + i, 2, 2000), (30 + i / 2, 2.5, 1000)) for i in range(6)))
    by_lines, by_em = find_modes(lfq, method="bhattacharya", components=2), find_modes(lfq, components=2)
    assert by_lines["mean"].to_numpy() == pytest.approx(by_em["mean"].to_numpy(), abs=0.8)


def test_one_sample_can_be_given_its_number(design, modes):
    day = str(design.dates[4])
    assert [(table["date"] == day).sum() for table in (modes, find_modes(design, components={day: 2}))] == [
        1,
        2,
    ]


def test_raised_counts_are_no_more_evidence(design, modes):
    raised = lfanb.LengthFrequencies(
        design.lengths, design.dates, design.counts * 1e4, sample_sizes=design.sample_sizes
    )
    pd.testing.assert_frame_equal(find_modes(raised), modes, rtol=1e-3)


def test_a_mode_that_stands_still_is_not_growth():
    lfq = frequencies(*(counted(seed, (30, 4, 300)) for seed in range(12)))
    table = pickle.loads(pickle.dumps(find_modes(lfq)))
    assert "do not clearly progress" in repr(table[table["count"] > 5])
    fits, why = fits_from_modes(lfq)
    assert not fits and "not run" in why


@pytest.mark.parametrize(
    "samples",
    [
        [counted(0, (20, 2, 200))],
        [counted(0, (20, 2, 200)), counted(1, (22, 2, 1))],
        [counted(seed, (20.5, 0, 50)) for seed in range(4)],
        [counted(seed, (30, 12, 6)) for seed in range(12)],
        [np.full(60, 40)] * 8,
    ],
    ids=["one sample", "one animal", "one class", "scattered", "flat"],
)
def test_degenerate_data_give_modes_but_no_fit_in_the_analysis(samples):
    lfq = frequencies(*samples)
    assert np.isfinite(find_modes(lfq)[["mean", "sd", "count", "se"]]).all(axis=None)
    assert not fits_from_modes(lfq)[0]


def test_the_analysis_adds_both_fits_where_modes_are_clear(design):
    fits = lfanb.analyse(design, methods=["bayes", "clm"]).fits
    assert list(fits) == ["combined", "bayes", "clm"]
    for fit in (fits["bayes"], fits["clm"]):
        assert (fit.growth.linf, fit.growth.k, fit.growth.c) == pytest.approx((40, 2, 0), rel=0.08)


def test_the_prawns_have_clear_modes(males):
    fits, _ = fits_from_modes(males)
    assert [fit.growth.linf for fit in fits.values()] == pytest.approx([35.88, 35.88], rel=0.05)


def test_a_curve_far_below_the_largest_animals_warns_and_is_not_offered():
    lfq = lfanb.simulate(lfanb.Growth(60, 0.6, 0.3), seed=3)
    assert any("largest animals" in text for text in lfanb.fit_clm(lfq, bootstrap=0).warnings)
    assert "clm" not in fits_from_modes(lfq)[0]


def test_the_analysis_finds_seasons():
    # Born near the still season, a cohort's birthday has a long tail, and convergence is then a matter of luck.
    truth = lfanb.Growth(60, 1.3, 0.4, c=0.8, ts=0.5)
    fits, _ = fits_from_modes(lfanb.simulate(truth, months=24, l50=8, z=1.8))
    assert [fit.growth.c for fit in fits.values()] == pytest.approx([0.8, 0.8], abs=0.2)


def test_straight_growth_is_not_bent_in_silence_by_the_prior_of_the_analysis():
    fits, _ = fits_from_modes(frequencies(*(counted(seed, (10.5 + 2 * seed, 0, 50)) for seed in range(9))))
    assert list(fits) == ["bayes"] and fits["bayes"].warnings


@pytest.mark.parametrize("seed", range(20, 25))
def test_modes_that_jump_at_random_are_not_growth(seed):
    means = np.random.default_rng(seed).normal(30, 6, 12)
    assert find_modes(frequencies(*(counted(i, (mean, 4, 200)) for i, mean in enumerate(means)))).attrs[
        "warnings"
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"components": "aic"}, "bootstrap"),
        ({"components": 0}, "components"),
        ({"components": 15}, "too few animals or classes"),
        ({"components": {"1990-01-01": 2}}, "no sample has that date"),
        ({"components": "bootstrap", "replicates": 5}, "at least 19"),
        ({"components": "bootstrap", "method": "bhattacharya"}, "no likelihood"),
        ({"method": "normsep"}, "method"),
    ],
)
def test_bad_arguments(design, options, message):
    with pytest.raises(InputError, match=message):
        find_modes(design, **options)


def test_samples_too_thin_or_not_named(design):
    with pytest.raises(InputError, match="at least 5 animals"):
        find_modes(frequencies(*(counted(seed, (20, 4, 3)) for seed in range(6))))
    with pytest.raises(InputError, match="Give the date of one"):
        fit_mixture(design)


def test_every_chart_draws_its_marks(females):
    table, clm = find_modes(females), lfanb.fit_clm(females, bootstrap=0)
    bayes = lfanb.fit_bayes(table)
    expected = [
        (table[table["date"] < "1988-08"], {"progression": "symbol", "mixtures": "line"}),
        (pd.DataFrame(table), {"progression": "symbol"}),
        (fit_mixture(females, females.dates[0]), {"mixture": "line"}),
        (clm, {"ranges": "rule", "length_at_age": "area", "residuals": "symbol"}),
        (bayes, {"bands": "area", "priors": "rect", "traces": "line"}),
        (lfanb.compare_growth(clm, bayes), {"curves": "area", "draws": "line"}),
    ]
    for subject, marks in expected:
        assert next(iter(figures_of(subject))) == next(iter(marks))
        for kind, mark in marks.items():
            svg = to_svg(lfanb.plot(subject, kind).to_dict(validate=False))
            assert f"mark-{mark} role-mark" in svg and "NaN," not in svg, kind
