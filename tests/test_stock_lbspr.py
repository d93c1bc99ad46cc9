"""LBSPR and the indicators, against the R packages' values and against known truth."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lfanb
from lfanb import InputError
from lfanb.stock.growth_types import SteadyStock, fit_steady
from lfanb.stock.selection import LN19, logistic

BASE = {"linf": 100, "mk": 1.5, "maturity": (66, 70)}
ONE = np.ones(1)


@pytest.fixture(scope="module")
def reference(shared):
    return lambda name: pd.read_csv(shared / "reference" / "status" / f"{name}.csv", index_col="case")


def as_table(lengths, counts, **options):
    return lfanb.LengthFrequencies(lengths, ["2020-07-01"], np.asarray(counts), **options)


def steady(fm=1.0, l50=50.0, mk=1.5, m_exponent=0.0, landing_size=0.0):
    """Mid-lengths, the expected shares, and the true SPR."""
    stock = SteadyStock(np.arange(0.0, 131, 2), 100 * ONE, 0.1 * ONE, mk * ONE, m_exponent)
    selection = logistic(stock.mids, l50, 5.0)[None] * (stock.mids > landing_size)
    return (
        stock.mids,
        stock.catch(fm * ONE, selection)[0],
        stock.spr(fm * selection, 66 * ONE, 4 / LN19 * ONE)[0],
    )


def test_the_model_is_the_peers_but_for_its_shift(reference):
    shares = reference("lbspr_sim_compositions")
    for case, row in reference("lbspr_sim_settings").iterrows():
        tolerance = 1e-6 if row["groups"] == 13 else 0.003  # most of the reference has more groups
        edges = np.arange(0, row["top"] + row["width"] / 2, row["width"])
        stock = SteadyStock(edges, row["linf"] * ONE, row["cv_linf"] * ONE, row["mk"] * ONE, row["m_pow"])
        mature, spread = (
            (row["l50"] * ONE, (row["l95"] - row["l50"]) / LN19 * ONE),
            (row["sl95"] - row["sl50"]) / LN19,
        )
        own, shifted = (
            logistic(stock.mids - shift, row["sl50"], spread)[None] for shift in (0, row["width"])
        )
        assert stock.spr(row["fm"] * own, *mature, row["fec_b"]) == pytest.approx(
            row["own_spr_midpoint"], abs=tolerance
        )
        caught = (own * stock.standing(row["fm"] * shifted).sum(axis=1))[0]
        assert caught / caught.sum() == pytest.approx(shares.loc[case, "share"].to_numpy(), abs=tolerance)


def test_fits_match_the_reference(reference):
    tables = reference("lbspr_fit_compositions")
    for case, row in reference("lbspr_fit_estimates").iterrows():
        lfq = as_table(tables.loc[case, "length"], tables.loc[case, "count"])
        known = {"linf": row["linf"], "mk": row["mk"], "cv_linf": row["cv_linf"]}
        found = lfanb.fit_lbspr(lfq, **known, maturity=(row["l50"], row["l95"]), n=0).estimates
        assert [found["spr"], found["fm"]] == pytest.approx([row["own_spr"], row["own_fm"]], abs=2e-4)
        assert [found["l50"], found["l95"]] == pytest.approx([row["own_sl50"], row["own_sl95"]], abs=5e-3)


def test_the_dome_variant_matches_the_reference(reference):
    tables = reference("lbspr_dome_compositions")
    for case, row in reference("lbspr_dome_settings").iterrows():
        table = tables.loc[case]
        lfq = as_table(table["length"], table["count"])
        found = lfanb.fit_lbspr(
            lfq, **BASE, gear=lambda x, t=table: np.interp(x, t["length"], t["selection"]), n=0
        )
        assert [found.estimates["spr"], found.estimates["fm"]] == pytest.approx(
            [row["fit_spr"], row["fit_fm"]], abs=0.004
        )


def test_a_gill_net_no_longer_looks_surely_overfished(reference):
    table = reference("lbspr_dome_compositions").loc["normal_fixed"]
    lfq, growth = as_table(table["length"], table["count"]), lfanb.Growth(100, 0.3)
    known = {"growth": growth, "m": 0.45, "maturity": (66, 70)}
    told = lfanb.analyse(lfq, **known, gear=lambda length: math.exp(-0.5 * ((length - 60) / 10) ** 2))
    assert told.estimates["spr"] == pytest.approx(0.42, abs=0.08)
    for dome in (True, None):
        found = lfanb.analyse(lfq, **known, dome=dome)
        assert found.summary().at["spr", "upper"] > 0.42 and "gear" in found.verdict
        assert found.status == "uncertain" or not dome


@given(
    st.floats(0.1, 4),
    st.floats(25, 70),
    st.floats(0.6, 3),
    st.sampled_from([0, 0.5]),
    st.sampled_from([0, 40]),
)
def test_the_compiled_fit_inverts_the_plain_model(fm, l50, mk, m_exponent, landing_size):
    l50 = max(l50, landing_size)
    mids, shares, spr = steady(fm, l50, mk, m_exponent, landing_size)
    options = {"mk": mk, "m_exponent": m_exponent, "landing_size": landing_size, "n": 0}
    found = lfanb.fit_lbspr(as_table(mids, shares, sample_sizes=10_000), **BASE | options).estimates
    assert [found["fm"], found["l50"], found["spr"]] == pytest.approx([fm, l50, spr], rel=0.02, abs=0.002)


def test_the_kernel_gives_the_shares_of_the_plain_model():
    stock = SteadyStock(
        np.arange(0.0, 131, 2), np.array([100.0, 93.0]), np.array([0.1, 0.05]), np.array([1.5, 0.7])
    )
    fit = fit_steady(stock, steady()[1], np.ones(stock.mids.size), rising=True)
    plain = stock.catch(fit.fm, logistic(stock.mids, fit.l50[:, None], fit.spread[:, None]))
    assert fit.shares == pytest.approx(plain, abs=1e-10)


def test_intervals_hold_the_truth():
    (mids, shares, spr), rng = steady(), np.random.default_rng(0)
    fits = [
        lfanb.fit_lbspr(as_table(mids, rng.multinomial(800, shares)), **BASE, n=100, seed=i)
        for i in range(50)
    ]
    limits = np.array([fit.summary().loc["spr", ["lower", "upper"]] for fit in fits])
    assert ((limits[:, 0] < spr) & (spr < limits[:, 1])).mean() >= 0.86
    assert np.median(np.diff(limits)) < 0.15


def test_each_draw_is_refitted_for_its_life_history():
    mids, shares, _ = steady()
    lfq = as_table(mids, np.rint(1e5 * shares))
    draws = lfanb.fit_lbspr(lfq, **BASE | {"linf": (90, 111), "mk": (1.2, 1.9)}, effective_n=1e8, n=200).draws
    for _, one in draws.iloc[:3].iterrows():
        alone = lfanb.fit_lbspr(lfq, **BASE | {"linf": one["linf"], "mk": one["mk"]}, n=0)
        assert one["spr"] == pytest.approx(alone.estimates["spr"], abs=0.003)
    assert draws["spr"].quantile(0.975) > 0.4 and draws["spr"].quantile(0.025) < 0.15


def test_clustered_samples_are_worth_fewer_animals():
    growth = lfanb.Growth(100, 0.2)
    plain, tows = (lfanb.simulate(growth, z=0.6, f=0.3, l50=50, clustering=one, tows=2) for one in (0, 0.5))
    sizes = [lfanb.fit_lbspr(lfq, **BASE, n=0).effective_n for lfq in (plain, tows)]
    assert 3 * sizes[1] < sizes[0] <= 3600


def test_years_and_their_trend():
    rng, ratios = np.random.default_rng(0), [0.4, 0.8, 1.2, 1.6]
    counts = np.transpose([rng.multinomial(3000, steady(fm)[1]) for fm in ratios])
    lfq = lfanb.LengthFrequencies(steady()[0], [f"{year}-06-01" for year in range(2015, 2019)], counts)
    found = lfanb.fit_lbspr(lfq, **BASE, n=200)
    assert found.by_year["year"].tolist() == [2015, 2016, 2017, 2018]
    assert found.by_year["fm"].tolist() == pytest.approx(ratios, abs=0.2)
    assert found.summary().at["spr_trend", "upper"] < 0 and "2018" in repr(found)
    lights = lfanb.indicators(lfq, linf=100, maturity=66).table.set_index(["indicator", "year"])["light"]
    assert lights["l_mean_over_lfm"]["2015"] == "good" and lights["p_mega"]["2018"] == "poor"


def test_indicators_match_the_reference(reference):
    tables = reference("lbspr_fit_compositions")
    names = {"lc": "own_lc", "l_mean": "own_lmean", "l_mean_over_lfm": "own_lmean_lfem", "l25": "L25"}
    names |= {"l_max5": "Lmax5", "p_mega": "Pmega", "l_opt": "Lopt", "l25_over_lmat": "L25_Lmat"}
    for case, row in reference("ices_lbi").iterrows():
        lfq = as_table(tables.loc[case, "length"], tables.loc[case, "count"])
        found = lfanb.indicators(lfq, linf=100, maturity=66, n=200).summary()
        assert found.loc[list(names), "estimate"].tolist() == pytest.approx(
            row[list(names.values())].tolist(), abs=1e-5
        )
        assert found.eval("lower <= estimate <= upper").all()


def test_animals_that_the_model_cannot_have_are_counted():
    mids, shares, _ = steady(0.2)
    assert (
        "longer than 90"
        in lfanb.fit_lbspr(as_table(mids, np.rint(2000 * shares)), **BASE | {"linf": 75}, n=0).warnings[0]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"linf": 1000}, "unit of the data"),
        ({"linf": None}, "linf must be"),
        ({"mk": 0}, "mk must be at least"),
        ({"maturity": None}, "maturity must be"),
        ({"maturity": (120, 130)}, "not below Linf"),
        ({"landing_size": 90}, "below landing_size"),
        ({"gear": lambda length: -1.0}, "0 or more"),
        ({"gear": lambda length: 1 / 0}, "failed with"),
        ({"gear": lambda length: np.exp(-(((length - 6) / 2) ** 2))}, "does not catch"),
        ({"gear": {(20, 25): -1}}, "weight of a gear"),
        ({"n": 10**7}, "at most"),
    ],
)
def test_bad_arguments(options, message):
    mids, shares, _ = steady()
    with pytest.raises(InputError, match=message):
        lfanb.fit_lbspr(as_table(mids, np.rint(2000 * shares)), **BASE | options)
