"""A study of each released format opens whole, in Python, the command and the workbench."""

import io
import json
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import lfanb
from lfanb.analysis.kinds import taken_apart
from lfanb.analysis.records import Reader
from lfanb.analysis.study import VERSION
from lfanb.app.cli import main
from lfanb.views.exports import named_figures


@pytest.fixture(params=range(1, VERSION + 1))
def path(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copy(Path(__file__).parent / "fixtures" / f"study_format_{request.param}.lfanb", "."))


def member(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name)


def summary_in(content):
    return pd.read_csv(io.BytesIO(content), index_col=0)


def test_in_python(path, females):
    result, contents = lfanb.load(path), json.loads(member(path, "study.json"))
    written = contents["records"][contents["result"]["record"]]["fields"]
    pd.testing.assert_frame_equal(result.summary(), summary_in(member(path, "summary.csv")), rtol=1e-12)
    assert [result.verdict, result.status, result.grade] == [
        written[key] for key in ("verdict", "status", "grade")
    ]
    assert result.data.to_frame().equals(females.to_frame()) and len(result.settings["ages"].to_frame()) == 30
    assert list(result.fits) == list(written["fits"]["map"])
    for figure in named_figures(result).values():
        assert figure.draw().to_dict(validate=False)


def test_no_part_has_lost_its_class(path):
    records = json.loads(member(path, "study.json"))["records"]
    reader = Reader(records, lambda name: member(path, name))
    for place, record in enumerate(records):
        kind, _ = taken_apart(reader.read({"record": place}))
        assert kind != "Result" or record["kind"] == "Result", f"Add {record['kind']} to RENAMED."


def test_in_the_command(path, capsys):
    assert main(["analyse", str(path), "--out", "out"]) == 0
    ours = summary_in(Path("out/summary.csv").read_bytes())
    pd.testing.assert_frame_equal(ours, summary_in(member(path, "summary.csv")), rtol=1e-12)
    assert "Stock status" in capsys.readouterr().out and Path("out/report.html").is_file()


def test_in_the_workbench(path):
    bench = lfanb.Workbench(path)
    assert bench.wait(300) and bench.answer.current and not any(job.problem for job in bench._jobs())
    assert not bench._saving.problem and bench.result.verdict == lfanb.load(path).verdict
    assert bench.answer.form.state() == {
        "m numbers": ["2"],
        "ages file": ["ages.csv (as saved)"],
        "tags file": ["tags.csv (as saved)"],
        "prior numbers": ["52", "1.6"],
        "maturity file": ["maturity.csv (as saved)"],
        "n numbers": ["20"],
    }
    assert bench.growth.bounds["k"].value == [1, 3] and 24.5 in bench.modes.modes["mean"].to_numpy()
    assert len(bench.uncertainty.fits["bootstrap"].draws) == 200
