"""The workbench without a browser: its controls are set as the front end would set them."""

import io
import json
import threading
from contextlib import redirect_stdout
from pathlib import Path

import altair as alt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given as for_any
from hypothesis import strategies as st

import lfanb
from lfanb import DataPanel, GrowthPanel, ModesPanel, StockPanel, UncertaintyPanel
from lfanb.app.jobs import Job
from lfanb.app.steps import given, literal, script

PATIENCE = 300
QUICK = {"methods": ["elefan"], "n": 0, "seasonal": False}
CURVE = {"linf": 51.6, "k": 1.62, "t_anchor": 0.1, "c": 0.0, "ts": 0.0}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rested(part):
    assert part.wait(PATIENCE)
    return part


def executed(code):
    variables = {}
    with redirect_stdout(io.StringIO()):
        exec(code, variables)
    return variables


def let_go(panel, **changes):
    panel.samples.chart.hand = {"curve": CURVE | changes, "held": False}


# Background work


def test_an_old_result_never_overwrites_a_newer_one():
    job, delivered, started, go = Job(), [], threading.Event(), threading.Event()
    job.start("old", lambda _: (started.set(), go.wait(), "old")[-1], delivered.append)
    started.wait()
    job.start("skipped", lambda _: delivered.append("ran"), delivered.append)
    job.start("new", lambda _: "new", delivered.append)
    go.set()
    assert job.wait(PATIENCE) and delivered == ["new"]


def test_cancelling_stops_the_work_at_its_next_report():
    job, delivered, reported, go, ended = Job(), [], threading.Event(), threading.Event(), threading.Event()

    def work(progress):
        try:
            progress(1, 4)
            reported.set()
            go.wait()
            progress(2, 4)
            delivered.append("went on")
        finally:
            ended.set()

    job.start("Working", work, delivered.append)
    reported.wait()
    assert (job.activity, job.share) == ("Working", 0.25)
    job.cancel()
    go.set()
    assert ended.wait(PATIENCE) and not delivered and not job.activity and not job.problem


def test_an_unexpected_failure_is_shown_and_the_job_goes_on_working():
    job, delivered = Job(), []
    job.start("Failing", lambda _: 1 / 0, delivered.append)
    assert job.wait(PATIENCE) and "ZeroDivisionError" in job.problem
    job.start("Working", lambda _: 1, delivered.append)
    assert job.wait(PATIENCE) and delivered == [1] and not job.problem


# Code


@for_any(
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
        lambda inner: st.lists(inner) | st.lists(inner).map(tuple) | st.dictionaries(st.text(), inner),
        max_leaves=6,
    )
)
def test_a_value_written_as_code_comes_back_equal(value):
    written = literal(value)
    assert eval(written) == value and "\n" not in written


def test_data_from_nowhere_are_written_out(males):
    lfq = males.rebin(2)
    copy = executed(script([given("lfq", lfq)]))["lfq"]
    assert copy.to_frame().equals(lfq.to_frame()) and copy.unit == "mm"


def test_the_code_repeats_every_panel(females):
    bench = lfanb.Workbench(females, **QUICK)
    for tab in "growth", "modes", "uncertainty", "stock":
        bench.show(tab)
    bench.growth.bounds["k"].value = [1, 3]
    bench.growth.bounds["linf"].value = [52, 52]
    bench.data.window.value = 7
    rested(bench).modes.mean.value = "24,5"
    bench.modes.cohort.value = None
    bench.modes.partial.value = bench.modes.omitted.value = True
    bench.stock.m.value = "1.5"
    panel = rested(bench).uncertainty
    panel.replicates.value, panel.prior_set.value = 200, "own"
    panel.priors["k"][0].value, panel.priors["k"][1].value = "1.6", "0.1"
    for method in "bootstrap", "cohorts", "bayes":
        panel.run(method)
    rested(bench).stock.source.value = "Bayesian model"
    results, again = rested(bench).results, executed(bench.code)

    assert {"fit", "clm", "bootstrap", "cohorts", "bayes", "stock"} <= set(results)
    for name, result in results.items():
        pd.testing.assert_frame_equal(again[name].summary(), result.summary(), check_exact=True)
    assert again["modes"].equals(bench.modes.modes) and 24.5 in again["modes"]["mean"].to_numpy()
    assert results["bootstrap"].settings["window"] == 7 and set(results["bootstrap"].draws["linf"]) == {52}
    assert results["bayes"].settings["priors"]["k"] == (1.6, 0.1)
    assert results["stock"].growth == results["bayes"].growth
    assert list(results["clm"].settings["ranges"].values()) == [None]


# Data


def fish_file(name="fish.csv", sexes=("F", "M")):
    rng = np.random.default_rng(0)
    rows = [
        (f"0{month}/0{month + 1}/2021", sex, round(rng.normal(10 + 2 * month + 5 * place, 1.5), 1))
        for month in range(1, 7)
        for place, sex in enumerate(sexes)
        for _ in range(40)
    ]
    pd.DataFrame(rows, columns=["date", "sex", "length"]).to_csv(name, index=False)
    return name


def test_a_file_is_corrected_and_grouped():
    panel = rested(DataPanel(fish_file()))
    assert panel.lfq is None and "Date order" in panel.job.problem
    panel.dayfirst.value, panel.by.value, panel.width.value = False, "sex", "2"
    panel.group.value = "M"
    lfq = rested(panel).lfq
    assert (lfq.width, lfq.counts.sum(), str(lfq.dates[0])) == (2, 240, "2021-01-02")
    assert executed(panel.code)["lfq"].to_frame().equals(lfq.to_frame())


def test_a_bad_file_or_setting_keeps_the_work(females):
    bench = lfanb.Workbench(females, **QUICK)
    bench.show("growth")
    let_go(rested(bench).growth)
    code = bench.code
    for spoil, job, word in [
        (lambda: setattr(bench.data.width, "value", "wide"), bench.data.job, "wide"),
        (lambda: setattr(bench.data.width, "value", "1.5"), bench.data.job, "multiple"),
        (lambda: setattr(bench.data.upload, "file", ("bad.csv", b"a,b\nx,y\n")), bench.data.job, ""),
        (lambda: setattr(bench.growth.bounds["k"], "value", [3, 1]), bench.growth.job, "reversed"),
    ]:
        spoil()
        rested(bench)
        assert job.problem and word in job.problem and "unexpectedly" not in job.problem
        assert bench.code == code


def test_going_back_after_a_mistake_keeps_the_work():
    Path("bad.csv").write_text("a,b\nx,y\n")
    bench = lfanb.Workbench(fish_file(), **QUICK)
    data = rested(bench).data
    data.dayfirst.value, data.by.value, data.width.value = True, "sex", "1"
    data.group.value = "M"
    rested(bench).show("growth")
    let_go(rested(bench).growth)
    code = bench.code
    for control, wrong in (data.width, "-1"), (data.source, "bad.csv"):
        right, control.value = control.value, wrong
        assert rested(bench).data.job.problem and "Still in use" in data._kept.value
        control.value = right
        assert not rested(bench).data.job.problem and not data._kept.value
        assert bench.code == code and data.group.value == "M"


def test_a_mended_file_is_read_again():
    table = "length,2021-01-15,2021-03-15\n10,3,4\n11,{},2\n12,1,5\n"
    Path("catch.csv").write_text(table.format("l9"))
    panel = rested(DataPanel("catch.csv"))
    assert "l9" in panel.job.problem
    Path("catch.csv").write_text(table.format(19))
    panel._reload()
    assert rested(panel).lfq.counts.sum() == 34


def test_an_upload_arrives_in_pieces_and_overwrites_nothing(males):
    content = males.to_frame().to_csv().encode()
    Path("catch.csv").write_text("mine")
    panel = DataPanel()
    for start in range(0, len(content), 500):
        piece = {"name": "catch.csv", "size": len(content), "start": start}
        panel.upload._receive(None, piece, [memoryview(content[start : start + 500])])
    assert np.array_equal(rested(panel).lfq.counts, males.counts)
    assert Path("catch.csv").read_text() == "mine" and '"catch-2.csv"' in panel.code


def test_text_in_a_file_stays_text():
    odd = '<img src=x>"); 1 / 0 #'
    panel = rested(DataPanel(fish_file(sexes=(odd, "M"))))
    panel.dayfirst.value, panel.by.value = True, "sex"
    panel.group.value = odd
    assert executed(rested(panel).code)["lfq"].counts.sum() == 240
    assert "&lt;img" in panel._table.value and "<img" not in panel._table.value + panel._notes.value


def test_a_wrong_argument_is_refused():
    with pytest.raises(lfanb.InputError, match="not a list"):
        lfanb.Workbench([1, 2])


# Growth


def test_a_hand_beats_a_fit_that_is_under_way(females):
    panel = GrowthPanel(females)
    let_go(panel)
    if worker := panel.job._worker:
        worker.join(PATIENCE)
    assert panel.growth == lfanb.Growth(**CURVE)
    assert executed(panel.code)["score"].rn == lfanb.score(females, panel.growth, window=7).rn


def test_a_click_on_the_surface_shows_the_curve_there(females):
    panel = rested(GrowthPanel(females))
    panel.surface.point = {"x": 55.0, "y": 1.3}
    assert (panel.growth.linf, panel.growth.k) == pytest.approx((55, 1.3), rel=0.1)
    assert panel.samples.chart.curve == vars(panel.growth)


def test_new_data_clear_what_was_made_from_the_old(females):
    bench = lfanb.Workbench(females, **QUICK)
    bench.show("stock")
    bench.uncertainty.replicates.value = 200
    rested(bench).uncertainty.run("bootstrap")
    rested(bench).growth.bounds["k"].value = [1, 3]
    assert "Run it again" in rested(bench).uncertainty._remarks.value
    bench.stock.shortest.value = "44"
    bench.data.source.value = "Prawn males (example)"
    results = rested(bench).results
    assert set(results) == {"result", "fit", "stock"} and "length_range" not in bench.code
    assert all(result.data is bench.data.lfq for result in results.values())


# Modes, uncertainty and stock


def test_a_brushed_range_is_what_clm_averages(females):
    panel = rested(ModesPanel(females))
    panel.sample.value = "1989-08-07"
    panel.histogram.brush = {"x": [44.8, 51.2]}
    point = rested(panel).result.length_at_age.set_index("date").loc["1989-08-07"]
    assert (point["low"], point["high"]) == (45, 51)


def test_a_series_too_short_for_seasons_gets_the_plain_curve():
    lfq = lfanb.simulate(lfanb.Growth(50, 1.5, 0.5), months=5, n=500, seed=0)
    panel = rested(ModesPanel(lfq))
    assert panel.result.growth.c == 0 and not panel.seasonal.value and "seasonal=False" in panel.code
    panel.seasonal.value = True
    assert "too few" in rested(panel).clm_job.problem and panel.result is not None


def test_a_brush_lights_the_same_draws_everywhere(females):
    panel = UncertaintyPanel(females)
    panel.replicates.value = 200
    panel.run("bootstrap")
    draws = rested(panel).fits["bootstrap"].draws
    limit = float(draws["linf"].median())
    panel.cloud.brush = {"x": [0, limit], "y": [0, 100]}
    inside = (draws["linf"] <= limit).sum()
    assert 0 < len(panel.selected) == inside < 200
    assert max(curve["linf"] for curve in panel.samples.chart.swarm) <= limit + 1e-4
    lit = sum(row["top"] - row["base"] for row in panel.marginals["k"].tables["lit"])
    assert inside - 4 <= lit <= inside and panel.marginals["z"].tables["lit"]


def test_a_brush_chooses_the_points_of_the_catch_curve(females):
    growth = lfanb.Growth(**CURVE)
    panel = rested(StockPanel(females, growth))
    ages = panel.result.points.set_index("length")["age"]
    panel.catch_curve.brush = {"x": [ages[30] - 1e-3, ages[42] + 1e-3]}
    panel.m_slider.value = 0.5
    expected = lfanb.assess(females, growth, length_range=(30, 42), m=0.5)
    pd.testing.assert_frame_equal(rested(panel).result.summary(), expected.summary())


def test_large_data_make_small_charts_and_leave_altair_alone():
    def settings():
        return [
            (part.active, part.options) for part in (alt.data_transformers, alt.renderers)
        ], alt.theme.active

    before = settings()
    counts = np.random.default_rng(0).poisson(20, (200, 240))
    lfq = lfanb.LengthFrequencies(
        np.arange(200) + 20.5, pd.date_range("2000", periods=240, freq="MS"), counts
    )
    samples = rested(DataPanel(lfq)).samples
    assert len(samples.period.options) == 12
    assert len(json.dumps(samples.chart.spec, allow_nan=False)) < 300_000
    assert settings() == before and not alt.JupyterChart._is_offline
