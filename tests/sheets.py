"""One known table, and ways to write it down."""

import csv
import datetime
import io
import zipfile
from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest

import lfanb

LENGTHS = [10.5 + n for n in range(10)]
DAYS = [
    datetime.date(2021, month, day) for month, day in [(2, 15), (4, 14), (6, 16), (8, 13), (10, 18), (12, 15)]
]
MID_MONTHS = [day.replace(day=15) for day in DAYS]
COUNTS = np.array(
    [
        [3, 11, 19, 8, 2, 0, 1, 2, 1, 0],
        [0, 2, 9, 21, 12, 3, 0, 1, 2, 1],
        [0, 0, 1, 7, 18, 14, 4, 0, 1, 1],
        [0, 0, 0, 1, 6, 17, 13, 5, 1, 0],
        [0, 0, 0, 0, 2, 8, 16, 12, 4, 1],
        [1, 4, 2, 0, 0, 3, 9, 15, 8, 2],
    ]
).T
BODY = [[length, *row] for length, row in zip(LENGTHS, COUNTS.tolist(), strict=True)]
WIDE = [["length", *DAYS], *BODY]
SAMPLES = list(zip(DAYS, COUNTS.T.tolist(), strict=True))
TALLY = [(day, length, n) for day, counts in SAMPLES for length, n in zip(LENGTHS, counts, strict=True) if n]
ANIMALS = [(day, length) for day, length, n in TALLY for _ in range(n)]
LISTS = [np.repeat(LENGTHS, counts).tolist() for _, counts in SAMPLES]


def as_csv(rows, separator=",", **options):
    """Rows as a spreadsheet saves them: all of one width."""
    rows, text = [list(row) for row in rows], io.StringIO()
    width = max(map(len, rows))
    csv.writer(text, delimiter=separator, **options).writerows(
        row + [""] * (width - len(row)) for row in rows
    )
    return text.getvalue()


def as_workbook(sheets, engine="openpyxl"):
    file = io.BytesIO()
    if engine == "xlwt":
        import xlwt

        book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, *[dated] * isinstance(cell, datetime.date))
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine=engine) as writer:
            for name, rows in sheets.items():
                pd.DataFrame(list(zip_longest(*rows)), dtype=object).T.to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return io.BytesIO(file.getvalue())


def rezipped(file, member, old, new):
    packed = io.BytesIO()
    with zipfile.ZipFile(file) as archive, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in archive.namelist():
            copy.writestr(
                name, archive.read(name).replace(old, new, 1) if name == member else archive.read(name)
            )
    return packed.getvalue()


def as_source(table):
    if isinstance(table, list):
        table = as_csv(table)
    return (
        io.StringIO(table)
        if isinstance(table, str)
        else io.BytesIO(table)
        if isinstance(table, bytes)
        else table
    )


def read(table, **options):
    """Reads rows, text, bytes or any source."""
    return lfanb.read(as_source(table), **options)


def changed(rows, row, column, value):
    rows = [list(cells) for cells in rows]
    rows[row][column] = value
    return rows


def assert_table(lfq, lengths=LENGTHS, days=DAYS, counts=COUNTS, note=""):
    np.testing.assert_allclose(lfq.lengths, lengths)
    assert lfq.dates.tolist() == list(days)
    np.testing.assert_allclose(lfq.counts, counts)
    assert note in " ".join(lfq.notes)


def assert_refused(table, *phrases, **options):
    with pytest.raises(lfanb.InputError) as refusal:
        read(table, **options)
    assert all(phrase in str(refusal.value) for phrase in phrases), refusal.value


def assert_warned(lfq, *phrases):
    assert any(all(phrase in warning for phrase in phrases) for warning in lfq.warnings), lfq
