"""Sheets that invite a silent misreading: each is read rightly, refused, or given a note."""

from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest
from sheets import (
    ANIMALS,
    BODY,
    COUNTS,
    DAYS,
    LENGTHS,
    LISTS,
    MID_MONTHS,
    SAMPLES,
    TALLY,
    WIDE,
    as_csv,
    as_source,
    as_workbook,
    assert_refused,
    assert_table,
    changed,
    read,
)

import lfanb

RAGGED = [list(row) for row in zip_longest(*LISTS, fillvalue="")]
ACROSS = [["date", *LENGTHS], *([day, *counts] for day, counts in SAMPLES)]
HAULS = [(day, length, part) for day, length, n in TALLY for part in (n // 2, n - n // 2) if part]
HAULS = [HAULS[n] for n in np.random.default_rng(0).permutation(len(HAULS))]
SUMMARY = [["", length, n] for length, n in zip(LENGTHS, COUNTS.sum(axis=1), strict=True)]
FIRSTS = {0, *np.cumsum(COUNTS.sum(axis=0))}
BY_LENGTH = sorted((length, day, n) for day, length, n in TALLY)
BY_SEX = [
    ["date", "Male TL", "Female TL"],
    *([day, length, ""] if n % 2 else [day, "", length] for n, (day, length) in enumerate(ANIMALS)),
]


def animals(header, extra):
    """One row for each animal, with more cells from its number, date and length."""
    return [["date", "length", *header], *([*row, *extra(n, *row)] for n, row in enumerate(ANIMALS))]


def by_year(name, part):
    return [["Year", name, "TL"], *([2021, part(day), length] for day, length in ANIMALS)]


def dated_only(numbers):
    return [["date", "TL"], *([day if n in numbers else "", x] for n, (day, x) in enumerate(ANIMALS))]


SAME = {
    "dates once, over a bare mean": [*dated_only(FIRSTS), [], ["", 14.87]],
    **{
        f"hauls counted by {name}": [["date", "length", name], *HAULS]
        for name in ("Nfish", "No. of fish", "Number of shrimp", "frec. abs.", "NoAtLen", "Nb poissons")
    },
    "tally counted by Fish": [["date", "length", "Fish"], *TALLY],
    "height and breadth": animals(["H", "B"], lambda n, day, x: [x * 0.6 + n % 3, x * 0.3]),
    "summary beside": animals(["", "Mid length", "N"], lambda n, day, x: SUMMARY[n] if n < 10 else []),
    "lengths by sex": BY_SEX,
    "classes numbered": [["Class", "cm", *DAYS], *([n + 1, *row] for n, row in enumerate(BODY))],
    "lists over bare sizes": [DAYS, *RAGGED, [], list(map(len, LISTS))],
    "lists over bare means": [DAYS, *RAGGED, [round(np.mean(x), 1) for x in LISTS], [1.7] * 6],
    "whole lines in a column": [[line] for line in as_csv(WIDE, ";").splitlines()],
    "roman months": [
        ["TL", "15.II.2021", "14.IV.2021", "16.VI.2021", "13.VIII.2021", "18.X.2021", "15.XII.2021"],
        *BODY,
    ],
    "spans of days": [["TL", *(f"{d.day - 1}-{d.day + 1} {d:%b %Y}" for d in DAYS)], *BODY],
    "dates from SAS": [["date", "TL"], *([f"{day:%d%b%Y}:00:00:00", x] for day, x in ANIMALS)],
    "markup in the corner": changed(WIDE, 0, 0, "<b>length</b>"),
}


@pytest.mark.parametrize("kind", SAME)
def test_read_rightly(kind):
    assert_table(read(SAME[kind]))


@pytest.mark.parametrize(
    "rows",
    [
        [["TL", *(f"{day:%m/%y}" for day in DAYS)], *BODY],
        by_year("Mnth", lambda day: day.month),
        by_year("MonthID", lambda day: day.month),
    ],
)
def test_months_are_found(rows):
    assert_table(read(rows), days=MID_MONTHS)


REFUSED = {
    "dates on the last rows": (dated_only({n - 1 for n in FIRSTS}), "Most rows have no date", "row 2"),
    "lengths written once": (
        [
            ["TL", "date", "n"],
            *([x if x != BY_LENGTH[k - 1][0] else "", *rest] for k, (x, *rest) in enumerate(BY_LENGTH)),
        ],
        "Most counts have no length",
    ),
    "weights for lengths": (changed(WIDE, 0, 0, "Weight (g)"), "length='Weight (g)'"),
    "October without its zero": ([["TL", 2021.9, 2021.1, 2021.11], *(row[:4] for row in BODY)], "October"),
    "year total as a column": ([[*WIDE[0], 2021], *([*row, sum(row[1:])] for row in BODY)], "only a year"),
    "year total as a row": ([*ACROSS, [2021, *COUNTS.sum(axis=1)]], "'2021' in row 8"),
    "seasons": (by_year("Season", lambda day: day.month // 7), "'Season'", "date='Year'"),
    "month and day beside a year": (by_year("Date", lambda day: f"{day:%m/%d}"), "'02/15'"),
    "day and month": ([["TL", "05/02", "07/03", "04/04"], *(row[:4] for row in BODY)], "day and month"),
    "date and sex in one header": ([["TL", *(f"{day} M" for day in DAYS)], *BODY], "No dates"),
    "cumulative counts": ([["date", "length", "cum. freq"], *TALLY], "cumulative"),
    "counts all blank": ([["date", "length", "n"], *(row[:2] for row in TALLY)], "'n' is blank"),
    "counts mostly blank": (animals(["count"], lambda n, day, x: [2 if n % 9 == 0 else ""]), "count=False"),
    "fish numbers": (animals(["Fish number"], lambda n, day, x: [n * 37 % 60 + 1]), "count=False"),
    "lengths overflow": (animals([""], lambda n, day, x: [x + 1]), "'column C'", "more lengths"),
    "three measurements": (
        [["date", "Length1", "Length2", "Length3"], *([day, x, x + 1, x + 2] for day, x in ANIMALS)],
        "one animal",
    ),
    "ranges through R": ([["date", *(f"X{n}.{n + 1}" for n in range(10, 20))], *ACROSS[1:]], "'X10.11'"),
    **{
        f"first class is {cell}": (changed(ACROSS, 0, 1, cell), cell)
        for cell in ("#REF!", "NA", "inf", "about 10.5")
    },
}


@pytest.mark.parametrize("kind", REFUSED)
def test_refused(kind):
    assert_refused(*REFUSED[kind])


NOTED = {
    "is the same throughout each sample": animals(["count"], lambda n, day, x: [day.month]),
    "count= if 'Density'": animals(["Density"], lambda n, day, x: [n * 3 % 7 + 1]),
    "not raised by 'Raising factor'": animals(["Raising factor"], lambda n, day, x: [3.5]),
    "not in the year that 'Year' gives": animals(["Year"], lambda n, day, x: [2019]),
    "Pooled over 'Common name'": animals(["Common name"], lambda n, day, x: [("snapper", "grouper")[n % 2]]),
    "Pooled over 'Fish'": animals(["Fish"], lambda n, day, x: [("snapper", "grouper")[n % 2]]),
    "Pooled over 'length_type'": animals(["length_type"], lambda n, day, x: [("TL", "FL")[n % 2]]),
    "no lengths: '2022-01-15'": [[*DAYS, "2022-01-15"], *RAGGED],
}


@pytest.mark.parametrize("note", NOTED)
def test_noted(note):
    assert_table(read(NOTED[note]), note=note)


def test_a_column_of_lengths_for_each_sex_gives_groups():
    groups = lfanb.read_groups(as_source(BY_SEX), "sex")
    assert {sex: lfq.counts.sum() for sex, lfq in groups.items()} == {"Female": 137, "Male": 137}


@pytest.mark.parametrize(
    ("name", "form", "options", "days"),
    [
        ("%b %Y", lambda day: [], {}, MID_MONTHS),
        ("%B", lambda day: [], {"date": 2021}, MID_MONTHS),
        ("trip %j", lambda day: [["Site:", "Reef", "", "Date:", day], []], {}, DAYS),
        ("trip %j", lambda day: [["Puerto: Norte", f"Fecha: {day:%d/%m/%Y}"]], {}, DAYS),
    ],
)
def test_a_sheet_for_each_sample(name, form, options, days):
    book = {
        day.strftime(name): [*form(day), ["No", "TL (cm)"], *enumerate(lengths, 1)]
        for day, lengths in zip(DAYS, LISTS, strict=True)
    }
    assert_table(read(as_workbook({**book, "Notes": [["Calm"]]}), **options), days=days, note="not 'Notes'")


def test_a_fixed_number_of_whole_lengths_in_each_row():
    lengths = np.random.default_rng(0).integers(20, 40, (6, 30))
    lfq = read([["date", *range(1, 31)], *([day, *row] for day, row in zip(DAYS, lengths, strict=True))])
    assert lfq.counts.sum() == 180 and lfq.lengths @ lfq.counts.sum(axis=1) == lengths.sum()


@pytest.mark.parametrize("finer", [0.5, 0.3])
def test_a_few_finer_readings_open_no_gaps(finer):
    rows = [["date", "length"], *([d, int(x) + finer * (n % 15 == 0)] for n, (d, x) in enumerate(ANIMALS))]
    assert_table(read(rows), note="some are finer")


def test_a_sample_in_wider_classes_is_noted():
    rows = [["date", "length", "n"], *TALLY, *(["2022-01-15", 10.5 + x, 9] for x in range(0, 10, 2))]
    assert "Only one class in 2 has animals on 2022-01-15" in " ".join(read(rows).notes)
    assert "Only one class" not in " ".join(read(rows, width=2).notes)


def test_rows_entered_twice_are_noted():
    rows = animals(["id"], lambda n, day, x: [n])
    assert "were kept: 40, from row 276" in " ".join(read(rows + rows[1:41]).notes)
    assert "were kept" not in " ".join(read(rows).notes)


def test_where_names_the_labels_that_it_passes_over():
    rows = animals(["sex"], lambda n, day, x: [("F", "Female", "M")[n % 3]])
    assert "Left out under 'sex': 'Female', 'M'." in read(rows, where={"sex": "F"}).notes


def test_what_pandas_leaves_unnamed():
    frame = pd.DataFrame(ANIMALS, columns=["date", "length"])
    sizes = frame.groupby(
        ["date", pd.cut(frame["length"], range(10, 21), right=False)], observed=False
    ).size()
    assert_table(read(sizes))
    assert_table(read(sizes.reset_index()))
    distinct = frame.drop_duplicates()
    assert read(distinct.set_axis(distinct.index * 37 % 300)).counts.sum() == len(TALLY)


@pytest.mark.parametrize(("header", "mark"), [("15 February 2021", "."), ("2021_02_15", ",")])
def test_one_list_under_its_date(header, mark):
    lfq = read("\n".join([header, *(str(length).replace(".", mark) for length in LISTS[0])]))
    assert_table(lfq, LENGTHS[:-1], DAYS[:1], COUNTS[:-1, :1])
