"""Warnings in order, advice in the words of each place, and text that any console can print."""

import contextlib
import io
import pickle
import shlex
from inspect import signature

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lfanb
from lfanb.analysis.pipeline import _STEPS
from lfanb.app.flags import EVIDENCE, GROWTH, READING, STOCK, make_parser
from lfanb.app.wording import as_flags
from lfanb.core.advice import Blocking, Major, Minor, as_controls
from lfanb.core.console import printable


def result_with(*warnings):
    return lfanb.Result(method="Trial", estimates={"k": 1.0}, warnings=warnings)


def test_three_warnings_are_in_view_and_the_weightiest_come_first():
    result = result_with(Minor("Small."), "First.", "Second.", Major("Large."), Blocking("Fatal."))
    assert result.warnings == ("Fatal.", "Large.", "First.", "Second.", "Small.")
    assert pickle.loads(pickle.dumps(result)).warnings == result.warnings
    text = str(result)
    assert text.count("Warning:") == 3 and "Second." not in text and "2 more warnings in .warnings" in text
    in_view, folded = result._repr_html_().split("<details>")
    assert in_view.count("Warning:") == 3 and "Second." in folded and "Small." in folded


@pytest.mark.parametrize(
    ("python", "command"),
    [
        ("Give m= (per year) or tmax=.", "Give --m (per year) or --tmax."),
        ("Set dome=True or dome=False.", "Set --dome or --no-dome."),
        ("Try carry='bayes' or linf=(36.4, 70.7).", "Try --carry bayes or --linf 36.4,70.7."),
        ("Use n=1000.", "Use --n 1000."),
        ("Choose with where={'sex': 'F'}.", "Choose with --where sex=F."),
        ("Use a wider length_range.", "Use a wider --length-range."),
        ("temperature must be above 0.", "--temperature must be above 0."),
        ("Try lfq.pool('month').", "Try --pool month."),
        ("Choose with where= or use read_groups.", "Choose with --where or use --by."),
        ("The stock's M needs m=, as the gear's curve needs gear=.", None),
        ("Use read_groups with by='species'.", "Use --by species."),
        ("Pass catch_curve(lfq, n=0).pooled, or m=.", "Pass catch_curve(lfq, n=0).pooled, or --m."),
        ("Check it, or give terminal_e=.", "Check it, or give terminal_e= (in Python)."),
    ],
)
def test_advice_as_flags(python, command):
    assert as_flags(python) == (command or python.replace("m=", "--m").replace("gear=", "--gear"))


@pytest.mark.parametrize(
    "text",
    [
        "Column 'm=3' and \"it's k=\" were left out.",
        "There is no file data/m_sd.csv or max_age.xlsx.",
        "--where needs COLUMN=VALUE, such as sex=F or year=2020.",
        "With r² = 0.9, Z = 2.",
    ],
)
def test_other_text_stays_as_it_is(text):
    assert as_flags(text) == text == as_controls(text, {"m": "M", "k": "K", "m_sd": "SD"})


@pytest.mark.parametrize("name", ["TL", "Total length (cm)", "-TL", "fisher's length", "cost $5", 'in "cm"'])
def test_a_flag_in_advice_can_be_typed_as_it_stands(name):
    typed = shlex.split(as_flags(f"length={name!r}"))
    assert make_parser().parse_args(["show", "catch.csv", *typed]).length == name


def test_what_advice_may_name_has_a_flag():
    arguments = {name for step in (lfanb.analyse, _STEPS["stock"]) for name in signature(step).parameters}
    assert arguments - {"lfq", "options", "progress", "threads", "cohorts"} <= set(GROWTH | EVIDENCE | STOCK)
    assert set(signature(lfanb.read).parameters) - {"source", "name"} <= set(READING)


def printed(subject, encoding):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as console:
        print(subject, flush=True)
        return console.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii", "utf-8"])
def test_everything_prints_on_a_legacy_console(males, encoding):
    lfq = lfanb.LengthFrequencies(males.lengths, males.dates, males.counts, name="Crevetă 虾", unit="µm")
    curves = {"α": lfanb.Growth(40, 1.5), "β": lfanb.Growth(30, 0.2), "γ": lfanb.Growth(41, 1.4)}
    analysis = lfanb.analyse(lfq, growth=curves["α"], m=2.4, maturity=(20, 24))
    for subject in (analysis.assessment, lfanb.compare_stocks(curves), result_with("Φ′ ≥ 3 – or √2.")):
        assert printed(subject, encoding).startswith(subject.method)
    for subject in (lfq, analysis):
        assert ("Crevetă 虾" if encoding == "utf-8" else "Creveta \\u867e") in printed(subject, encoding)


@given(st.text(st.characters()), st.sampled_from(["cp1252", "cp932", "ascii", "utf-8"]))
def test_any_text_becomes_printable(text, encoding):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)):
        shown = printable(text)
    assert shown.encode(encoding).decode(encoding) == shown and (shown == text or not text.isascii())
