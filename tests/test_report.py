"""The report on screen and on paper, and the tables and figures for a paper."""

import base64
import io
import re
import struct
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import lfanb
from lfanb.app import cli
from lfanb.core.advice import Major
from lfanb.stock.natural_mortality import ESTIMATORS
from lfanb.views.brief import assumptions, next_steps
from lfanb.views.exports import figure_files
from lfanb.views.methods_text import methods_of
from lfanb.views.references import references_in
from lfanb.views.reporting import report_html

FORMULA = '=HYPERLINK("x")'
KNOWN = {"m": 2.4, "maturity": (27, 33)}


@pytest.fixture(scope="module")
def analysis(females):
    return lfanb.analyse(females, methods=["cohorts", "elefan"], n=0, window=9, **KNOWN)


@pytest.fixture(scope="module")
def report(analysis, tmp_path_factory):
    doubts = tuple(Major(f"Doubt {number}: {'some words of doubt, ' * 10}") for number in range(5))
    return lfanb.report(replace(analysis, warnings=doubts), tmp_path_factory.mktemp("report") / "report.html")


def check_figure(name, content):
    if name.endswith(".svg"):
        assert ElementTree.fromstring(content).tag.endswith("svg")
    elif name.endswith(".pdf"):
        assert content.startswith(b"%PDF")
    else:
        (per_metre,) = struct.unpack_from(">I", content, content.index(b"pHYs") + 4)
        assert round(per_metre * 0.0254) == 300 and struct.unpack_from(">I", content, 16)[0] > 1200


@pytest.mark.browser
def test_the_brief_fits_the_first_printed_page(analysis, report, chromium):
    page = chromium.new_page(viewport={"width": 680, "height": 950})  # what A4 and Letter both leave
    page.goto(report.as_uri())
    page.emulate_media(media="print")
    brief = page.locator(".brief")
    assert brief.inner_text().index(analysis.verdict) < brief.inner_text().index("What was assumed")
    assert brief.locator("figure svg").count() == 2 and "What to do next" in brief.inner_text()
    last = brief.locator(".warnings > ul").bounding_box()
    assert last["y"] + last["height"] < 950 and "Doubt 4" in brief.inner_text()


@pytest.mark.browser
def test_the_report_on_a_phone(report, chromium):
    page = chromium.new_page(viewport={"width": 360, "height": 640})
    page.goto(report.as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator(".answers").bounding_box()["y"] < 250
    assert page.locator(".warnings li:visible").count() == 3
    page.get_by_text("2 more warnings").click()
    assert page.locator(".warnings li:visible").count() == 5
    scales = page.eval_on_selector_all(
        "figure svg", "all => all.map(c => c.clientWidth / c.viewBox.baseVal.width)"
    )
    assert min(scales) > 0.55  # lettering of 11 pixels stays above 6
    titles = [title.partition(". ")[2] for title in page.locator("figcaption b").all_inner_texts()]
    assert 4 <= len(titles) == len(set(titles)) <= 9
    labels = " ".join(page.locator("th:visible, svg text").all_text_contents())
    assert not re.search(r"\w_\w|\b(linf|cohorts|elefan)\b|\de[+-]\d", labels)


@pytest.mark.browser
def test_a_reader_saves_a_figure_from_the_report(report, chromium):
    page = chromium.new_page()
    page.goto(report.as_uri())
    for kind in ("SVG", "PDF", "PNG"):
        with page.expect_download() as saved:
            page.locator("figure").nth(1).get_by_role("link", name=kind).click()
        assert saved.value.suggested_filename == f"curves.{kind.lower()}"
        check_figure(saved.value.suggested_filename, Path(saved.value.path()).read_bytes())


def test_the_report_holds_every_figure_and_the_workbook(report):
    text = report.read_text("utf-8")
    files = dict(re.findall(r'download="([^"]+)" href="data:[^,]+,([^"]+)"', text))
    assert "Estimates" in openpyxl.load_workbook(io.BytesIO(base64.b64decode(files.pop("tables.xlsx"))))
    assert len(files) == 3 * text.count("<figure")
    for name, content in files.items():
        check_figure(name, base64.b64decode(content))


def test_a_figure_that_a_warning_points_to_joins_the_report(analysis):
    pointing = replace(analysis, warnings=('Look at plot(result, "residuals").',))
    assert "Residuals of the cohort model" in report_html(pointing, downloads=False)


def test_the_methods_follow_the_settings(analysis, males):
    text = " ".join(methods_of(analysis))
    assert "moving average of 9 classes" in text and "2.4 per year" in text and "mature at 27 mm" in text
    assert "Bayesian" not in text and "bootstrap" not in text
    other = " ".join(methods_of(lfanb.analyse(males, growth=lfanb.Growth(38, 1.9), tmax=2, m="hoenig")))
    assert "ELEFAN" not in other and "38 mm" in other and "Hoenig (1983)" in other
    for paragraphs in text, other:
        cited = set(re.findall(r"(?<=[a-zS.,] )\(?((?:19|20)\d\d)(?=[);,])", paragraphs))
        assert cited and all(f"({year})" in " ".join(references_in(paragraphs)) for year in cited)


@pytest.mark.parametrize("maturity", [33, None])
def test_the_cut_that_the_brief_advises_is_enough(females, maturity):
    result = lfanb.analyse(females, growth=lfanb.Growth(51.6, 1.62), m=1, maturity=maturity, dome=False)
    effort = 1 - int(re.match(r"Reduce fishing\. \D+(\d+)% less effort", next_steps(result)[0])[1]) / 100
    if maturity:
        within = result.assessment.what_if(effort=effort).draws["spr"] > 0.3
    else:
        within = result.draws.eval(f"f * {effort} < m")
    assert result.status == "overfishing" and 0.85 <= within.mean() < 1


def test_the_brief_advises_no_cut_on_a_model_in_doubt(females):
    result = lfanb.analyse(females, growth=lfanb.Growth(51.6, 1.62), m=12, maturity=33)
    assert result.assessment.obstacles and "effort" not in " ".join(next_steps(result))
    assert "spawning below 30%" in dict(assumptions(result))["The limit"]


def test_every_estimator_of_m_has_its_reference():
    assert all(references_in(estimator.source) for estimator in ESTIMATORS.values())


def test_the_workbook_has_numbers_as_numbers_and_text_as_text(analysis, tmp_path):
    texts = (FORMULA, "007", "+1", "http://example.org", "<r>a</r>", "bell\x07", "x" * 40_000)
    book = openpyxl.load_workbook(lfanb.report(replace(analysis, notes=texts), tmp_path / "tables.XLSX"))
    notes = [text.strip() for item, text in book["Verdict"].values if item == "Note"]
    assert notes[:5] == list(texts[:5]) and len(notes) == len(texts)
    assert ("Verdict", analysis.verdict) in book["Verdict"].values
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    rows = {row[0]: row[3:] for row in book["Estimates"].values}
    for name in ("linf", "k", "z", "spr"):
        assert rows[name] == pytest.approx(tuple(analysis.summary().loc[name]), rel=1e-14)
    assert (lfanb.read(tmp_path / "tables.XLSX", sheet="Lengths").counts == analysis.data.counts).all()


def test_any_result_has_a_workbook_and_a_report(analysis, tmp_path):
    stocks = lfanb.compare_stocks({FORMULA: lfanb.Growth(40, 1.5), "007": lfanb.Growth(41, 1.4)})
    subjects = [stocks, analysis.assessment, *analysis.fits.values(), analysis.data]
    book = openpyxl.load_workbook(lfanb.report(subjects, tmp_path / "all.xlsx"))
    names = [cell for sheet in book for row in sheet for cell in row if cell.value in (FORMULA, "007")]
    assert len(names) >= 2 and all(cell.data_type == "s" for cell in names)
    assert sum(name.endswith("Lengths") for name in book.sheetnames) == 1
    assert report_html([stocks, analysis.assessment.catch_curve], downloads=False).count("<h2>") == 5


def test_one_figure_or_all(males, tmp_path):
    with zipfile.ZipFile(lfanb.report(males, tmp_path / "figures.zip")) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert b"All samples pooled" in files.pop("captions.txt") and len(files) == 6
    for name, content in files.items():
        check_figure(name, content)
    assert lfanb.report(males, tmp_path / "one.png", figure="pooled").read_bytes() == files["pooled.png"]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("report.pdf", {}, "one figure.*prints to PDF"),
        ("one.png", {"figure": "polled"}, "'pooled'"),
        ("report.html", {"figure": "pooled"}, "ends in .svg"),
        ("report.docx", {}, "Use .html"),
    ],
)
def test_a_wrong_file_is_refused(males, tmp_path, name, options, words):
    with pytest.raises(lfanb.InputError, match=words):
        lfanb.report(males, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_no_axis_turns_to_exponents():
    """Vega takes the precision of a g or e format from the ticks, and so writes 100 as 1e+2."""
    for source in (*Path(lfanb.__path__[0]).rglob("*.py"), *Path(lfanb.__path__[0]).rglob("*.js")):
        assert not re.search(r"""format"?[=:] ?["'][^"'%]{0,4}[ge]["']""", source.read_text("utf-8")), source


def test_the_command_writes_opens_and_changes_a_study(females, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("lfanb.app.outputs.report_html", lambda result, wording: wording(result.verdict))
    monkeypatch.setattr("lfanb.app.outputs.figure_files", lambda *_: {"curves.svg": b"<svg/>"})

    def run(command):
        assert cli.main(command.split()) == 0
        return capsys.readouterr().out

    first = run("analyze --example prawn_females --growth 51.6,1.62 --m 2.4 --maturity 27,33 --save a.lfanb")
    expected = lfanb.analyse(females, growth=lfanb.Growth(51.6, 1.62), **KNOWN)
    assert lfanb.load("a.lfanb").summary().equals(expected.summary())
    assert first.index(Path("report.html").read_text("utf-8")) < first.index("lower 95%")
    assert first.count("Warning:") <= 3 and not re.search(r"\w=", first)
    assert first.splitlines()[-1].startswith("Stock status: ")

    Path("pictures").mkdir()
    for name, content in {"mine.svg": b"", **figure_files(females)}.items():
        Path("pictures", name).write_bytes(content)
    with monkeypatch.context() as patch:
        patch.setattr(lfanb, "analyse", None)
        run("analyse a.lfanb --out again --tables t.xlsx --figures pictures")
    assert Path("again/summary.csv").read_bytes() == Path("summary.csv").read_bytes()
    assert Path("t.xlsx").exists()
    assert {path.name for path in Path("pictures").glob("*.???")} == {
        "captions.txt",
        "curves.svg",
        "mine.svg",
    }
    assert "6,167" in run("show a.lfanb")

    run("analyse a.lfanb --tmax 2 --save a.lfanb")
    expected = lfanb.analyse(females, growth=lfanb.Growth(51.6, 1.62), tmax=2, maturity=(27, 33))
    assert lfanb.load("a.lfanb").summary().equals(expected.summary())


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("a.lfanb --width 2", "not a study"),
        ("a.lfanb --by sex", "not a study"),
        ("broken.lfanb", "broken.lfanb"),
        ("catch.xlsx --tables catch.xlsx", "would overwrite catch.xlsx"),
        ("catch.xlsx --save catch.xlsx", "ends in .lfanb"),
        ("catch.xlsx --figures a.lfanb", "not a folder"),
        ("catch.xlsx --by sex --tables t.xlsx", "for one stock"),
        ("catch.xlsx --pool fortnight", "'month'"),
        ("catch.xlsx --m -1", "--m must"),
    ],
)
def test_the_command_refuses_before_it_writes(males, tmp_path, monkeypatch, capsys, flags, words):
    monkeypatch.chdir(tmp_path)
    lfanb.save(males, "a.lfanb")
    lfanb.report(males, "catch.xlsx")
    Path("broken.lfanb").write_bytes(Path("a.lfanb").read_bytes()[:200])
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert cli.main(["analyse", *flags.split()]) == 2 and words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
