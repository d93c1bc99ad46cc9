"""The Central Location Measure."""

import io

import numpy as np
import pandas as pd
import pytest
from modes_designs import length_errors, published_design

import lfanb
from lfanb import InputError, fit_clm
from lfanb.modes.central_range import central_range


@pytest.fixture(scope="module")
def fits(males, females):
    return {
        "male": fit_clm(males, cohort=1988, bootstrap=0),
        "female": fit_clm(females, cohort=1988, bootstrap=100),
    }


@pytest.mark.parametrize("sex", ["male", "female"])
def test_the_published_lengths_unaided(fits, shared, sex):
    table = pd.read_csv(shared / "data/prawn_length_at_age.csv")
    errors = length_errors(fits[sex], table[(table["cohort"] == 1988) & (table["sex"] == sex)])
    assert errors.count() == errors.size == len(fits[sex].length_at_age)
    assert np.sqrt((errors**2).mean()) < 0.6


def test_the_sexes_differ(fits):
    assert lfanb.compare_growth(fits["male"], fits["female"]).statistic > 200


@pytest.mark.parametrize(
    ("counts", "expected", "classes"),
    [
        ([0, 1, 5, 20, 40, 60, 40, 20, 5, 1, 0], 5, (2, 8)),
        ([0, 1, 5, 20, 50, 50, 20, 5, 1, 0], 5, (2, 7)),  # a wider mode takes two classes a side
        ([0, 2, 10, 30, 50, 44, 50, 30, 10, 2, 0], 4, (2, 8)),  # twin peaks are one
        ([0, 90, 300, 500, 300, 40, 1, 0, 4, 9, 4, 1, 0], 9, (7, 12)),  # not the larger neighbour
        ([0, 0, 0, 1, 0, 0, 0], 3, (-1, -1)),
    ],
)
def test_the_central_range(counts, expected, classes):
    assert central_range(np.array(counts, dtype=float), float(expected), 1.5, 3) == classes


def test_known_growth_is_recovered():
    fit = fit_clm(published_design(5), seasonal=False, birthday="09-01", bootstrap=0)
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((40, 2), rel=0.06)
    assert fit.estimates["t0"] == pytest.approx(-0.04, abs=0.03)


def test_units_and_raising_change_nothing(fits, females):
    raised = lfanb.LengthFrequencies(
        females.lengths / 10, females.dates, females.counts * 250, sample_sizes=females.sample_sizes
    )
    lengths = fit_clm(raised, bootstrap=0).length_at_age["length"]
    assert 10 * lengths.to_numpy() == pytest.approx(fits["female"].length_at_age["length"].to_numpy())


def test_a_birthday_sets_only_t0(fits, males):
    later, first = (
        fit_clm(males, cohort=1988, birthday="02-01", bootstrap=0).estimates,
        fits["male"].estimates,
    )
    assert later["t0"] == pytest.approx(first["t0"] - 31 / 365, abs=1e-4)
    assert {**later, "t0": 0} == pytest.approx({**first, "t0": 0}, rel=1e-4)


def test_ranges_override_and_omit_samples(females):
    first, last = map(str, females.dates[[1, -1]])
    fit = fit_clm(females, ranges={first: (20, 22), last: None}, bootstrap=0)
    points, inside = fit.length_at_age.set_index("date"), (females.lengths >= 20) & (females.lengths <= 22)
    assert points["length"][first] == pytest.approx(
        np.average(females.lengths[inside], weights=females.counts[inside, 1])
    )
    assert last not in points.index
    assert fit_clm(females, **fit.settings).estimates == fit.estimates


def test_the_bootstrap_and_the_sensitivity(fits, females):
    fit = fits["female"]
    assert abs(fit.bootstrap["bias"]["k"]) < fit.bootstrap["sd"]["k"] < 0.5
    assert fit.sensitivity["k"][3] == pytest.approx(fit.growth.k, rel=1e-4)
    assert fit.sensitivity["k"][1] == pytest.approx(
        fit_clm(females, half_width=1, bootstrap=0).growth.k, rel=1e-4
    )
    assert fit.sensitivity["k"].nunique() == 5
    assert "bootstrap SD of Linf" in fit.notes[-1]  # the last two ranges hold six prawns


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cohort": 1975}, "1975 is not in the data.*best followed is 1988"),
        ({"cohort": 1989}, "too few for a curve of 5 parameters"),
        ({"cohort": "first"}, "cohort"),
        ({"birthday": "spring"}, "birthday"),
        ({"half_width": 0}, "half_width"),
        ({"ranges": [(20, 25)]}, "must be a dict"),
        ({"ranges": {"1988-05-23": (15, 20)}}, "nearest is 1988-05-22"),
        ({"ranges": {"1988-05-22": (90, 99)}}, "no animals"),
        ({"ranges": {"1988-05-22": (20, 15)}}, "1988-05-22"),
    ],
)
def test_bad_arguments(females, options, message):
    with pytest.raises(InputError, match=message):
        fit_clm(females, bootstrap=0, **options)


def tables_of(chart):
    return [pd.read_csv(io.StringIO(text)) for text in chart.to_dict()["datasets"].values()]


def test_the_bias_chart_shows_the_bootstrap(females):
    fit = lfanb.fit_clm(females, bootstrap=60)
    errors = fit.length_bias
    assert errors["age"].tolist() == fit.length_at_age["age"].tolist()
    assert errors["bias"].abs().max() < 1 < (errors["upper"] - errors["lower"]).max()
    marks = next(table for table in tables_of(lfanb.plot(fit, "bias")) if "mark" in table)
    assert marks["value"].diff().iloc[1] == pytest.approx(fit.bootstrap.loc["linf", "bias"], abs=1e-3)
    with pytest.raises(lfanb.InputError, match="widths"):
        lfanb.plot(lfanb.fit_clm(females, bootstrap=0), "bias")


@pytest.mark.parametrize("options", [{}, {"birthday": "04-01"}, {"seasonal": False}])
def test_each_width_draws_the_curve_of_a_fit_with_that_width(females, options):
    fit, narrow = (lfanb.fit_clm(females, bootstrap=0, half_width=width, **options) for width in (3, 2))
    curves = next(table for table in tables_of(lfanb.plot(fit, "widths")) if "gap" in table)
    drawn = curves[curves["range"].str.startswith("±2")]
    assert curves["range"].nunique() == 5
    assert drawn["length"].to_numpy() == pytest.approx(narrow.lengths(drawn["age"])[0], abs=0.01)


def test_a_cohort_that_never_levels_off_keeps_its_estimate_inside_its_interval(dataset):
    fit = lfanb.fit_clm(dataset("synlfq7"), seasonal=False, bootstrap=0)
    assert any("do not clearly level off" in warning for warning in fit.warnings)
    for name in ("linf", "k"):
        lower, upper = fit.draws[name].quantile([0.025, 0.975])
        assert lower * 0.999 <= fit.estimates[name] <= upper * 1.001
