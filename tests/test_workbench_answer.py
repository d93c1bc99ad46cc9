"""One state behind the command, Python and the workbench, and the study that keeps it."""

import ast
import io
import json
import re
import threading
import zipfile
from contextlib import redirect_stdout
from inspect import signature
from pathlib import Path

import ipywidgets
import numpy as np
import pandas as pd
import pytest

import lfanb
from lfanb.analysis.study import Study, open_study, write_study
from lfanb.app.arguments import FIELDS, FLAGS, LABELS, with_controls
from lfanb.app.cli import main
from lfanb.app.steps import Step
from lfanb.app.widgets.form import Form
from lfanb.views.exports import named_figures
from lfanb.views.plotting import figures_of

QUICK = {"methods": ["elefan"], "n": 0, "seasonal": False}
CURVE = {"linf": 51.6, "k": 1.62, "t_anchor": 0.1, "c": 0.0, "ts": 0.0}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, females):
    monkeypatch.chdir(tmp_path)
    females.to_csv("catch.csv")


def rested(bench):
    assert bench.wait(300)
    assert not [job.problem for job in bench._jobs() if "unexpectedly" in job.problem]
    return bench


def widgets(part):
    yield part
    for child in getattr(part, "children", ()):
        yield from widgets(child)


def control(part, label):
    return next(each for each in widgets(part) if getattr(each, "description", None) == label)


def fill(bench, values):
    with bench.answer.form.together():
        for label, value in values.items():
            control(bench.answer, label).value = value
    return rested(bench)


def shown(bench):
    """What every labelled control holds."""
    return [
        (each.description, getattr(each, "label", each.value))
        for each in widgets(bench)
        if getattr(each, "description", "") and hasattr(each, "value")
    ]


def executed(code):
    variables = {}
    with redirect_stdout(io.StringIO()):
        exec(code, variables)
    return variables


def assert_equal(ours, theirs):
    pd.testing.assert_frame_equal(ours.summary(), theirs.summary(), check_exact=True)
    assert repr(ours) == repr(theirs)


def test_the_command_python_and_the_workbench_agree():
    python = lfanb.analyse(lfanb.read("catch.csv"), m=2, maturity=(30, 36), n=20)
    bench = lfanb.Workbench()
    fill(bench, {"Known M": "2,0", "Mature at size": "30", "Mature at size: L95": "36", "Replicates": "20"})
    bench.data.source.value = "catch.csv"
    assert main(["analyse", "catch.csv", "--m", "2", "--maturity", "30,36", "--n", "20", "--out", "out"]) == 0

    assert_equal(rested(bench).result, python)
    assert Path("out/summary.csv").read_text() == bench.result.summary().to_csv(lineterminator="\n")
    assert "lfanb.analyse(lfq, m=2, maturity=(30, 36), n=20)" in bench.code
    bench.show("stock")
    assert rested(bench).stock.result is bench.result.assessment

    # A change of M repeats no fit of growth, and ends where Python does.
    fit = bench.result.fits["cohorts"]
    bench.stock.m.value = "1.2"
    assert rested(bench).result.fits["cohorts"] is fit
    assert_equal(bench.result, lfanb.analyse(python.data, **{**python.settings, "m": 1.2}))


def test_the_workbench_saves_the_report_of_python():
    bench = rested(lfanb.Workbench("catch.csv", m=2, **QUICK))
    for kind in "report", "tables":
        bench._take_away(kind)
        assert not rested(bench)._saving.problem
    assert pd.read_excel("catch-tables.xlsx", sheet_name=None, engine="calamine")
    ours, theirs = (
        re.findall(r"<td[^>]*>([-\d.,]+)<", path.read_text(encoding="utf-8"))
        for path in (Path("catch-report.html"), lfanb.report(bench.result))
    )
    assert ours == theirs and ours


def test_the_figures_button_saves_and_sends_the_figures(monkeypatch):
    bench, sent = rested(lfanb.Workbench("catch.csv", m=2, **QUICK)), []
    monkeypatch.setattr(bench._header, "send", lambda *message: sent.append(message))
    # Two figures stand for all, which would take half a minute to draw.
    monkeypatch.setattr("lfanb.views.exports.figures_of", lambda x: dict([*figures_of(x).items()][:2]))
    bench._header._handle_custom_msg("figures", [])  # as the button's script does
    assert not rested(bench)._saving.problem
    assert sent == [
        ({"kind": "figures", "path": "catch-figures.zip"}, [Path("catch-figures.zip").read_bytes()])
    ]
    starts = {"svg": b"<svg", "png": b"\x89PNG", "pdf": b"%PDF"}
    with zipfile.ZipFile("catch-figures.zip") as archive:
        expected = {
            f"{name}.{kind}": start for name in named_figures(bench.result) for kind, start in starts.items()
        }
        assert set(archive.namelist()) == {*expected, "captions.txt"}
        assert all(archive.read(name).startswith(start) for name, start in expected.items())


def test_an_answer_is_marked_until_it_is_that_of_the_controls(monkeypatch):
    bench = rested(lfanb.Workbench("catch.csv", m=2, **QUICK))
    first, entered, go, ended = bench.result, threading.Event(), threading.Event(), []

    def held(lfq, progress, analyse=lfanb.analyse, **options):
        entered.set()
        go.wait()
        ended.append(analyse(lfq, progress=progress, **options))
        return ended[-1]

    monkeypatch.setattr(lfanb, "analyse", held)
    bench.stock.m.value = "1"
    assert entered.wait(60) and "Out of date" in bench._banner.value
    worker = bench.answer.job._worker
    bench.answer.job.stop()
    go.set()
    worker.join(60)
    assert not ended and bench.result is first and "Out of date" in bench._banner.value
    bench._take_away("report")
    assert "no up-to-date answer" in rested(bench)._saving.problem

    again = rested(lfanb.Workbench(bench.save()))
    assert again.stock.m.value == "1" and again.result.settings["m"] == 2 and not ended
    assert "Out of date" in again._banner.value and again.answer.job.stopped
    again.answer.job.resume()
    assert rested(again).result.settings["m"] == 1 and "Out of date" not in again._banner.value

    for wrong in "-1", "two":
        assert "Known M" in fill(bench, {"Known M": wrong}).answer.job.problem and not bench.answer.current
    assert fill(bench, {"Known M": "2"}).result is first and "Out of date" not in bench._banner.value


def test_other_animals_inherit_nothing_but_wider_classes_do(males, monkeypatch):
    analyse = lfanb.analyse
    monkeypatch.setattr(lfanb, "analyse", lambda lfq, **options: analyse(lfq, **options | QUICK))
    males.to_csv("males.csv")
    bench = rested(lfanb.Workbench("catch.csv", m=2, temperature=26))
    bench.show("growth")
    bench.growth.bounds["k"].value = [1, 3]
    bench.uncertainty.priors["k"][0].value = "1.6"
    saved = rested(bench).save()
    bench.data.width.value = "2"
    assert rested(bench).result.settings["m"] == 2 and bench.result.data.width == 2
    bench.data.source.value = "males.csv"
    assert not re.search(r"\b(m|k|temperature)=", rested(bench).code)
    assert bench.stock.m.value == bench.uncertainty.priors["k"][0].value == ""
    assert bench.save() != saved
    bench.answer.take_back.click()
    assert rested(bench).result.settings["m"] == 2


def test_a_study_brings_back_every_tab(monkeypatch):
    bench = rested(lfanb.Workbench("catch.csv", m=2, **QUICK))
    bench.data.width.value, bench.data.window.value = "2", 5
    for tab in "growth", "modes", "uncertainty", "stock":
        rested(bench).show(tab)
    bench.growth.bounds["k"].value = [1, 3]
    rested(bench).growth.samples.chart.hand = {"curve": CURVE, "held": False}
    bench.modes.mean.value, bench.modes.omitted.value = "24.5", True
    bench.uncertainty.replicates.value = 200
    for method in "bootstrap", "bayes":
        rested(bench).uncertainty.run(method)
    bench.stock.source.value = "The Growth tab"
    path = rested(bench).save()
    assert bench.result.growth == lfanb.Growth(**CURVE)

    for slow in "analyse", "bootstrap_elefan", "fit_bayes":
        monkeypatch.setattr(lfanb, slow, lambda *_, **__: pytest.fail("fitted again"))
    again = rested(lfanb.Workbench(path))
    assert shown(again) == shown(bench) and again._tab() == "stock" and again.answer.current
    assert again.growth.bounds["k"].value == [1, 3] and again.modes.modes.equals(bench.modes.modes)
    assert list(again.results) == list(bench.results) and "out of date" not in again.uncertainty._table.value
    for name, result in bench.results.items():
        assert_equal(again.results[name], result)
    assert_equal(lfanb.load(path), bench.result)
    assert again.code.partition("\nresult")[2] == bench.code.partition("\nresult")[2] != ""


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_text("a,b\nx,y\n"), "other counts"])
def test_a_study_needs_no_other_file(males, spoil):
    bench = rested(lfanb.Workbench("catch.csv", m=2, **QUICK))
    path = bench.save()
    (males.to_csv if isinstance(spoil, str) else spoil)(Path("catch.csv"))
    again = rested(lfanb.Workbench())
    again.data.upload.file = ("copy.lfanb", path.read_bytes())
    assert_equal(rested(again).result, bench.result)
    assert again.data.source.value == "copy.lfanb" and not again.data.job.problem
    again.data.width.value = "2"
    assert rested(again).result.data.width == 2 and again.result.settings["m"] == 2


def test_other_tables_follow_the_chosen_group_and_stay_in_the_study():
    rng = np.random.default_rng(0)
    age, sex = 0.5 + rng.exponential(1.5, 400), rng.choice(["F", "M"], 400)
    length = np.where(sex == "F", 60, 40) * (1 - np.exp(-0.5 * age)) * rng.normal(1, 0.05, 400)
    fish = pd.DataFrame({"date": "2021-03-15", "sex": sex, "length": length.round(1), "age": age.round(2)})
    fish.drop(columns="age").to_csv("fish.csv", index=False)
    mature = np.where(length > np.where(sex == "F", 35, 20) + rng.logistic(0, 1.5, 400), "yes", "no")
    fish[["sex", "length"]].assign(mature=mature).to_csv("ripe.csv", index=False)
    bench = rested(lfanb.Workbench("fish.csv"))
    bench.data.by.value = "sex"
    bench.data.group.value = "M"
    rested(bench).answer.form.rows["ages file"].upload.file = (
        "ages.csv",
        fish[:80].to_csv(index=False).encode(),
    )
    result = fill(bench, {"Ageing error": "0", "Known M": "0.6", "Maturity data": "ripe.csv"}).result
    assert result.settings["maturity"].estimates["l50"] == pytest.approx(20, rel=0.1)
    flags = "--where sex=M --ages ages.csv --ageing-error 0 --m 0.6 --maturity ripe.csv --save command.lfanb"
    assert main(["analyse", "fish.csv", *flags.split()]) == 0
    assert lfanb.load("command.lfanb").summary().equals(result.summary())
    assert not bench.answer.job.problem and result.growth.linf == pytest.approx(40, rel=0.15)
    assert_equal(executed(bench.code)["result"], result)

    path = bench.save()
    Path("ages.csv").unlink()
    again = rested(lfanb.Workbench(path))
    assert control(again, "Aged fish").value == "ages.csv (as saved)" and again.answer.current
    assert fill(again, {"Known M": "0.5"}).result.growth == result.growth
    assert control(rested(lfanb.Workbench(again.save())), "Aged fish").value == "ages.csv (as saved)"


def test_a_result_from_python_opens_with_its_settings(females):
    weights = np.arange(1.0, 17)
    result = lfanb.analyse(females, m="then_tmax", tmax=2, k=(1, 3), weights=weights, **QUICK)
    for source in result, lfanb.save(result):
        bench = rested(lfanb.Workbench(source))
        assert_equal(bench.result, result)
        assert bench.answer.current and control(bench, "K: or up to").value == "3"
    assert fill(bench, {"Greatest age": "3"}).result.settings["weights"].tolist() == weights.tolist()
    assert_equal(executed(bench.code)["result"], bench.result)


def test_a_damaged_study_is_explained_and_its_text_stays_text():
    bench = rested(lfanb.Workbench("catch.csv", m=2, **QUICK))
    study = open_study(bench.save("good.lfanb"))
    Path("cut.lfanb").write_bytes(Path("good.lfanb").read_bytes()[:2000])
    bench.data._reload()
    rested(bench).data.source.value = "cut.lfanb"
    assert "damaged" in rested(bench).data.job.problem and bench.result is not None

    write_study(Study(study.result, {**study.workbench, "growth": {"bounds": 7}}), "odd.lfanb")
    again = rested(lfanb.Workbench("odd.lfanb"))
    assert "start afresh" in again._saving.problem and again.answer.current

    with zipfile.ZipFile("good.lfanb") as good, zipfile.ZipFile("edited.lfanb", "w") as edited:
        contents = json.loads(good.read("study.json"))
        contents["workbench"] = {"map": {}}
        contents["records"][-1]["fields"]["settings"]["map"]["x=print('!'), y"] = 1
        contents["records"][-1]["fields"]["warnings"] = ["<img> “<i>”"]
        for name in good.namelist():
            edited.writestr(name, json.dumps(contents) if name == "study.json" else good.read(name))
    again = rested(lfanb.Workbench("edited.lfanb"))
    assert "'!'" not in again.code and "&lt;img&gt; “&lt;i&gt;”" in again.answer._warnings.value


def test_a_run_is_marked_when_out_of_date_and_can_be_removed():
    bench = lfanb.Workbench("catch.csv", **QUICK)
    bench.show("growth")
    bench.uncertainty.replicates.value = 200
    rested(bench).uncertainty.run("bootstrap")
    rested(bench).stock.source.value = "ELEFAN bootstrap"
    assert not rested(bench).result.fits
    bench.growth.bounds["k"].value = [1, 3]
    assert "(out of date)" in rested(bench).uncertainty._table.value
    bench.uncertainty.remove("bootstrap")
    assert rested(bench).result.fits and "bootstrap" not in bench.code


# The controls


@pytest.mark.parametrize(
    "settings",
    [
        {"m": 0.1 + 0.2, "linf": (40, 60.5), "seasonal": False, "methods": ("cohorts",), "window": 7},
        {"m": "pauly", "maturity": 30, "period": ("1988-05-01", "1989-04-30"), "length_range": (30, 42)},
        {"period": 1988, "gear": (20, 25), "to_total_cm": (1, 0.4), "n": 0},
    ],
)
def test_the_controls_give_back_what_they_were_shown(females, settings):
    form = Form()
    form.show({name: Step(None, value) for name, value in settings.items()})
    assert form.arguments(females) == settings


def test_no_dropdown_is_ever_blank():
    bench = lfanb.Workbench("catch.csv", **QUICK)
    bench.show("modes")
    lists = [
        each for each in widgets(rested(bench)) if isinstance(each, ipywidgets.Dropdown) and each.options
    ]
    assert len(lists) > 25 and None not in [each.index for each in lists]
    bench.data.unit.index = 1
    bench.data.unit.set_state({"index": 0})
    assert rested(bench).data.unit.get_state("index") == {"index": 0}


def test_every_flag_and_every_piece_of_advice_has_its_control():
    bench = lfanb.Workbench()
    on_screen = {getattr(each, "description", "") or getattr(each, "name", "") for each in widgets(bench)}
    assert set(LABELS.values()) <= on_screen
    assert {field.argument for field in FIELDS} == set(FLAGS)

    arguments = {*FLAGS, *signature(lfanb.read).parameters}
    lacking = {
        (name, path.name)
        for layer in ("data", "reading", "growth", "elefan", "modes", "cohorts", "stock", "analysis")
        for path in (Path(lfanb.__file__).parent / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        for name in re.findall(r"(\w+)=", node.value)
        if name in arguments and "(in Python)" in with_controls(f"{name}=")
    }
    assert not lacking
