import pickle

import numpy as np
import pytest
from stocks import CASES, random_stock

import lfanb
from lfanb import Growth, InputError, simulate

GROWTH = Growth(60, 0.6, 0.3)
IDENTICAL = {"cv_linf": 0, "cv_k": 0, "birth_sd": 0, "recruitment_sd": 0}


def mean_lengths(lfq):
    return lfq.lengths @ lfq.counts / lfq.sample_sizes


def test_identical_animals_lie_on_the_seasonal_curve():
    growth = Growth(60, 0.6, 0.3, c=0.8, ts=0.1)
    lfq = simulate(growth, width=0.1, **IDENTICAL)
    for date, counts in zip(lfq.dates, lfq.counts.T, strict=True):
        expected = growth.length(date, np.arange(1990, 2021))
        assert np.abs(lfq.lengths[counts > 0, None] - expected).min(axis=1).max() <= 0.05 + 1e-9


@pytest.mark.parametrize("f", [0, 0.5])
def test_selected_cohorts_decline_at_z(f):
    lfq = simulate(GROWTH, dates=["2020-12-01"], n=100_000, z=0.9, f=f, l50=5, width=0.1, **IDENTICAL)
    numbers = lfq.counts[lfq.counts > 0]
    assert np.log(numbers[:3] / numbers[1:4]) == pytest.approx(0.9, abs=0.05)


def test_continuous_recruitment_gives_beverton_and_holts_mean_length():
    options = {**IDENTICAL, "birth_sd": 0.8}
    lfq = simulate(GROWTH, n=5000, z=1.5, l50=20, l95=20, width=0.5, **options)
    assert mean_lengths(lfq).mean() == pytest.approx((0.6 * 60 + 1.5 * 20) / (0.6 + 1.5), rel=0.005)


def test_selectivity_thins_each_class_as_stated():
    common = {"n": 100_000, "months": 1, "birth_sd": 0.8, "recruitment_sd": 0, "width": 2, "z": 0.6}
    everything = simulate(GROWTH, l50=0, **common).to_frame().iloc[:, 0]
    kept = simulate(GROWTH, l50=21, l95=31, dome=(41, 10), **common).to_frame().iloc[:, 0] / everything
    assert (kept[[21, 31, 51]] / kept[41]).tolist() == pytest.approx([0.5, 0.95, np.exp(-0.5)], rel=0.1)


def test_a_second_pulse_has_its_share_and_date():
    lfq = simulate(
        GROWTH, dates=["2021-01-01"], n=50_000, z=1, l50=0, second_pulse=0.25, pulse_gap=0.4, **IDENTICAL
    )
    second, first = lfq.counts[lfq.counts > 0][:2]
    assert second / first == pytest.approx(np.exp(0.4) / 3, rel=0.05)


def test_clustering_adds_noise_but_no_bias():
    plain, clustered = (
        mean_lengths(simulate(GROWTH, months=120, n=100, birth_sd=0.8, recruitment_sd=0, clustering=share))
        for share in (0, 0.4)
    )
    assert clustered.std() > 2 * plain.std()
    assert clustered.mean() == pytest.approx(plain.mean(), rel=0.03)


def test_the_truth_survives_regrouping_and_pickling():
    lfq = pickle.loads(pickle.dumps(simulate(GROWTH, z=1.1, missing=[2, 3]).rebin(4).pool("quarter")))
    assert (lfq.growth, lfq.truth["z"], lfq.sample_sizes.sum()) == (GROWTH, 1.1, 3000)


def test_the_seed_decides_the_sample():
    first, again, other = (simulate(GROWTH, seed=seed).counts.tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("case", CASES)
def test_every_benchmark_case_keeps_the_stock(case):
    assert random_stock(1, case).growth == random_stock(1).growth


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": [10, 20]}, "each of the 12"),
        ({"n": 10**7}, "limit"),
        ({"n": 0}, "n must be"),
        ({"missing": range(1, 13)}, "0 dates"),
        ({"l50": 20, "l95": 10}, "l95"),
        ({"l50": 900, "l95": 900}, "can be caught"),
        ({"dome": 30}, "pair"),
        ({"f": 5}, "f must be"),
        ({"width": 1e-6}, "width"),
        ({"start": "soon"}, "date"),
    ],
)
def test_bad_settings_are_named(options, message):
    with pytest.raises(InputError, match=message):
        simulate(GROWTH, **options)


def _pooled_mean(lfq):
    return np.average(lfq.lengths, weights=lfq.counts.sum(axis=1))


def test_year_round_spawning_leaves_every_month_alike():
    options = {"n": 5000, "recruitment_sd": 0, "seed": 1}
    swings = [
        np.ptp(lfq.lengths @ lfq.counts / lfq.sample_sizes)
        for lfq in (lfanb.simulate(lfanb.Growth(60, 1), year_round=share, **options) for share in (0, 1))
    ]
    assert swings[0] > 5 and swings[1] < 1


def test_a_ground_leaves_a_hump_that_stands_still():
    lfq = lfanb.simulate(lfanb.Growth(60, 0.4), n=3000, width=2, year_round=1, grounds=[(35, 1.5, 0.6)])
    assert set(lfq.lengths[lfq.counts.argmax(axis=0)]) == {35}


def test_leaving_and_gear_act_as_mortality_does():
    growth, options = (
        lfanb.Growth(60, 0.5),
        {"n": 5000, "l50": 20, "l95": 20, "recruitment_sd": 0, "width": 1},
    )
    fished = _pooled_mean(lfanb.simulate(growth, z=2, f=1, **options))
    assert _pooled_mean(lfanb.simulate(growth, z=1, leaving=(20, 1), **options)) == pytest.approx(fished)
    netted = lfanb.simulate(growth, z=2, f=1, gear=lambda length: length > 20, **options)
    assert _pooled_mean(netted) == pytest.approx(fished, rel=0.01)
    assert fished < 0.95 * _pooled_mean(lfanb.simulate(growth, z=1, **options))


def test_nothing_below_the_landing_size_is_measured():
    assert lfanb.simulate(lfanb.Growth(60, 0.5), width=1, landing_size=33).edges[0] == 33


@pytest.mark.parametrize(("option", "least"), [({"cohort_cv": 0.15}, 4), ({"patchiness": 0.8}, 4)])
def test_years_differ_when_cohorts_or_shoals_do(option, least):
    survey = {"n": 4000, "recruitment_sd": 0, "dates": [f"{year}-06-01" for year in range(2000, 2012)]}
    steady, rough = (lfanb.simulate(lfanb.Growth(60, 0.5), **survey, **extra) for extra in ({}, option))
    assert rough.counts.std(axis=1).sum() > least * steady.counts.std(axis=1).sum()


@pytest.mark.parametrize(
    "option",
    [
        {"grounds": (30, 2, 0.5)},
        {"grounds": [(30, 2, 0.7)] * 2},
        {"leaving": 30},
        {"gear": 3},
        {"year_round": 2},
    ],
)
def test_wrong_roughness_is_named(option):
    with pytest.raises(lfanb.InputError, match=next(iter(option))):
        lfanb.simulate(lfanb.Growth(60, 0.5), **option)
