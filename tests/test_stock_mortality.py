"""The catch curve, selection, pooling, and mortality from mean length."""

import numpy as np
import pytest
from stock_equilibrium import GROWTH, L50, L75, F, M, catch, recovered
from stocks import random_stock

import lfanb
from lfanb import Growth, InputError
from lfanb.core.errors import NoEstimateError

PRAWN = Growth(51.6, 1.62)


def one_sample(counts, first=10.5):
    return lfanb.LengthFrequencies(first + np.arange(len(counts)), ["2021-06-15"], counts, unit="cm")


def test_every_method_recovers_an_equilibrium_population():
    table = recovered()
    assert table["estimate"].to_dict() == pytest.approx(table["truth"].to_dict(), rel=0.015)


@pytest.mark.parametrize("months", [1, 12])
@pytest.mark.parametrize(
    ("linf", "k", "z", "width"), [(12, 2.2, 7, 0.5), (150, 0.1, 0.25, 5), (50, 0.6, 0.8, 2)]
)
def test_equilibrium_at_other_scales(linf, k, z, width, months):
    growth = Growth(linf, k)
    lfq = catch(z / 2, 0.3 * linf, 0.33 * linf, growth, z / 2, width, months=months)
    found = lfanb.catch_curve(lfq, growth, n=0)
    assert found.estimates["z"] == pytest.approx(z, rel=0.02)
    assert found.estimates["l50"] == pytest.approx(0.3 * linf, rel=0.03)
    assert found.r2 > 0.999


def test_same_points_give_the_figures_of_tropfishr(females):
    curve = lfanb.catch_curve(females, PRAWN, length_range=(34, 48), n=0)
    assert (curve.estimates["z"], curve.se, curve.r2) == pytest.approx((4.081, 0.1674, 0.9786), rel=3e-4)
    assert curve.points.query("used")["length"].tolist() == list(range(34, 49))
    mean = lfanb.mean_length_mortality(females, PRAWN, l_prime=33.5, n=0)
    assert mean.estimates["z"] == pytest.approx(4.572, rel=3e-4)
    plot = lfanb.powell_wetherall(females, length_range=(34, 48))
    assert dict(plot.estimates) == pytest.approx({"linf": 52.1, "z_over_k": 2.686}, rel=1e-3)
    assert plot.summary().eval("lower < estimate < upper").all()


def test_simulated_stocks_meet_the_targets():
    errors, held = [], []
    for stock in map(random_stock, range(300, 330)):
        summary = lfanb.catch_curve(stock, stock.growth, n=200).summary()
        errors.append([summary.at[name, "estimate"] / stock.truth[name] - 1 for name in ("z", "l50")])
        held.append(summary.at["z", "lower"] < stock.truth["z"] < summary.at["z", "upper"])
    assert (np.median(np.abs(errors), axis=0) < [0.2, 0.15]).all()
    assert np.mean(held) >= 0.85


def test_fixed_sample_sizes_do_not_hide_the_deaths_of_a_fast_grower():
    stock = lfanb.simulate(Growth(20, 2.0, 0.3), z=6, n=500, recruitment_sd=0)
    raised, plain = (lfanb.catch_curve(stock, stock.growth, weights=rule, n=0) for rule in (None, "counts"))
    assert plain.estimates["z"] < 4
    assert raised.estimates["z"] == pytest.approx(6, rel=0.12)
    assert raised.settings["weights"] == "abundance"
    assert raised.pooled.counts.sum() == pytest.approx(stock.counts.sum())
    brushed = lfanb.catch_curve(stock, stock.growth, length_range=(9, 15), n=0)
    assert brushed.points["log_rate"].equals(raised.points["log_rate"])


@pytest.mark.parametrize("growth", [PRAWN, Growth(51.6, 1.62, 0.1, 0.54, 0.68), Growth(48.6, 2.1)])
def test_samples_that_are_no_quota_are_pooled_as_counted(females, growth):
    summary = (found := lfanb.catch_curve(females, growth)).summary()
    assert found.settings["weights"] == "counts"
    assert 3.5 < summary.at["z", "estimate"] < 5.5 and summary.at["z", "upper"] < 8


@pytest.mark.parametrize(
    ("name", "growth", "z", "l50"),
    [
        ("synlfq5b", Growth(80, 0.5, 0.25), 1.0, 20),
        ("synlfq4", Growth(80, 0.5, 0.25, 0.75, 0.5), 1.0, 20),
        ("synlfq7", Growth(123, 0.2, 0.25, 0.3), 0.5, 35),
    ],
)
def test_the_synthetic_stocks_of_tropfishr(dataset, name, growth, z, l50):
    found = lfanb.catch_curve(dataset(name), growth, n=0).estimates
    assert (found["z"], found["l50"]) == pytest.approx((z, l50), rel=0.05)


def test_seasonal_ages_straighten_the_curve():
    stock = lfanb.simulate(Growth(30, 1.2, 0.2, 0.9, 0.45), z=3, n=2000, recruitment_sd=0, cv_linf=0.04)
    seasonal, plain = (lfanb.catch_curve(stock, stock.growth, seasonal=flag, n=0) for flag in (None, False))
    assert seasonal.r2 > plain.r2
    assert seasonal.estimates["z"] == pytest.approx(3, rel=0.08)
    assert seasonal.estimates["l50"] == pytest.approx(9, rel=0.08)


def test_one_sample_of_separate_cohorts():
    stock = lfanb.simulate(Growth(40, 0.8, 0.1), z=1.6, n=3000, dates=["2021-10-15"], recruitment_sd=0)
    found = lfanb.catch_curve(stock, Growth(40, 0.8))
    assert found.by_cohorts and "successive cohorts" in " ".join(found.warnings)
    assert found.estimates["z"] == pytest.approx(1.6, rel=0.1)
    assert not lfanb.catch_curve(stock, stock.growth, seasonal=False, n=0).by_cohorts


def test_narrow_classes_and_a_mistyped_length_change_little():
    stock = lfanb.simulate(GROWTH, z=1.5, n=150, width=0.1, recruitment_sd=0)
    assert lfanb.catch_curve(stock, GROWTH, n=0).estimates["z"] == pytest.approx(1.5, rel=0.12)
    coarse = stock.rebin(2)
    counts = np.vstack([coarse.counts, np.eye(12)[0]])
    mistyped = lfanb.LengthFrequencies([*coarse.lengths, coarse.lengths[-1] + 700], coarse.dates, counts, 2)
    before, after = (lfanb.catch_curve(lfq, GROWTH, n=0).estimates["z"] for lfq in (coarse, mistyped))
    assert after == pytest.approx(before, rel=0.05)


def test_a_known_gear_is_corrected_for():
    lfq = catch(f=1e-3, m=1.5, l50=35, l75=43)
    found = lfanb.catch_curve(lfq, GROWTH, gear=(35, 43))
    assert found.estimates["z"] == pytest.approx(1.5, rel=0.005)
    assert found.summary().loc["l75"].tolist() == pytest.approx([43] * 3)


def test_correcting_by_the_selection_restores_the_small_animals():
    found = lfanb.catch_curve(catch(), GROWTH, n=0)
    corrected = found.corrected()
    assert np.array_equal(corrected.measured, found.data.measured)
    at = {length: index for index, length in enumerate(corrected.lengths)}
    gain = corrected.counts[:, 0] / found.data.counts[:, 0]
    assert gain[[at[0.5], at[24.5], at[50.5]]] == pytest.approx(
        [20, 1 / lfanb.Selection(L50, L75)(24.5), 1], rel=0.02
    )
    assert "corrected for selectivity" in " ".join(lfanb.catch_curve(corrected, GROWTH, n=0).warnings)


def test_period_and_weights(females):
    pooled = lfanb.catch_curve(females, PRAWN, period=("1988-06", "1989-05"), weights="equal", n=0).pooled
    assert [str(day) for day in pooled.dates[[0, -1]]] == ["1988-06-28", "1989-05-23"]
    assert np.ptp(pooled.counts.sum(axis=0)) < 1e-9
    assert lfanb.catch_curve(females, PRAWN, period=1989, n=0).pooled.dates.size == 9
    pooled = lfanb.catch_curve(females, PRAWN, weights=np.arange(16), n=0).pooled
    assert pooled.counts.sum(axis=0) == pytest.approx(np.arange(1, 16))
    assert np.array_equal(pooled.measured, females.measured[:, 1:])


def test_combine_weighs_groups():
    near, far = one_sample([10, 30, 20]), one_sample([1, 2, 2], first=12.5)
    both = lfanb.combine({"near": near, "far": far}, {"near": 600, "far": 500})
    assert both.counts[:, 0].tolist() == [100, 300, 300, 200, 200]
    assert both.measured[:, 0].tolist() == [10, 30, 21, 2, 2]
    with pytest.raises(InputError, match="class limits"):
        lfanb.combine({"near": near, "off": one_sample([1, 2, 2], first=12)})
    with pytest.raises(InputError, match="'near', 'far'"):
        lfanb.combine({"near": near, "far": far}, {"near": 1})


def test_animals_above_linf_are_explained(females):
    found = lfanb.assess(females, Growth(42, 1.62), m=1.0)
    assert any("above Linf (42)" in text and "too low" in text for text in found.warnings)
    assert found.summary().loc[["z", "l50"]].notna().all().all()
    with pytest.raises(InputError, match=r"above Linf \(5.16\).*unit"):
        lfanb.assess(females, Growth(5.16, 1.62))
    with pytest.raises(InputError, match="above Linf"):
        lfanb.mean_length_mortality(females, Growth(35, 1.62), l_prime=34)
    assert "half of Linf" in lfanb.catch_curve(females, Growth(516, 1.62), n=0).warnings[0]


def test_a_rising_curve_and_too_few_points_are_explained(females):
    with pytest.raises(InputError, match="rises from length 14 to 24"):
        lfanb.catch_curve(females, PRAWN, length_range=(14, 24))
    with pytest.raises(NoEstimateError, match=r"too few points.*rises to the end"):
        lfanb.catch_curve(one_sample(np.arange(1, 21) ** 2), GROWTH)
    with pytest.raises(InputError, match=r"too few points.*holds 2"):
        lfanb.catch_curve(females, PRAWN, length_range=(40, 41))
    assert "only 3 points" in " ".join(lfanb.catch_curve(females, PRAWN, length_range=(40, 42)).warnings)


def test_data_without_an_ascending_limb_say_so():
    lfq = catch(l50=20.0, l75=20.0)
    landed = lfanb.LengthFrequencies(lfq.lengths[24:], lfq.dates, lfq.counts[24:])
    found = lfanb.catch_curve(landed, GROWTH, n=0)
    assert found.estimates["l50"] == pytest.approx(24, abs=0.1)
    assert found.estimates["z"] == pytest.approx(M + F, rel=0.005)
    assert "no ascending limb" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"period": 2001}, "No sample lies"),
        ({"period": "last year"}, "period must be"),
        ({"period": ("May", "June")}, "date"),
        ({"weights": [1, 2]}, "each of the 16"),
        ({"weights": [-1] * 16}, r"weights\[0\]"),
        ({"weights": [0] * 16}, "weight of zero"),
        ({"weights": "catch"}, "one of"),
        ({"length_range": (45, 30)}, "reversed"),
        ({"gear": {}}, "a function of length"),
        ({"seasonal": "no"}, "True or False"),
        ({"n": 10**9}, "at most"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments(females, options, message):
    with pytest.raises(InputError, match=message):
        lfanb.catch_curve(females, PRAWN, **options)
