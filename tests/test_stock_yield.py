"""Per-recruit analysis, cohort analysis, recruitment, and the comparison of stocks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stock_equilibrium import GROWTH, STEP, F, M, by_age, catch

import lfanb
from lfanb import Growth, InputError
from lfanb.growth.curve import mean_length
from lfanb.stock.curves import curves_of
from lfanb.stock.per_recruit import _thompson_bell
from lfanb.stock.recruitment import _spread_over_months, monthly_recruits


def test_thompson_bell_kernel_matches_numpy():
    rng = np.random.default_rng(0)
    f, (m, k), (retained, worth) = rng.random((4, 3)), rng.uniform(0.2, 2, (2, 4)), rng.random((2, 4, 6))
    durations = np.append(rng.random(5), np.inf)
    z = m[:, None, None] + f[:, :, None] * retained[:, None]
    alive = np.exp(-np.cumsum(z * durations / k[:, None, None], axis=-1))
    expected = (-np.diff(alive, prepend=1) / z * worth[:, None]).sum(axis=-1)
    _thompson_bell(f, m, k, durations, retained, worth, totals := np.zeros(f.shape))
    assert totals == pytest.approx(expected)


def test_beverton_holt_is_the_textbook_formula():
    curve = lfanb.per_recruit(
        GROWTH, m=M, gear=30, method="beverton_holt", length_weight=(0.01, 3), n=0
    ).curve
    z, u, k = curve["f"] + M, 1 - 30 / 80, GROWTH.k
    bracket = 1 / z - 3 * u / (z + k) + 3 * u**2 / (z + 2 * k) - u**3 / (z + 3 * k)
    assert np.allclose(curve["yield"], curve["f"] * 0.01 * 80**3 * u ** (M / k) * bracket)


@given(st.floats(0.5, 4), st.floats(0.1, 0.7), st.floats(2.4, 3.4))
def test_the_two_forms_agree_for_a_knife_edge(m_over_k, share, b):
    options = {"m": m_over_k * GROWTH.k, "gear": share * GROWTH.linf, "length_weight": (0.01, b), "n": 0}
    steps, closed = (
        lfanb.per_recruit(GROWTH, method=form, **options) for form in ("thompson_bell", "beverton_holt")
    )
    assert steps.estimates["f_01"] == pytest.approx(closed.estimates["f_01"], rel=0.01)
    # Each form chooses its own range of F.
    shared = closed.curve[closed.curve["f"] <= steps.curve["f"].max()]
    stepped = np.interp(shared["f"], steps.curve["f"], steps.curve["yield"])
    assert np.allclose(stepped, shared["yield"], atol=0.01 * shared["yield"].max())


def test_yield_and_spawning_over_f_and_mesh():
    found = lfanb.per_recruit(GROWTH, m=M, gear=(24, 26), maturity=(40, 48), length_weight=(0.01, 3), n=0)
    f, expected = found.curve.loc[20, ["f", "yield"]]
    lengths, alive, selected = by_age(f)
    assert expected == pytest.approx(f * STEP * (alive * selected * 0.01 * lengths**3).sum(), rel=0.002)
    spr = found.surface.pivot(index="l50", columns="f", values="spr").to_numpy()
    assert (
        np.allclose(spr[:, 0], 1)
        and (np.diff(spr, axis=1) < 0).all()
        and (np.diff(spr[:, 1:], axis=0) > 0).all()
    )
    heaviest = found.surface.loc[found.surface["yield"].idxmax(), "l50"]
    assert 0.7 * found.estimates["l_opt"] < heaviest < found.estimates["l_opt"]


def test_fmax_that_does_not_exist_is_said():
    found = lfanb.per_recruit(GROWTH, m=1.2, gear=60, n=0)
    assert "f_max" not in found.estimates and "no Fmax" in found.notes[0]
    assert lfanb.per_recruit(GROWTH, m=0.6, m_sd=0.6, gear=35).summary().at["f_max", "upper"] == np.inf
    with pytest.raises(InputError, match="not below Linf"):
        lfanb.per_recruit(GROWTH, m=M, gear=240)


def test_jones_finds_f_by_length():
    table = lfanb.cohort_analysis(catch(), GROWTH, m=M, length_weight=(0.01, 3)).table
    assert np.allclose(table["f"], F * lfanb.Selection(24, 26)(table["length"]), atol=0.01)
    lengths, alive, _ = by_age()
    assert table["standing"].sum() == pytest.approx(1e6 * STEP * alive.sum(), rel=0.005)
    assert table["biomass"].sum() == pytest.approx(1e6 * STEP * (alive * 0.01 * lengths**3).sum(), rel=0.005)
    with pytest.raises(InputError, match="terminal_e"):
        lfanb.cohort_analysis(catch(), GROWTH, m=3)


def test_jones_forgets_a_wrong_terminal_rate():
    low, high = (lfanb.cohort_analysis(catch(), GROWTH, m=M, terminal_e=e, n=0).table for e in (0.3, 0.9))
    assert low["f"].iloc[-1] < 0.1 * high["f"].iloc[-1]
    assert low["f"][30] == pytest.approx(high["f"][30], rel=0.1)


def test_recruitment_kernel_matches_numpy():
    rng = np.random.default_rng(0)
    births = 0.5 - np.cumsum(rng.exponential(0.6, (3, 4, 6)), axis=-1)
    counts, weights = rng.random((4, 5)), rng.random((3, 4))
    limits = np.arange(-12 * 30, 13) / 12
    start, end = births[..., 1:, None], births[..., :-1, None]
    shares = np.diff(limits.clip(start, end)) / (end - start)
    expected = np.einsum("rsjm,sj,rs->rm", shares, counts, weights).reshape(3, -1, 12).sum(axis=1)
    assert _spread_over_months(births, counts, weights) == pytest.approx(expected)


@pytest.mark.parametrize("c", [0, 0.8])
def test_recruitment_finds_the_month_of_an_exact_pulse(c):
    growth, times = Growth(30, 1.0, 4.5 / 12, c, 0.1), 2021 + (np.arange(12) + 0.5) / 12
    edges, cohorts = np.arange(0, 30.1, 0.1), np.array([2019, 2020]) + growth.t_anchor
    counts = [
        np.histogram(mean_length(time, cohorts, 30, 1.0, c, 0.1), edges, weights=[1, 7])[0] for time in times
    ]
    dates = [f"2021-{month:02}-16" for month in range(1, 13)]
    found = lfanb.recruitment_pattern(
        lfanb.LengthFrequencies(edges[1:] - 0.05, dates, np.transpose(counts)), growth
    )
    assert found.pulses == 1 and found.pattern["percent"][4] > 95
    assert found.pattern["percent"].sum() == pytest.approx(100)
    assert found.estimates["main_pulse"] == pytest.approx(growth.t_anchor, abs=0.01)


def test_recruitment_tells_steady_from_two_pulses():
    assert lfanb.recruitment_pattern(catch(), GROWTH).pulses == 0
    options = {"second_pulse": 0.35, "pulse_gap": 0.45, "cv_linf": 0.03, "recruitment_sd": 0}
    stock = lfanb.simulate(Growth(30, 1.5, 0.95), **options)
    found = lfanb.recruitment_pattern(stock, stock.growth)
    assert found.pulses == 2 and 0.5 < found.estimates["main_share"] < 0.8
    assert [found.estimates[name] for name in ("main_pulse", "second_pulse")] == pytest.approx(
        [0.95, 0.4], abs=0.05
    )
    assert found.summary().eval("0 < upper - lower < 0.3").drop("contrast").all()


def test_many_samples_are_pooled_by_week_without_loss():
    stock = lfanb.simulate(Growth(30, 1.5), dates=np.datetime64("2020-01-01") + 9 * np.arange(80), n=20)
    months = monthly_recruits(stock, curves_of(stock.growth, 0), np.random.default_rng(0))
    assert months.sum() == pytest.approx(stock.counts[stock.edges[1:] < 30].sum())


def test_stocks_of_one_performance_lie_on_the_auximetric_line():
    stocks = {f"{linf} cm": Growth(linf, 1000 / linf**2, c=linf / 100) for linf in (20, 30, 45, 70)}
    ranges = {name: 10 * growth.c + 1 for name, growth in stocks.items()}
    found = lfanb.compare_stocks({**stocks, "lost": InputError("no data")}, temperature_range=ranges)
    expected = {"phi_prime": 3, "auximetric_slope": -2 / 3, "c_per_degree": 0.1, "c_intercept": -0.1}
    assert dict(found.estimates) == pytest.approx(expected)
    assert found.table.loc["20 cm", "w_inf"] == pytest.approx(80)
    assert len(found.warnings) == 1 and "lost" in found.warnings[0]
    assert "Φ′ of odd" in lfanb.compare_stocks({**stocks, "odd": Growth(30, 0.2)}).warnings[0]
    for kind in "auximetric", "phi_prime", "seasons":
        assert "45 cm" in str(lfanb.plot(found, kind).to_dict())


def test_millimetres_need_their_own_weight_relation(females):
    fit = lfanb.catch_curve(females, Growth(51.6, 1.62), n=0)
    with pytest.raises(InputError, match="length_weight"):
        lfanb.compare_stocks({"a": fit, "b": fit})
    relations = {"a": (0.001, 3), "b": (0.002, 3)}
    weights = lfanb.compare_stocks({"a": fit, "b": fit}, length_weight=relations).table["w_inf"]
    assert weights.tolist() == pytest.approx([137.4, 274.8], abs=0.1)
