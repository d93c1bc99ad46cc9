"""Restructuring and the score against TropFishR, and the sweep against the score."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import lfanb
from lfanb.elefan.problem import pose
from lfanb.elefan.sweep import FORM_BITS, board_dates, sweep_grid, sweep_shapes
from lfanb.growth.curve import growth_clock


def test_scores_match_tropfishr(shared, dataset):
    table = pd.read_csv(shared / "reference" / "elefan_scores.csv")
    data = {name: dataset(name) for name in table["data"].unique()}
    assert len(table) == 480
    for row in table.itertuples():
        found = lfanb.score(
            data[row.data],
            lfanb.Growth(row.linf, row.k, row.t_anchor, row.c, row.ts),
            window=row.window,
            sqrt_adjust=row.sqrt_adjust,
            peak_once=row.peak_once,
            max_age=None if np.isnan(row.max_age) else row.max_age,
        )
        assert (found.esp, found.rn) == pytest.approx((row.esp, row.rn), abs=1e-9), row


def test_restructuring_matches_tropfishr(shared, dataset):
    cases = json.loads((shared / "reference" / "elefan_restructured.json").read_text())
    assert cases
    for case in cases:
        peaks = lfanb.restructure(dataset(case["data"]), case["window"], case["sqrt_adjust"])
        np.testing.assert_allclose(peaks.scores, case["scores"], atol=1e-10)
        assert peaks.asp == pytest.approx(case["asp"])


def test_restructuring_by_hand():
    # Quotients 0.6, 2, 0.6 have the mean 16/15. The last trough is dropped, and the first scaled to the peak.
    peaks = lfanb.restructure(lfanb.LengthFrequencies([1, 2, 3], ["2020-01-01"], [1, 4, 1]), window=3)
    np.testing.assert_allclose(peaks.scores[:, 0], [-0.875, 0.875, 0])
    assert peaks.asp == pytest.approx(0.875)


def random_data(rng):
    classes, samples = rng.integers(6, 40), rng.integers(2, 9)
    counts = rng.poisson(rng.gamma(0.7, 12, (classes, samples)))
    dates = np.datetime64("2019-01-03") + rng.choice(900, samples, replace=False)
    return lfanb.LengthFrequencies(rng.choice([0, 0.5, 9]) + np.arange(classes), dates, counts)


def plain_esp(lfq, growth, peak_once, max_age):
    """The definition, in plain NumPy."""
    esp = 0.0
    for time, scores in zip(lfq.times, lfanb.restructure(lfq).scores.T, strict=True):
        cohorts = np.arange(1900, 2030)
        ages = time - cohorts - growth.t_anchor
        lengths = growth.length(
            time, cohorts[(ages > 0) & (ages <= (max_age or np.ceil(np.log(20) / growth.k)))]
        )
        hits = np.histogram(lengths, lfq.edges)[0]
        if not peak_once:
            esp += scores[hits > 0].sum()
            continue
        esp += (hits * scores)[scores < 0].sum()
        runs = np.cumsum(scores <= 0)
        for peak in ((runs == run) & (scores > 0) for run in np.unique(runs[scores > 0])):
            esp += scores[peak].max() if hits[peak].sum() > 1 else (hits * scores)[peak].sum()
    return esp


SCORING = {
    "seed": st.integers(0, 10**6),
    "peak_once": st.booleans(),
    "max_age": st.sampled_from([None, 0.7, 2, 4.4]),
}


@given(**SCORING)
def test_score_follows_the_definition(seed, peak_once, max_age):
    rng = np.random.default_rng(seed)
    lfq = random_data(rng)
    growth = lfanb.Growth(
        rng.uniform(0.6, 1.5) * lfq.edges[-1], np.exp(rng.uniform(-2.5, 1.2)), *rng.random(3)
    )
    found = lfanb.score(lfq, growth, peak_once=peak_once, max_age=max_age)
    assert found.esp == pytest.approx(plain_esp(lfq, growth, peak_once, max_age), abs=1e-9)


@given(**SCORING)
def test_sweep_finds_the_best_anchor_and_its_evidence(seed, peak_once, max_age):
    rng = np.random.default_rng(seed)
    lfq = random_data(rng)
    low = rng.random()
    target = pose(lfq, t_anchor=(low, low + 1), peak_once=peak_once, max_age=max_age).target
    linf, k = rng.uniform(0.6, 1.5) * lfq.edges[-1], np.exp(rng.uniform(-2.5, 1.2))
    shares = target.shares(np.array([(linf, k, low + step / 64, 0, 0) for step in range(64)]))
    best, evidence, _ = sweep_shapes(target.board, np.array([[linf, k, 0, 0]]), 6)[0]
    assert best == pytest.approx(shares.max(), abs=2e-4)
    assert evidence == pytest.approx(shares.std() * min(k, 2) ** 0.5, abs=2e-4)

    seasonal = np.array([[linf, k, *rng.random(2)]])
    best = sweep_shapes(target.board, seasonal, 6)[0, 0]
    assert best == pytest.approx(target.shares(target.anchored(seasonal, 6))[0], abs=2e-4)


@given(**SCORING, span=st.sampled_from([1, 0.3, 0]))
def test_replicates_side_by_side_score_as_they_do_alone(seed, peak_once, max_age, span):
    rng = np.random.default_rng(seed)
    lfq, low = random_data(rng), rng.random()
    problem = pose(lfq, t_anchor=(low, low + span), peak_once=peak_once, max_age=max_age)
    sets = [rng.poisson(lfq.counts).astype(float) for _ in range(5)]
    cells = np.c_[rng.uniform(0.6, 1.5, 30) * lfq.edges[-1], np.exp(rng.uniform(-3, 1.5, 30))]
    for seasons in (np.zeros((1, 2)), rng.random((1, 2)), rng.random((3, 2))):
        alone = [sweep_grid(problem.board_for([counts]), cells, seasons, FORM_BITS)[0] for counts in sets]
        np.testing.assert_array_equal(sweep_grid(problem.board_for(sets), cells, seasons, FORM_BITS), alone)


@given(st.integers(0, 10**6))
def test_the_seasonal_grid_is_exact_but_for_rounding_the_dates(seed):
    rng = np.random.default_rng(seed)
    lfq, seasons, low = random_data(rng), rng.random((3, 2)), rng.random()
    board = pose(lfq, t_anchor=(low, low + 1)).target.board
    cell = [rng.uniform(0.6, 1.5) * lfq.edges[-1], np.exp(rng.uniform(-2.5, 1.2))]
    grid = sweep_grid(board, np.array([cell]), seasons, FORM_BITS)[0, :, 0]
    for found, form in zip(grid.T, seasons, strict=True):
        since_anchor = growth_clock(lfq.times, *form) - growth_clock(low, *form)
        rounded = np.rint(since_anchor * 2**FORM_BITS) / 2**FORM_BITS
        on_the_clock = board._replace(dates=board_dates(rounded), anchor_low=0.0, anchor_high=1.0)
        exact = sweep_shapes(on_the_clock, np.array([[*cell, 0, 0]]), FORM_BITS, False)[0]
        assert found == pytest.approx(exact, abs=1e-4)


@given(st.integers(0, 10**6))
def test_scale_of_counts_and_lengths_changes_nothing(seed):
    lfq = random_data(np.random.default_rng(seed))
    assume(lfanb.restructure(lfq).asp > 0)
    scaled = lfanb.LengthFrequencies(8 * lfq.lengths, lfq.dates, 2.5 * lfq.counts)
    expected = lfanb.score(lfq, lfanb.Growth(31.7, 0.83, 0.31)).rn
    assert lfanb.score(scaled, lfanb.Growth(8 * 31.7, 0.83, 0.31)).rn == pytest.approx(expected)
