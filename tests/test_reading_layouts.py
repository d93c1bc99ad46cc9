"""Each kind of field sheet reads as the table that it holds, or is refused with the cause."""

import datetime
import json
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
    as_workbook,
    assert_refused,
    assert_table,
    changed,
    read,
)

import lfanb

TOTALS = COUNTS.sum(axis=0).tolist()
MONTHS = ["Feb", "Apr", "Jun", "Aug", "Oct", "Dec"]
RAGGED = [list(row) for row in zip_longest(*LISTS, fillvalue="")]
LONG = [["date", "length", "count"], *TALLY]
FISH = [["date", "length"], *ANIMALS]
ACROSS = [["date", *LENGTHS], *([day, *counts] for day, counts in SAMPLES)]
YEARS = [datetime.date(year, 7, 1) for year in range(2011, 2017)]


def once(rows, column=0):
    """Rows with a value written only where it changes."""
    above = [None, *(row[column] for row in rows)]
    return [
        changed([row], 0, column, "")[0] if row[column] == last else row
        for row, last in zip(rows, above, strict=False)
    ]


def halves(counts):
    return [part for n in counts for part in (n // 2, n - n // 2)]


def spaced(items, blanks):
    return [cell for item in items for cell in (item, *[""] * blanks)]


def test_reference_inputs(shared):
    cases = json.loads((shared / "inputs" / "expected.json").read_text())
    del cases["_about"]
    for name, case in cases.items():
        if "error" in case:
            assert_refused(shared / "inputs" / name, case["error"])
            continue
        lfq = lfanb.read(shared / "inputs" / name, **case.get("arguments", {}))
        days = map(datetime.date.fromisoformat, case["dates"])
        assert_table(lfq, case["lengths"], days, case["counts"], case.get("note", ""))
        assert (lfq.unit, lfq.name) == (case.get("unit"), name.split(".")[0])


@pytest.mark.parametrize("name", ["alba", "prawn_females", "synlfq4", "synlfq5b", "synlfq7"])
def test_clean_data_need_no_guess(shared, dataset, name):
    lfq, truth = lfanb.read(shared / "data" / f"{name}.csv"), dataset(name)
    assert_table(lfq, truth.lengths, truth.dates.tolist(), truth.counts)
    assert len(lfq.notes) == 1


SAME = {
    "blank corner": [["", *DAYS], *BODY],
    "unknown corner": [["Sardinella", *DAYS], *BODY],
    "corner for both": [["Length\\Date", *DAYS], *BODY],
    "corner says date": [["Date", *DAYS], *BODY],
    "margins": [[], [], *(["", "", *row] for row in WIDE)],
    "form above": [
        ["Species:", "S. aurita"],
        ["Length type", "TL"],
        ["Year", 2021],
        ["Mesh", 40],
        ["From", DAYS[0], "to", DAYS[-1]],
        [],
        *WIDE,
    ],
    "title names lengths": [["Length frequencies of sardine, 2021"], *WIDE],
    "merged title": [["Length (cm)", "Sampling date"], ["", *DAYS], *BODY],
    "unit row": [WIDE[0], ["(cm)", *["n"] * 6], *BODY],
    "dates over names": [["Date", *DAYS], ["Length", *["Frequency"] * 6], *BODY],
    "sample details": [
        ["Station", *"ABCDEF"],
        WIDE[0],
        ["Sample weight (kg)", 5, 6, 7, 8, 9, 4],
        ["N", *TOTALS],
        *BODY,
    ],
    "totals first": [WIDE[0], ["Total", *TOTALS], *BODY],
    "bare totals": [[*WIDE[0], ""], *([*row, sum(row[1:])] for row in BODY), ["", *TOTALS, 274]],
    "totals in another language": [
        [*WIDE[0], "Summe"],
        *([*row, sum(row[1:])] for row in BODY),
        ["Summe", *TOTALS, 274],
    ],
    "statistics and footnotes": [
        *WIDE,
        ["n", *TOTALS],
        ["Mean", *[13.2] * 6],
        ["L50", *[12] * 6],
        [],
        ["Source: survey 2021"],
    ],
    "total before the dates": [
        ["length", "Total", *DAYS],
        *([row[0], sum(row[1:]), *row[1:]] for row in BODY),
    ],
    "total and percent columns": [
        [*WIDE[0], "Jumlah", "%", "Remarks"],
        *([*row, sum(row[1:]), 1.5, "ok"] for row in BODY),
    ],
    "subtotal columns": [
        ["length", *DAYS[:3], "Total S1", *DAYS[3:]],
        *([*row[:4], sum(row[1:4]), *row[4:]] for row in BODY),
    ],
    "falling": [WIDE[0], *BODY[::-1]],
    "lengths last": [[*row[1:], row[0]] for row in WIDE],
    "index from 0": [["", *WIDE[0]], *([n, *row] for n, row in enumerate(BODY))],
    "index and no names": [["", "", *DAYS], *([n + 1, *row] for n, row in enumerate(BODY))],
    "limits and middles": [
        ["No", "Lower", "Upper", "Nilai tengah", *DAYS],
        *([n + 1, row[0] - 0.5, row[0] + 0.4, *row] for n, row in enumerate(BODY)),
    ],
    "two limits": [["From", "To", *DAYS], *([row[0] - 0.5, row[0] + 0.5, *row[1:]] for row in BODY)],
    "limits around a dash": [
        ["Selang kelas", "", "", *DAYS],
        *([row[0] - 0.5, "-", row[0] + 0.4, *row[1:]] for row in BODY),
    ],
    "lower limit by name": [["Lower limit (cm)", *DAYS], *([row[0] - 0.5, *row[1:]] for row in BODY)],
    "dashes for none": [WIDE[0], *([cell or "-" for cell in row] for row in BODY)],
    "dates over sexes": [
        ["", *spaced(DAYS, 1)],
        ["TL", *"MF" * 6],
        *([row[0], *halves(row[1:])] for row in BODY),
    ],
    "dates over number and percent": [
        ["TL", *spaced(DAYS, 1)],
        ["", *["n", "%"] * 6],
        *([row[0], *(x for n in row[1:] for x in (n, 2.5))] for row in BODY),
    ],
    "two hauls a day": [
        ["TL", *(day for day in DAYS for _ in "ab")],
        *([row[0], *halves(row[1:])] for row in BODY),
    ],
    "pairs of columns": [
        spaced(DAYS, 1),
        ["Length", "Freq"] * 6,
        *([x for n in row[1:] for x in (row[0], n)] for row in BODY),
    ],
    "stacked halves": [
        ["First half"],
        *(row[:4] for row in WIDE),
        [],
        ["Second half"],
        *([row[0], *row[4:]] for row in WIDE),
    ],
    "stacked without corners": [
        ["", *DAYS[:3]],
        *(row[:4] for row in BODY),
        ["Total", *TOTALS[:3]],
        ["", *DAYS[3:]],
        *([row[0], *row[4:]] for row in BODY),
    ],
    "a table for each date": [
        row
        for day, counts in SAMPLES
        for row in [["Date:", day], ["Length", "Count"], *zip(LENGTHS, counts, strict=True), []]
    ],
    "long": LONG,
    "long, other order": [["N", "Talla", "Fecha"], *(row[::-1] for row in TALLY[::-1])],
    "long, counts unnamed": [["date", "length", "value"], *TALLY],
    "long, counts as No": [["Date", "Size class", "No."], *TALLY],
    "long, serial and counts": [
        ["No", "Tanggal", "Panjang (cm)", "Jumlah"],
        *([n + 1, *row] for n, row in enumerate(TALLY)),
    ],
    "long, dates once": [LONG[0], *once(TALLY)],
    "long, pivot subtotals": [
        LONG[0],
        *(
            row
            for day, counts in SAMPLES
            for row in [*once([t for t in TALLY if t[0] == day]), [f"{day} Total", "", sum(counts)]]
        ),
        ["Grand Total", "", 274],
    ],
    "long, total as a length": [*LONG, [DAYS[0], "Total", 47]],
    "long, sexes as columns": [
        ["date", "length", "males", "females", "total"],
        *([day, length, *halves([n]), n] for day, length, n in TALLY),
    ],
    "long, sexes and both": [
        ["date", "sex", "length", "n"],
        *(
            [day, sex, length, k]
            for day, length, n in TALLY
            for sex, k in zip(("M", "F", "Both"), (*halves([n]), n), strict=True)
        ),
    ],
    "long, ranges": [
        ["date", "class", "freq"],
        *([day, f"[{length - 0.5:g},{length + 0.5:g})", n] for day, length, n in TALLY),
    ],
    "long, catch weight too": [
        ["date", "catch (kg)", "length", "number"],
        *([day, 120, length, n] for day, length, n in TALLY),
    ],
    "long, survey database": [
        ["Year", "Quarter", "Month", "Day", "HaulNo", "LngtCode", "LngtClass", "HLNoAtLngt"],
        *([d.year, (d.month + 2) // 3, d.month, d.day, 7, 1, length, n] for d, length, n in TALLY),
    ],
    "animals": FISH,
    "animals, numbered": [
        ["No", "Date", "TL", "W"],
        *([n + 1, *row, 30 + n % 7] for n, row in enumerate(ANIMALS)),
    ],
    "animals, numbered by date": [
        ["N°", "Date", "LT"],
        *(
            [n + 1, day, length]
            for day, lengths in zip(DAYS, LISTS, strict=True)
            for n, length in enumerate(lengths)
        ),
    ],
    "animals, numbers shuffled": [
        ["Number", "Date", "TL"],
        *([n * 37 % 274 + 500, *row] for n, row in enumerate(ANIMALS)),
    ],
    "animals, sample size beside": [
        ["date", "n", "length"],
        *([day, TOTALS[DAYS.index(day)], length] for day, length in ANIMALS),
    ],
    "animals, boat and mesh": [
        ["Vessel length", "Mesh size (mm)", "Date entered", "Sampling date", "Fork length"],
        *([22, 40, "2022-01-20", *row] for row in ANIMALS),
    ],
    "animals, longitude": [
        ["Fecha", "Latitud", "Longitud", "Long. total (cm)"],
        *([day, 12.1, 77.2, length] for day, length in ANIMALS),
    ],
    "animals, split dates": [
        ["Tahun", "Bulan", "Tanggal", "Panjang"],
        *([d.year, d.strftime("%B"), d.day, length] for d, length in ANIMALS),
    ],
    "animals, short split dates": [
        ["dd", "mm", "yy", "L"],
        *([d.day, d.month, 21, length] for d, length in ANIMALS),
    ],
    "animals, date and its parts": [
        ["year", "month", "date", "age (years)", "length"],
        *([d.year, d.month, d, 2, length] for d, length in ANIMALS),
    ],
    "animals, unnamed dates": [["sample", "TLcm"], *ANIMALS],
    "animals, dates once": [FISH[0], *once(ANIMALS)],
    "animals, dates as headings": [
        FISH[0],
        *(
            row
            for day, lengths in zip(DAYS, LISTS, strict=True)
            for row in [[day], *(["", x] for x in lengths)]
        ),
    ],
    "animals, unit row and mean": [FISH[0], ["dd/mm/yyyy", "cm"], *ANIMALS, ["Mean", 14.9], ["n", 274]],
    "animals, header of two rows": [
        ["Date", "Length (cm)", "", "Weight"],
        ["", "TL", "SL", "(g)"],
        *([*row, 8.1, 30] for row in ANIMALS),
    ],
    "animals, units in cells": [FISH[0], *([day, f"{length} cm"] for day, length in ANIMALS)],
    "animals, kind of length": [
        ["date", "length type", "length"],
        *([day, "Total", length] for day, length in once(ANIMALS)),
    ],
    "animals, files joined": [*FISH[:100], FISH[0], *FISH[100:]],
    "animals, some unmeasured": [*FISH, [DAYS[0], "NA"], [DAYS[1], ""]],
    "lists": [DAYS, *RAGGED],
    "lists, title and unit": [["Sardine lengths"], DAYS, ["TL (cm)"] * 6, *RAGGED],
    "lists, numbered": [
        ["No", *DAYS],
        *([n + 1, *row] for n, row in enumerate(RAGGED)),
        ["Mean", *[14.2] * 6],
    ],
    "lists, from R": [["", *DAYS], *([n + 1, *(x or "NA" for x in row)] for n, row in enumerate(RAGGED))],
    "lists with weights": [
        spaced(DAYS, 1),
        ["TL", "W"] * 6,
        *([x for length in row for x in (length, length and 31)] for row in RAGGED),
    ],
    "lists in rows": [
        ["date", *(f"L{n + 1}" for n in range(51))],
        *([day, *lengths] for day, lengths in zip(DAYS, LISTS, strict=True)),
    ],
    "across": ACROSS,
    "across, blank corner": changed(ACROSS, 0, 0, ""),
    "across, from R": [["date", *(f"X{length}" for length in LENGTHS)], *ACROSS[1:]],
    "across, ranges": [["date", *(f"{x - 0.5:g}-{x + 0.5:g} cm" for x in LENGTHS)], *ACROSS[1:]],
    "across, merged title": [["Date", "Length (cm)"], ["", *LENGTHS], *ACROSS[1:]],
    "across, totals": [
        [*ACROSS[0], "n"],
        *([*row, sum(row[1:])] for row in ACROSS[1:]),
        ["", *COUNTS.sum(axis=1), 274],
    ],
    "across, year once": [
        ["Année", "Mois", "Jour", *LENGTHS],
        *once([[d.year, d.month, d.day, *c] for d, c in SAMPLES]),
        ["Total", "", "", *COUNTS.sum(axis=1)],
    ],
    "across, ports and subtotals": [
        ["date", "port", *LENGTHS],
        *(
            row
            for d, c in SAMPLES
            for row in ([d, "N", *halves(c)[::2]], ["", "S", *halves(c)[1::2]], ["", "Total", *c])
        ),
    ],
}


@pytest.mark.parametrize("kind", SAME)
@pytest.mark.parametrize("save", [as_csv, lambda rows: as_workbook({"data": rows})], ids=["csv", "xlsx"])
def test_layouts(kind, save):
    assert_table(read(save(SAME[kind])))


BY_MONTH = {
    "years over months": [["", 2021], ["TL", *MONTHS], *BODY],
    "year centred over months": [["", "", "", 2021], ["TL", *MONTHS], *BODY],
    "months over years": [["TL", *MONTHS], ["", *[2021] * 6], *BODY],
    "years over month numbers": [["Year", *[2021] * 6], ["Month", 2, 4, 6, 8, 10, 12], *BODY],
    "merged year over month numbers": [["", 2021], ["Length", 2, 4, 6, 8, 10, 12], *BODY],
    "year in the title": [["Desembarques 2021"], ["Talla", "FEB", "ABR", "JUN", "AGO", "OCT", "DIC"], *BODY],
    "year down the side": [["Year", "Length", *MONTHS], *once([[2021, *row] for row in BODY])],
    "months down the side": [
        ["Sardine 2021"],
        ["Month", *LENGTHS],
        *([m, *c] for m, (_, c) in zip(MONTHS, SAMPLES, strict=True)),
    ],
    "year and month columns": [
        ["Ano", "Mês", "Comprimento"],
        *([2021, day.month, length] for day, length in ANIMALS),
    ],
    "lists under months": [[f"{month} 2021" for month in MONTHS], *RAGGED],
}


@pytest.mark.parametrize("kind", BY_MONTH)
def test_layouts_by_month(kind):
    assert_table(read(BY_MONTH[kind]), days=MID_MONTHS, note="15th")


@pytest.mark.parametrize(
    "rows",
    [
        [["TL", *range(2011, 2017)], *BODY],
        [["Year", *range(2011, 2017)], *BODY],
        [list(range(2011, 2017)), *RAGGED],
        [["year", *LENGTHS], *([day.year, *counts] for day, (_, counts) in zip(YEARS, SAMPLES, strict=True))],
        [["year", "length", "n"], *([2011 + DAYS.index(day), length, n] for day, length, n in TALLY)],
    ],
)
def test_layouts_by_year(rows):
    assert_table(read(rows), days=YEARS, note="1 July")


def test_months_run_on_into_the_next_year():
    rows = [["TL", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb"], *BODY]
    assert_refused(rows, "no year", "date=2021")
    days = pd.date_range("2020-09-01", periods=6, freq="MS") + pd.Timedelta(days=14)
    assert_table(read(rows, date=2020), days=days.date, note="into 2021")
    assert_table(read([["Season 2020-2021"], *rows]), days=days.date)
    assert_refused([["TL", "Apr", "Aug", "Dec", "Feb", "Jan", "Jul"], *BODY], "not in order", date=2021)


def test_raised_counts_that_look_like_dates_are_counts():
    counts = COUNTS * 1000 + 25_000
    assert_table(
        read([WIDE[0], *([x, *row] for x, row in zip(LENGTHS, counts.tolist(), strict=True))]), counts=counts
    )


def test_lengths_from_one_are_not_row_numbers():
    numbered = [[n + 1, *row[1:]] for n, row in enumerate(BODY)]
    assert_table(read([WIDE[0], *numbered]), lengths=range(1, 11))
    assert_table(read([["date", *range(1, 11)], *ACROSS[1:]]), lengths=range(1, 11))
    assert_refused([["", *DAYS], *numbered], "length=")
    assert_table(read([["", *DAYS], *numbered], length="column A"), lengths=range(1, 11))


REFUSED = {
    "text count": (changed(WIDE, 3, 2, "l9"), "'l9'", "row 4, column C"),
    "negative count": (changed(LONG, 3, 2, -8), "'-8'", "row 4, column C ('count')"),
    "infinite count": (changed(WIDE, 3, 2, "1e999"), "row 4, column C"),
    "spreadsheet error": (changed(WIDE, 3, 2, "#REF!"), "#REF!"),
    **{
        f"length in row {n}": (changed(WIDE, n, 0, "1O.5"), "'1O.5'", f"row {n + 1}, column A")
        for n in (1, 5, 10)
    },
    **{
        f"word for length in row {n}": (changed(WIDE, n, 0, "abc"), "'abc'", f"row {n + 1}")
        for n in (1, 5, 10)
    },
    **{f"blank length in row {n}": (changed(WIDE, n, 0, ""), f"row {n + 1}, column A") for n in (1, 5, 10)},
    **{f"date in column {n}": (changed(WIDE, 0, n, "2021-O2-15"), "2021-O2-15") for n in (1, 3, 6)},
    **{f"word for date in column {n}": (changed(WIDE, 0, n, "Decmber"), "Decmber") for n in (1, 3, 6)},
    **{f"blank date in column {n}": (changed(WIDE, 0, n, ""), "row 1, column") for n in (1, 3, 6)},
    **{f"class in column {n}": (changed(ACROSS, 0, n, "l2.5"), "l2.5") for n in (1, 3, 10)},
    **{f"blank class in column {n}": (changed(ACROSS, 0, n, ""), "row 1, column") for n in (1, 3, 10)},
    **{
        f"animal in row {n}": (changed(FISH, n, 1, "abc"), "'abc'", f"row {n + 1}, column B")
        for n in (1, 50, 274)
    },
    **{
        f"animal's date in row {n}": (changed(FISH, n, 0, "soon"), "'soon'", f"row {n + 1}")
        for n in (1, 50, 274)
    },
    **{
        f"list in row {n}": (changed([DAYS, *RAGGED], n, 1, "abc"), "'abc'", f"row {n + 1}")
        for n in (1, 20, 51)
    },
    "no such day": (changed(WIDE, 0, 1, "2021-02-30"), "2021-02-30", "row 1, column B"),
    "no such month": (
        [["year", "month", "length"], [2021, 2, 10], [2021, 13, 11], [2021, 3, 11]],
        "'13'",
        "column B",
    ),
    "negative length": (changed(FISH, 5, 1, -12), "'-12'", "row 6"),
    "zero length": (changed(FISH, 5, 1, 0), "'0'", "row 6"),
    "range turned into a date": (changed(WIDE, 1, 0, "10-Nov"), "10-Nov", "range"),
    "counts without lengths": ([row[1:] for row in WIDE], "'0'"),
    "no header": (ANIMALS, "header"),
    "no header, wide": (BODY, "header"),
    "header only": (WIDE[:1], "only one row"),
    "no lengths": ([["date", "weight"], *ANIMALS], "length="),
    "no animals": ([WIDE[0], *([x, *[0] * 6] for x in LENGTHS)], "no animals"),
    "samples without dates": ([["length", *"ABCDEF"], *BODY], "date="),
    "counts or haul numbers": (
        [["date", "No", "length"], *([d, 1 + n // 20, x] for n, (d, x) in enumerate(ANIMALS))],
        "count=False",
    ),
    "two unnamed counts": (
        [["date", "length", "raw", "raised"], *([*row, row[2] * 3] for row in TALLY)],
        "count=",
    ),
    "percentages beside": ([[*row, "", *row[1:]] for row in WIDE], "start again"),
    "second table beside": ([[*row, "", row[0], *row[1:]] for row in WIDE], "column I"),
    "percentages beneath": ([*WIDE, [], *WIDE], "where="),
    "percentages beneath, no header": ([*WIDE, ["Total", *TOTALS], [], ["Percent"], *BODY], "row 15"),
    "a list and its copy": ([[*row, "", *row] for row in FISH], "column D", "where="),
    "two columns of one name": ([[*row, row[1]] for row in FISH], "same name", "length='length'"),
    "mixed units": ([["date", "length", "unit"], [DAYS[0], 10.2, "cm"], [DAYS[0], 104, "mm"]], "cm, mm"),
    "decimal commas unquoted": (
        "date,length,sex\n2021-02-15,10,5,M\n2021-02-15,11,5,F\n",
        "Row 2",
        "decimal comma",
    ),
    "a cell dropped": (as_csv(WIDE).replace("19,9,1", "19,1"), "Row 4", "6 cells"),
    "a cell added": (as_csv(WIDE).replace("19,9,1", "19,9,9,1"), "Row 4", "8 cells"),
    "blanks between spaces": (as_csv(changed(WIDE, 3, 2, ""), "|").replace("|", " "), "Row 4", "CSV"),
    "open quote": (as_csv(FISH).replace("12.5", '"12.5', 1), "quote"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_refusals_name_the_cause(kind):
    assert_refused(*REFUSED[kind])


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ([*WIDE, ["Total", 48, *TOTALS[1:]]], "not the sums"),
        ([*FISH, ["", 12.5]], "no date: row 276"),
        ([*FISH, [DAYS[0], ""]], "no length: row 276"),
        ([*LONG, [DAYS[0], 12.5, ""]], "no count"),
        ([["date", "TL", "SL"], *([*row, 8] for row in ANIMALS)], "not 'SL'"),
        ([WIDE[0], *BODY, [10.5, *[0] * 6]], "repeats"),
    ],
)
def test_doubts_are_noted(rows, note):
    assert_table(read(rows), note=note)


@pytest.mark.parametrize(
    "rows",
    [
        [["length", "count"], *(row[:2] for row in BODY[:9])],
        [["length"], *([length] for length in LISTS[0])],
        [["", *LENGTHS[:9]], ["n", *COUNTS[:9, 0]]],
    ],
)
@pytest.mark.parametrize(
    "date", ["2021-02-15", "15/2/2021", DAYS[0], np.datetime64(DAYS[0]), pd.Timestamp(DAYS[0])]
)
def test_one_sample_takes_a_date(rows, date):
    assert_refused(rows, "date=", "mortality")
    assert_table(read(rows, date=date), LENGTHS[:9], DAYS[:1], COUNTS[:9, :1])


def test_a_table_may_have_no_date():
    lfq = read([["length", "count"], *(row[:2] for row in BODY)], date=False)
    assert lfq.undated and lfq.counts.sum() == 47 and "2000" not in repr(lfq)
    assert not read(WIDE).undated


def test_columns_can_be_named():
    rows = [["c", "b", "a", "x", "y"], *([d.day, d.month, d.year, length, n] for d, length, n in TALLY)]
    assert_table(read(rows, date=["a", "b", "c"], length="X", count="y"))
    assert read(LONG, count=False).counts.sum() == len(TALLY)
    assert_refused(LONG, "'TL'", "'length'", length="TL")
    assert_refused(LONG, "'when'", "'date'", date="when")
    assert_refused(WIDE, "own dates", date="2021-06-01")


@pytest.mark.parametrize(
    ("rows", "unit"),
    [
        ([["date", "length_mm"], *ANIMALS], "mm"),
        ([["Lengths in centimetres"], *WIDE], "cm"),
        ([["Mesh 40 mm"], *WIDE], None),
        ([["date", "length", "unit"], *([*row, "cm"] for row in ANIMALS)], "cm"),
        ([["dd", "mm", "yy", "L"], *([d.day, d.month, 21, length] for d, length in ANIMALS)], None),
        *(
            (SAME[kind], "cm")
            for kind in (
                "unit row",
                "merged title",
                "animals, units in cells",
                "animals, unit row and mean",
                "animals, header of two rows",
                "across, ranges",
                "across, merged title",
                "lists, title and unit",
            )
        ),
    ],
)
def test_units(rows, unit):
    assert read(rows).unit == unit
