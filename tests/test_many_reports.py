"""The folder of reports: what is written, what a rerun skips, and what is left alone."""

import errno
import json
import re
import zipfile
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lfanb
from lfanb.many import folder as many_folder
from lfanb.many import reports as many_reports
from lfanb.many.findings import Findings, findings_of, summary_csv, summary_table
from lfanb.many.folder import fingerprint, folder_name
from lfanb.many.index_page import index_html
from lfanb.many.jobs import Job, _held
from lfanb.many.workers import ClusterLostError, WorkerDiedError

KNOWN = {"growth": lfanb.Growth(36, 1.9), "m": 1.0}
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def run(tmp_path, monkeypatch, males):
    """Runs `report_many` into out/, and returns the stocks that it had to analyse. Nothing is drawn."""
    analysed, analysis = [], lfanb.analyse(males, **KNOWN)
    monkeypatch.setattr(Job, "run", lambda job: analysis)
    monkeypatch.setattr(many_reports, "report_html", lambda _, title, **__: analysed.append(title) or title)
    monkeypatch.setattr("lfanb.many.index_page._figures", lambda points: ())

    def run(groups, **options):
        analysed.clear()
        lfanb.report_many(groups, tmp_path / "out", workers=1, **KNOWN | options)
        return list(analysed)

    return run


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_table_reports_and_index(tmp_path, males):
    groups = {("prawn", "M"): males, (MARKUP, "F"): males, ("ling", "F"): lfanb.InputError("No lengths.")}
    own = {(MARKUP, "F"): {"m": 20}}
    table = lfanb.report_many(
        groups, tmp_path, workers=1, key_names=["species", "sex"], per_stock=own, **KNOWN
    )
    assert table["status"].to_dict() == dict(zip(groups, ["ok", "doubtful", "failed"], strict=True))
    assert table.loc[("ling", "F"), "reason"] == "No lengths."

    expected = lfanb.analyse(males, **KNOWN).summary()
    written = pd.read_csv(tmp_path / "summary.csv", index_col=["species", "sex"]).loc["prawn", "M"]
    assert written[["z", "z_lower", "z_upper"]].tolist() == pytest.approx(expected.loc["z"].tolist()[:3])
    own_summary = pd.read_csv((tmp_path / written["report"]).with_name("summary.csv"), index_col=0)
    assert own_summary["estimate"].to_dict() == pytest.approx(expected["estimate"].to_dict(), nan_ok=True)

    page = (tmp_path / "index.html").read_text("utf-8")
    assert page.index("ling, F") < page.index("&lt;img") < page.index("prawn, M")
    links = re.findall(r'href="(stocks/[^"]+)"', page)
    assert len(links) == 2
    for text in (page, *((tmp_path / link).read_text("utf-8") for link in links)):
        assert "<svg" in text and "<img" not in text and "<script" not in text


def test_a_rerun_does_only_what_changed(run, tmp_path, males, females, monkeypatch):
    groups = {"a": males, "b": males}
    assert run(groups) == ["a", "b"]
    before = contents(tmp_path)
    assert run(groups) == [] and contents(tmp_path) == before
    assert run(groups, m=1, seed=0) == []
    assert run({"a": males, "b": females, "c": males}) == ["b", "c"]
    assert run(groups, per_stock={"a": {"m": 2}}) == ["a", "b"]
    assert run(groups) == ["a"]
    monkeypatch.setattr(many_folder, "__version__", "99")
    assert run(groups) == ["a", "b"]


def test_an_interrupted_run_goes_on_where_it_stopped(run, tmp_path, males):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    groups = dict.fromkeys("abc", males)
    with pytest.raises(KeyboardInterrupt):
        run(groups, progress=interrupt)
    assert not (tmp_path / "out/summary.csv").exists()
    assert run(groups) == ["c"]
    assert pd.read_csv(tmp_path / "out/summary.csv")["z"].count() == 3


@pytest.mark.parametrize("name", ["report.html", "summary.csv", "record.json"])
@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_text("[]")])
def test_a_damaged_stock_is_done_again(run, tmp_path, males, name, damage):
    run({"a": males, "b": males})
    before = contents(tmp_path)
    damage(tmp_path / "out" / folder_name("b") / name)
    assert run({"a": males, "b": males}) == ["b"] and contents(tmp_path) == before


def table_in(tmp_path):
    return pd.read_csv(tmp_path / "out/summary.csv", index_col=0)


def test_a_stock_that_cannot_be_written_fails_alone_and_keeps_its_files(run, tmp_path, males):
    run({"a": males})
    place = tmp_path / "out" / folder_name("a")
    (place / "summary.csv").unlink()
    (place / "summary.csv").mkdir()
    before = contents(place)
    run({"a": males, "b": males})
    table = table_in(tmp_path)
    assert table["status"].tolist() == ["failed", "ok"] and "Cannot write" in table["reason"]["a"]
    assert contents(place) == before


@pytest.mark.parametrize(
    "error", [lfanb.InputError("No lengths."), MemoryError(), WorkerDiedError("9"), ClusterLostError("Lost.")]
)
def test_earlier_results_stay_and_are_marked_until_new_ones_come(run, tmp_path, males, monkeypatch, error):
    def fail(job):
        raise error

    run({"a": males})
    good, before = table_in(tmp_path).loc["a"], contents(tmp_path / "out/stocks")
    with monkeypatch.context() as patch:
        patch.setattr(Job, "run", fail)
        run({"a": males, "b": males}, m=2)
    table = table_in(tmp_path)
    assert table["status"].tolist() == ["failed"] * 2 and table["earlier"].tolist() == [True, False]
    assert table.loc["a", ["z", "report"]].tolist() == good[["z", "report"]].tolist()
    assert contents(tmp_path / "out/stocks") == before
    assert (tmp_path / "out/index.html").read_text("utf-8").count("Earlier result<") == 1
    assert run({"a": males}) == [] and not table_in(tmp_path)["earlier"].any()


def test_a_mistyped_argument_touches_no_file(tmp_path, males):
    lfanb.report_many({"a": males}, tmp_path, workers=1, **KNOWN)
    before = contents(tmp_path)
    with pytest.raises(lfanb.InputError, match="maturity"):
        lfanb.report_many({"a": males}, tmp_path, workers=1, maturity=(30, 20), **KNOWN)
    assert contents(tmp_path) == before


def test_a_full_disk_leaves_the_folder_as_it_was(run, tmp_path, males, monkeypatch):
    def full(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    run({"a": males, "b": males})
    before = contents(tmp_path)
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(lfanb.InputError, match=r"No space left on device\. Free some space"):
        run({"a": males, "b": males}, m=2)
    assert contents(tmp_path) == before


def test_the_index_never_passes_for_that_of_replaced_reports(run, tmp_path, males):
    seen = []

    def look_then_interrupt(done, total):
        seen.append(table_in(tmp_path)["status"].tolist())
        if done == 1:
            raise KeyboardInterrupt

    run({"a": males, "b": males})
    with pytest.raises(KeyboardInterrupt):
        run({"a": males, "b": males}, m=2, progress=look_then_interrupt)
    assert seen == [["ok", "ok"], ["unfinished", "unfinished"]]  # the second is what a kill would leave
    table = table_in(tmp_path)
    assert table["status"].tolist() == ["ok", "unfinished"] and table["earlier"].tolist() == [False, True]
    assert "still going, or was stopped" in (tmp_path / "out/index.html").read_text("utf-8")


def test_a_folder_of_the_first_release_opens_whole(run, tmp_path, males):
    with zipfile.ZipFile(Path(__file__).parent / "fixtures/folder_format_1.zip") as archive:
        archive.extractall(tmp_path / "out")
    stored, before = table_in(tmp_path), contents(tmp_path / "out/stocks")
    run(dict.fromkeys(stored.index, lfanb.InputError("No lengths.")))
    table, kept = table_in(tmp_path), stored.columns.drop(["status", "reason"])
    pd.testing.assert_frame_equal(table[kept], stored[kept])
    assert table["earlier"].tolist() == [True, True] and contents(tmp_path / "out/stocks") == before
    assert run({"males": males}) == ["males"]
    assert table_in(tmp_path).loc["males", "report"] == stored.loc["males", "report"]
    assert contents(tmp_path / "out/stocks").keys() == before.keys()


def test_a_file_among_the_arguments_counts_by_its_content(tmp_path, males):
    path = tmp_path / "ages.csv"
    path.write_text("age,length\n1,20\n")
    first, again = (Job(males, {"ages": _held(source)}) for source in (path, str(path)))
    path.write_text("age,length\n1,21\n")
    assert fingerprint(first) == fingerprint(again) != fingerprint(Job(males, {"ages": _held(path)}))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("index.html", "mine", "would be overwritten"),
        ("summary.csv", "mine", "would be overwritten"),
        (f"{folder_name('a')}/report.html", "mine", "would be overwritten"),
        ("stocks", "mine", "in the way"),
        ("lfanb-folder.json", "mine", "cannot be read"),
        ("lfanb-folder.json", '{"format": 2}', "Upgrade lfanb"),
    ],
)
def test_a_file_that_is_not_ours_stops_the_run(run, tmp_path, males, name, content, message):
    path = tmp_path / "out" / name
    path.parent.mkdir(parents=True)
    path.write_text(content)
    with pytest.raises(lfanb.InputError, match=message):
        run({"a": males})
    assert contents(tmp_path) == {path: content.encode()}


def test_links_lead_no_write_outside(run, tmp_path, males):
    run({"a": males})
    outside, report = tmp_path / "thesis.html", tmp_path / "out" / folder_name("a") / "report.html"
    outside.write_text("mine")
    report.unlink()
    report.symlink_to(outside)
    assert run({"a": males}) == ["a"] and outside.read_text() == "mine"
    (tmp_path / "out/stocks").rename(tmp_path / "elsewhere")
    (tmp_path / "out/stocks").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(lfanb.InputError, match="leads outside"):
        run({"b": males})


def test_any_label_gets_a_folder_of_its_own(run, tmp_path, males):
    labels = [
        "..",
        "../../x",
        str(tmp_path / "x"),
        "C:\\x",
        "NUL",
        "",
        "F",
        "f",
        "鯛",
        "x" * 999,
        "a\0b",
        1,
        "1",
    ]
    run(dict.fromkeys(labels, males))
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert len({path.parent.name.lower() for path in tmp_path.glob("out/stocks/*/report.html")}) == len(
        labels
    )


@given(st.text() | st.tuples(st.text(), st.text()))
def test_folder_names_are_plain(key):
    _, name = PurePosixPath(folder_name(key)).parts
    assert re.fullmatch("[a-z0-9][a-z0-9-]{1,60}", name)


def test_the_format_is_what_the_guide_describes(run, tmp_path, males):
    run({("Merluza común", "F"): males})
    claims = json.loads((tmp_path / "out/lfanb-folder.json").read_text())
    place = "stocks/merluza-comun-f-bac9c857cb"
    assert claims == {"format": 1, "names": ["index.html", place, "summary.csv"]}
    record = json.loads((tmp_path / "out" / place / "record.json").read_text())
    assert list(record) == ["format", "stock", "version", "fingerprint", "files", "findings", "check"]


def test_the_fingerprint_follows_values_not_spelling(males):
    def mark(lfq=males, **options):
        return fingerprint(Job(lfq, options))

    assert mark(linf=(30, 50), m=1) == mark(m=np.float64(1), linf=[30.0, 50], seed=0, threads=2)
    counts = males.counts.copy()
    counts[5, 5] += 1
    same = {"lengths": males.lengths, "dates": males.dates, "counts": males.counts}
    changes = [
        {},
        {"counts": counts},
        {"dates": males.dates + 1},
        {"lengths": males.lengths + 1},
        {"unit": "cm"},
    ]
    marks = [mark(lfanb.LengthFrequencies(**same | change)) for change in changes]
    marks += [mark(), mark(seed=1), mark(m=1), mark(m=1 + 1e-12), mark(growth=lfanb.Growth(36, 1.9))]
    marks += [mark(growth=lfanb.Growth(36, 2)), mark(weights=np.ones(2000)), mark(weights=np.arange(2000))]
    assert len(set(marks)) == len(marks)


def test_growth_stopped_by_a_bound_is_doubtful(males):
    findings = findings_of(lfanb.analyse(males, methods="elefan", n=0, linf=(25, 28), k=1.9, m=0.5))
    assert findings.status == "doubtful" and "bound" in " ".join(findings.doubts)


def test_labels_stay_text_in_a_spreadsheet():
    found = {"=1+1": Findings(error="@SUM(A1)"), -3: Findings(figures={"f": [-0.5, None, "inf"]})}
    lines = summary_csv(summary_table(found, dict.fromkeys(found, ""), ["+status"])).splitlines()
    assert [line.split(",")[0] for line in lines] == ["'+status", "'=1+1", "-3"]
    assert ",'@SUM(A1)," in lines[1] and ",-0.5,,inf," in lines[2]


def test_the_index_holds_hundreds_of_stocks_with_gaps():
    def stock(number):
        figures = {"linf": [20 + number, None, None], "k": [0.5, 0.4, 0.6]}
        figures |= {"e": [number / 400, None, None]} if number % 2 else {}
        doubts = ["Look."] * (number == 299)
        return Findings(12, 900, ["cm", "mm", None][number % 3], "elefan", figures, doubts=doubts)

    found = {f"stock {number}": stock(number) for number in range(300)}
    page = index_html(found, dict.fromkeys(found, "report.html"), "All")
    assert "300 stocks: 1 doubtful, 299 ok." in page and page.count("<svg") == 4
    assert page.index(">stock 299<") < page.index(">stock 0<")
