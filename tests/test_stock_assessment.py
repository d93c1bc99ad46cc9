import pickle

import numpy as np
import pytest
from stock_equilibrium import GROWTH, MATURITY, F, M, catch
from stock_speed import with_draws

import lfanb
from lfanb import Growth, InputError
from lfanb.views.plotting import figures_of, to_svg

PRAWN = Growth(51.6, 1.62)
CORE = ["z", "m", "f", "e", "l50"]


@pytest.fixture(scope="module")
def stock():
    return lfanb.simulate(GROWTH, z=M + F, f=F)


@pytest.fixture(scope="module")
def result(stock):
    return lfanb.assess(stock, with_draws(GROWTH), tmax=9, maturity=(40, 46), dome=False)


def test_a_bare_curve_gets_intervals(stock):
    summary = lfanb.assess(stock, GROWTH, tmax=9).summary()
    assert list(summary.index[:5]) == CORE
    assert summary.eval("lower < estimate < upper").all()
    assert summary.at["m", "estimate"] == pytest.approx(0.6)
    assert np.log(summary.at["m", "upper"] / summary.at["m", "lower"]) == pytest.approx(
        2 * 1.96 * 0.31, rel=0.2
    )


def test_each_draw_is_one_stock(result):
    draws = result.draws
    fit = with_draws(GROWTH).draws
    assert draws["k"].isin(fit["k"]).all() and np.corrcoef(draws["k"], fit["k"])[0, 1] > 0.99
    assert draws[list(result.estimates)].notna().all().all()
    assert np.allclose(draws["f"], draws["z"] - draws["m"]) and (draws["f"] >= 0).all()
    assert np.allclose(draws["e"], draws["f"] / draws["z"])
    one = draws.loc[draws["f"].idxmax()]
    alone = lfanb.per_recruit(
        Growth(one["linf"], one["k"]),
        m=one["m"],
        f=one["f"],
        gear=(one["l50"], one["l75"]),
        maturity=(40, 46),
        n=0,
    )
    assert one[["spr", "f_01"]].tolist() == pytest.approx([alone.estimates["spr"], alone.estimates["f_01"]])


def test_z_follows_k_from_draw_to_draw():
    k = np.linspace(0.3, 0.8, 200)
    draws = lfanb.growth.result.growth_draws(80, k)
    fit = lfanb.Result(method="", estimates=GROWTH.to_dict(), growth=GROWTH, draws=draws)
    line = lfanb.assess(catch(), fit, m=M, year_class_sd=0, z_from="catch_curve").draws
    assert np.array_equal(line["k"], k) and np.allclose(line["z"], 3 * k, rtol=0.03)
    combined = lfanb.assess(catch(), fit, m=M, year_class_sd=0, dome=False).draws
    assert np.allclose(np.quantile(combined["z"] / combined["k"], [0.1, 0.9]), 3, rtol=0.12)


def test_probabilities(result):
    draws = result.draws
    assert result.probability("e", above=0.5) == (draws["e"] > 0.5).mean()
    assert result.probability("f", above="f_01", below="f_max") == draws.eval("f_01 < f < f_max").mean()
    assert f"probability {result.probability('spr', below=0.3):.2f}" in result.verdict
    for name, limits in ("e", {}), ("effort", {"above": 1}), ("e", {"above": "half"}):
        with pytest.raises(InputError):
            result.probability(name, **limits)


@pytest.mark.parametrize(("f", "words"), [(2.0, "probably fished heavily"), (0.15, "probably not fished")])
def test_the_verdict(f, words):
    assert words in lfanb.assess(catch(f), GROWTH, m=M, m_sd=0.1, dome=False).verdict


@pytest.mark.parametrize(
    ("known", "method"),
    [
        ({}, "then_refit"),
        ({"temperature": 28}, "then_refit"),
        ({"temperature": 20, "tmax": 7}, "hamel_cope"),
        ({"m": "pauly", "temperature": 15}, "pauly"),
    ],
)
def test_the_estimator_is_chosen_and_named(stock, known, method):
    found = lfanb.assess(stock, GROWTH, n=0, z_from="catch_curve", **known)
    assert found.settings["m"] == method
    assert found.estimates["m"] == found.m_estimates.at[method, "estimate"]
    assert found.m_estimates.at[method, "source"] in " ".join(found.notes)


def test_carapace_lengths_give_z_and_say_what_m_needs(females):
    found = lfanb.assess(females, PRAWN, temperature=24, maturity=25)
    summary = found.summary()
    assert summary.loc[["z", "l50", "share_mature"]].notna().all().all()
    assert summary.loc[["m", "f", "e"]].isna().all().all()
    assert any("to_total_cm=" in text and "m=" in text for text in found.warnings)
    with pytest.raises(InputError, match="has no e"):
        found.probability("e", above=0.5)
    converted = lfanb.assess(females, PRAWN, m="pauly", temperature=24, to_total_cm=0.4, n=0)
    assert converted.m_estimates.at["pauly", "estimate"] == pytest.approx(
        lfanb.natural_mortality(Growth(20.64, 1.62), temperature=24)
    )


@pytest.mark.parametrize("z_from", ["combined", "catch_curve"])
def test_m_above_z_gives_no_negative_f(z_from):
    found = lfanb.assess(catch(), GROWTH, m=2.5, maturity=MATURITY, z_from=z_from)
    summary = found.summary()
    assert summary.loc[["z", "m", "l50"], "estimate"].tolist() == pytest.approx([1.5, 2.5, 24], rel=0.04)
    assert summary.loc[["f", "e"], "estimate"].isna().all() and "spr" not in summary.index
    assert not (summary < 0).any().any() and (found.draws["f"] >= 0).all()
    assert "is above Z" in found.warnings[0] and found.status == "uncertain"


@pytest.mark.parametrize("z_from", ["combined", "catch_curve"])
def test_a_doubtful_m_is_held_below_z(z_from):
    found = lfanb.assess(catch(), GROWTH, m=3.0, m_sd=0.5, maturity=MATURITY, z_from=z_from)
    assert (found.draws["m"] <= found.draws["z"]).all() and found.estimates["m"] < found.estimates["z"]
    assert "above Z" in found.warnings[0] and found.status == "uncertain"


def test_draws_that_fail_are_counted(females):
    draws = lfanb.growth.result.growth_draws(np.repeat([51.6, 41.0], [180, 20]), 1.62)
    fit = lfanb.Result(method="", estimates=PRAWN.to_dict(), growth=PRAWN, draws=draws)
    found = lfanb.assess(females, fit, m=2.0, maturity=25, length_range=(40, 48))
    assert "20 of 200 draws" in " ".join(found.warnings)
    assert found.summary().notna().all().all()


def test_a_fit_that_finds_a_dome_or_another_z_is_heeded():
    class DomedFit(lfanb.Result):
        dome = True

    fit = {"method": "", "growth": GROWTH, "estimates": {**GROWTH.to_dict(), "z": 0.8}}
    assert "misses large animals" in " ".join(
        lfanb.assess(catch(), DomedFit(**fit), m=M, length_range=(30, 70)).warnings
    )
    line = lfanb.assess(catch(), lfanb.Result(**fit), n=0, z_from="catch_curve")
    assert "its own Z of 0.80" in " ".join(line.warnings)
    plain, domed = (lfanb.assess(catch(), GROWTH, m=M, n=400, cohorts=one) for one in (None, DomedFit(**fit)))
    assert domed.chance_of_dome > plain.chance_of_dome


def test_a_fit_in_another_unit_is_refused(females, result):
    with pytest.raises(InputError, match="fitted in cm"):
        lfanb.assess(females, result)


def test_the_settings_and_seed_repeat_the_result(stock, result):
    fit = with_draws(GROWTH)
    assert dict(lfanb.assess(stock, fit, **result.settings).estimates) == pytest.approx(
        dict(result.estimates)
    )
    same, other = (
        lfanb.assess(stock, fit, tmax=9, maturity=(40, 46), dome=False, seed=seed) for seed in (0, 1)
    )
    assert same.draws.equals(result.draws) and not other.draws.equals(result.draws)
    assert dict(other.estimates) == pytest.approx(dict(result.estimates))
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_every_chart_draws(result, females):
    sparse = lfanb.assess(females, PRAWN, n=0)
    assert len(figures_of(result)) == 14
    for subject in result, sparse, lfanb.powell_wetherall(females):
        for kind, figure in figures_of(subject).items():
            drawing = to_svg(lfanb.plot(subject, kind).to_dict())
            assert figure.title in drawing and "NaN" not in drawing
