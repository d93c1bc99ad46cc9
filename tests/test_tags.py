"""Fabens's method and GROTAG, and curves of other shapes through ages."""

import numpy as np
import pandas as pd
import pytest

import lfanb
from lfanb import InputError, fit_tags

TERMS = {
    "constant_sd": (),
    "variability": ("variability",),
    "seasonal": ("variability", "seasonal"),
    "full": ("variability", "seasonal", "bias", "outliers"),
}
ROWS = {"g35": "g_alpha", "g55": "g_beta", "u": "c", "w": "ts", "m": "bias", "p": "outliers"}


@pytest.mark.parametrize("model", TERMS)
def test_grotag_matches_fishmethods_on_the_bonito(shared, model):
    folder = shared / "reference" / "status"
    theirs = pd.read_csv(folder / "tags_bonito_estimates.csv").query("model == @model").set_index("parameter")
    theirs = theirs.rename(index=ROWS).drop(["linf", "k"] if model == "constant_sd" else [])
    terms = {term: term in TERMS[model] for term in TERMS["full"]}
    fit = fit_tags(folder / "tags_bonito.csv", lengths=(35, 55), **terms)
    ours = fit.summary().loc[theirs.index]
    assert fit.loglik == pytest.approx(-theirs["nll"].iloc[0], abs=1e-4)
    assert ours["estimate"].to_numpy() == pytest.approx(theirs["estimate"].to_numpy(), rel=2e-3, abs=1e-6)
    assert ours["se"][:2].to_numpy() == pytest.approx(theirs["se"][:2].to_numpy(), rel=0.02)


def test_aic_picks_the_bonito_model_of_francis(shared):
    fit = fit_tags(shared / "reference" / "status" / "tags_bonito.csv", lengths=(35, 55))
    assert fit.models.index[0] == "variability, seasonal, bias"
    assert fit.aic == pytest.approx(2 * 205.347275 + 14, abs=1e-3)


def test_fabens_matches_nls_on_the_skipjack(shared):
    fit = fit_tags(shared / "reference" / "status" / "tags_skipjack.csv", model="fabens")
    assert (fit.growth.linf, fit.growth.k, fit.loglik) == pytest.approx(
        (81.8766, 0.524913, -1088.6914), rel=1e-4
    )
    assert fit.summary()["se"][["linf", "k"]].tolist() == pytest.approx([2.347, 0.04435], rel=0.02)


def recaptures(n=120, seed=0, variability=0.2):
    rng = np.random.default_rng(seed)
    length, years = rng.uniform(25, 65, n), rng.uniform(0.1, 2.5, n)
    grown = (80 - length) * -np.expm1(-0.4 * years) * rng.normal(1, variability, n) + rng.normal(0, 0.7, n)
    return pd.DataFrame({"length": length, "years": years, "increment": grown})


def test_intervals_hold():
    tables = [
        fit_tags(recaptures(60, seed), lengths=(30, 60), bias=False, outliers=False).summary()
        for seed in range(40)
    ]
    for row, truth in {"g_alpha": 50 * -np.expm1(-0.4), "k": 0.4, "linf": 80}.items():
        assert sum(table["lower"][row] < truth < table["upper"][row] for table in tables) >= 35


def test_outliers_are_found_and_do_no_harm():
    tags = recaptures(300)
    tags.loc[:19, "increment"] = np.linspace(-15, 50, 20)
    fit = fit_tags(tags)
    assert 0.03 < fit.estimates["outliers"] < 0.12 and fit.growth.k == pytest.approx(0.4, rel=0.12)


def test_the_unit_of_length_changes_only_the_scale():
    cm, mm = (fit_tags(recaptures() * [factor, 1, factor]) for factor in (1, 10))
    assert (mm.growth.linf / 10, mm.growth.k) == pytest.approx((cm.growth.linf, cm.growth.k), rel=1e-4)


def test_exact_increments_give_the_curve():
    tags = recaptures().assign(increment=lambda rows: (80 - rows["length"]) * -np.expm1(-0.4 * rows["years"]))
    assert fit_tags(tags).growth.to_dict() == pytest.approx(lfanb.Growth(80, 0.4).to_dict(), rel=1e-3)


def test_growth_that_does_not_slow_has_no_linf(tmp_path):
    tags = recaptures().assign(
        increment=lambda rows: rows["increment"] / 20 + 0.1 * rows["length"] * rows["years"]
    )
    fit = fit_tags(tags, model="fabens")
    assert fit.growth is None and np.isnan(fit.estimates["linf"]) and "no Linf" in fit.warnings[0]
    assert fit.summary().loc["g_beta", "lower"] > fit.estimates["g_alpha"]
    assert lfanb.plot(fit).to_dict()
    assert lfanb.load(lfanb.save(fit, tmp_path / "tags.lfanb")).summary().equals(fit.summary())


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"model": "francis"}, "model must be one of"),
        ({"model": "fabens", "bias": True}, "no such term"),
        ({"seasonal": True}, "needs dates"),
        ({"lengths": (60, 30)}, "second of lengths must be above 60"),
        ({"lengths": 40}, "pair"),
        ({"lengths": (300, 600)}, "same unit"),
    ],
)
def test_bad_arguments(options, says):
    with pytest.raises(InputError, match=says):
        fit_tags(recaptures(), **options)


def test_too_few_recaptures():
    with pytest.raises(InputError, match="at least 4"):
        fit_tags(recaptures(3))


@pytest.mark.parametrize(("power", "name"), [(1, "von Bertalanffy"), (1e-6, "Gompertz"), (-1.5, "Richards")])
def test_aic_finds_the_curve_that_made_the_lengths(power, name):
    rng = np.random.default_rng(1)
    age = rng.uniform(0.5, 12, 300)
    mean = (90**power + (4**power - 90**power) * np.exp(-(0.5 - 0.8 * min(power, 0)) * age)) ** (1 / power)
    fit = lfanb.fit_length_at_age(age, np.abs(mean + rng.normal(0, 1.5, 300)))
    assert fit.curves["aic"].idxmin() == name
    assert fit.curves.loc[name, ["linf", "power"]].tolist() == pytest.approx([90, power], rel=0.02, abs=0.2)
    assert any(name in warning for warning in fit.warnings) == (power != 1)


def test_the_usual_curve_is_in_the_comparison_as_fitted():
    age, length = np.arange(1.0, 11), [19, 33, 41, 48, 51, 55, 56, 58, 58, 60]
    fit = lfanb.fit_length_at_age(age, length)
    usual, variance = fit.curves.loc["von Bertalanffy"], fit.residual_sd**2 * 7 / 10
    assert (usual["linf"], usual["k"]) == pytest.approx((fit.growth.linf, fit.growth.k))
    assert usual["aic"] == pytest.approx(10 * np.log(2 * np.pi * np.e * variance) + 2 * 4 + 2 * 4 * 5 / 5)
