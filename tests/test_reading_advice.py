"""Following the advice of a refusal gives the right reading."""

import datetime
import re

import numpy as np
import pytest
import test_reading_layouts
import test_reading_pitfalls
from sheets import ANIMALS, BODY, COUNTS, DAYS, LENGTHS, TALLY, WIDE, as_workbook, assert_table, changed, read

import lfanb

REFUSED = {
    kind: case[0] for kind, case in (test_reading_layouts.REFUSED | test_reading_pitfalls.REFUSED).items()
}
FISH = [["date", "length"], *ANIMALS]
EARLY = [day.replace(day=n + 3) for n, day in enumerate(DAYS)]


def headed(form, days=DAYS):
    return [["length", *(day.strftime(form) for day in days)], *BODY]


# The words of the advice, and the arguments or the corrected table that follow it. Then what differs from WIDE.
REMEDIES = {
    **{f"animal's date in row {n}": ("Write it like 2021-02-15", FISH) for n in (1, 50, 274)},
    "no such day": ("Write it like 2021-02-15", WIDE),
    "no such month": (
        "Write it like",
        [["year", "month", "day", "length"], *([2021, d.month, d.day, x] for d, x in ANIMALS)],
    ),
    "month and day beside a year": (
        "Write it like",
        [["Year", "Date", "TL"], *([2021, *row] for row in ANIMALS)],
    ),
    "no lengths": ("length=", {"length": "weight"}),
    "samples without dates": ("head it with its date", WIDE),
    "date and sex in one header": ("a row or column of its own", [WIDE[0], ["", *"M" * 6], *BODY]),
    "counts or haul numbers": ("count=False", {"count": False}),
    "two unnamed counts": ("count= one of them", {"count": "raw"}),
    "second table beside": ("where={'table'", {"where": {"table": "1"}}),
    "percentages beneath": ("where={'table'", {"where": {"table": "2"}}),
    "a list and its copy": ("where={'table'", {"where": {"table": "1"}}),
    "two columns of one name": ("length='length'", {"length": "length"}),
    "percentages beside": (
        "label the two in a row",
        [["", "n", *[""] * 6, "%"], *([*row, "", *row[1:]] for row in WIDE)],
    ),
    "percentages beneath, no header": ("Delete the second table", WIDE),
    "mixed units": (
        "where=",
        {"where": {"unit": "cm"}, "width": 1},
        {"lengths": [10.5], "days": DAYS[:1], "counts": [[1]]},
    ),
    "weights for lengths": ("length='Weight (g)'", {"length": "Weight (g)"}),
    "seasons": (
        "date='Year'",
        {"date": "Year"},
        {"days": [datetime.date(2021, 7, 1)], "counts": COUNTS.sum(axis=1)[:, None]},
    ),
    "cumulative counts": ("number of animals at each length", [["date", "length", "freq"], *TALLY]),
    "counts all blank": ("count=False", {"count": False}, {"counts": np.sign(COUNTS)}),
    "counts mostly blank": ("count=False", {"count": False}),
    "fish numbers": ("count=False", {"count": False}),
    "lengths overflow": ("length='length'", {"length": "length"}),
    "three measurements": ("length= one of", {"length": "Length1"}),
    "no header": ("Add a row that names the columns", FISH),
    "ranges through R": (
        "ranges such as 10-11",
        [["date", *(f"{n}-{n + 1}" for n in range(10, 20))], *REFUSED["ranges through R"][1:]],
    ),
    "dates on the last rows": (
        "on the first row of its sample",
        test_reading_pitfalls.dated_only(test_reading_pitfalls.FIRSTS),
    ),
}
MORE = {
    "ambiguous dates": (headed("%d/%m/%Y", EARLY), "dayfirst=True", {"dayfirst": True}, {"days": EARLY}),
    "month and day": (headed("%b %d"), "date=2021", {"date": 2021}),
    "no year": (headed("%d-%b"), "date=2021", {"date": 2021}),
    "thousands": (
        "length;2021-02-15\n10;1.200\n11;35\n",
        "decimal=','",
        {"decimal": ","},
        {"lengths": [10, 11], "days": DAYS[:1], "counts": [[1200], [35]]},
    ),
    "class at zero": (
        [WIDE[0], *([n, *row[1:]] for n, row in enumerate(BODY))],
        "lower_limits=True",
        {"lower_limits": True},
        {"lengths": np.subtract(LENGTHS, 10)},
    ),
    "mistyped class": (
        changed(WIDE, 4, 0, 13.7),
        "width=",
        {"width": 2},
        {"lengths": range(11, 20, 2), "counts": COUNTS.reshape(5, 2, 6).sum(axis=1)},
    ),
    "unknown heading": (changed(FISH, 0, 1, "measured"), "length=", {"length": "measured"}),
    "one sample": (
        [["length", "n"], *(row[:2] for row in BODY)],
        "date='2021-06-15'",
        {"date": "2021-02-15"},
        {"days": DAYS[:1], "counts": COUNTS[:, :1]},
    ),
    "named seasons": (
        [["length", *(f"Spring {2011 + n}" for n in range(6))], *BODY],
        "middle month",
        headed("%Y-%m"),
        {"days": [day.replace(day=15) for day in DAYS]},
    ),
    "mixed units by code": (
        [["date", "board", "length"], *([d, b, x * f] for d, x in ANIMALS for b, f in (("p", 1), ("q", 10)))],
        "where={'board': 'p'}",
        {"where": {"board": "p"}},
    ),
}
CASES = {kind: (REFUSED[kind], *remedy) for kind, remedy in REMEDIES.items()} | MORE


def refusal(table, **options):
    with pytest.raises(lfanb.InputError) as refused:
        read(table, **options)
    return str(refused.value)


@pytest.mark.parametrize("kind", CASES)
def test_the_advice_works(kind):
    table, advice, remedy, *differences = CASES[kind]
    assert advice in refusal(table)
    lfq = read(table, **remedy) if isinstance(remedy, dict) else read(remedy)
    assert_table(lfq, **(differences[0] if differences else {}))


def test_every_refusal_that_names_an_argument_is_followed():
    assert {kind for kind, table in REFUSED.items() if re.search(r"\w=", refusal(table))} <= set(REMEDIES)


@pytest.mark.parametrize(("argument", "wrong"), [("sheet", "Females"), ("length", "TL"), ("date", "when")])
def test_the_first_choice_offered_is_taken(argument, wrong):
    rows = [row[::-1] for row in FISH] if argument == "length" else FISH
    offered = re.search(
        r"(?:one of|among) '(\w+)'", refusal(as_workbook({"Data": rows}), **{argument: wrong})
    )[1]
    assert_table(read(as_workbook({"Data": rows}), **{argument: offered}))
