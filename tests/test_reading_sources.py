"""Formats, encodings, data frames, groups, limits and export."""

import csv
import gzip
import io
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from sheets import (
    ANIMALS,
    BODY,
    COUNTS,
    DAYS,
    LENGTHS,
    TALLY,
    WIDE,
    as_csv,
    as_source,
    as_workbook,
    assert_refused,
    assert_table,
    changed,
    read,
    rezipped,
)

import lfanb
from lfanb.reading import sources, workbooks
from lfanb.reading.preview import preview
from lfanb.reading.reading import read_each

FIXTURES = Path(__file__).parent / "fixtures"
SEXED = [
    ["Date", "Sex", "Site", "TL"],
    *([day, "FM"[n % 2], 1 + n % 3, x] for n, (day, x) in enumerate(ANIMALS)),
]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_encodings(encoding):
    rows = [
        ["Año", "Mes", "Día", "Estación", "Talla"],
        *([d.year, d.month, d.day, "Chañaral", x] for d, x in ANIMALS),
    ]
    assert_table(read(as_csv(rows, ";").encode(encoding), where={"Estación": "Chañaral"}))


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + as_csv(WIDE, ";"),
        "# exported, unchecked; see notes\n" + as_csv(WIDE),
        as_csv(WIDE).replace(",", ", "),
        as_csv(WIDE).replace(",", "    ").replace("length", "length (cm)"),
        as_csv(WIDE).replace("\r\n", "\r\r\n") + "\x1a",
        as_csv(WIDE).replace("\r\n", ",\n"),
        as_csv([["Length\n(cm)", *DAYS], *BODY], quoting=csv.QUOTE_ALL),
        as_csv([WIDE[0], *([f'="{cell}"' for cell in row] for row in BODY)]),
        as_csv([WIDE[0], *([cell or "" for cell in row] for row in BODY)]).replace(",,,\r", "\r"),
        "\n".join(['"date" "length"', *(f'"{n + 1}" {day} {x}' for n, (day, x) in enumerate(ANIMALS))]),
        "\n".join("\t".join(map(str, row)) for row in [DAYS, *BODY]),
        as_csv([["date", "length", "note"], *([*row, "a; b; c\nd"] for row in ANIMALS)]),
    ],
)
def test_text_dialects(text):
    assert_table(read(text))


def test_one_column_with_decimal_commas():
    assert read("length\n10,5\n11,5\n11,7\n", date=2021, width=1).counts.tolist() == [[1], [2]]


def test_paths_and_file_objects(tmp_path):
    path = tmp_path / "=catch <b>.xls"
    path.write_bytes(gzip.compress(as_csv(WIDE).encode()))
    with path.open("rb") as file:
        for source in (path, str(path), file):
            lfq = lfanb.read(source)
            assert_table(lfq)
            assert (
                lfq.name == "=catch <b>"
                and "<b>:" not in lfq._repr_html_()
                and "&lt;b&gt;" in lfq._repr_html_()
            )
    assert_refused(tmp_path / "none.csv", "no file", "none.csv")
    assert_refused(tmp_path, "Cannot open")


@pytest.mark.parametrize("engine", ["openpyxl", "odf", "xlwt"])
def test_workbooks(engine):
    sheets = {"Read me": [["Sardine survey"]], "Data": [["Title"], [], *WIDE], "Males": [WIDE[0], *BODY[:3]]}
    assert_table(read(as_workbook(sheets, engine)), note="not 'Read me', 'Males'")
    for sheet in ("males", 2):
        assert read(as_workbook(sheets, engine), sheet=sheet).counts.sum() == COUNTS[:3].sum()
    assert_refused(as_workbook(sheets, engine), "'Data'", sheet="Females")
    assert_refused(as_workbook({"Data": changed(WIDE, 2, 3, True)}, engine), "'TRUE'", "row 3, column D")


def test_a_bad_cell_does_not_send_the_reader_to_another_sheet():
    assert_refused(as_workbook({"A": changed(WIDE, 2, 2, "x"), "B": WIDE}), "sheet 'A', row 3")


@pytest.mark.parametrize("cell", ["#DIV/0!", "=B2*2"])
def test_errors_and_uncalculated_formulas_are_not_zeros(cell):
    assert_refused(as_workbook({"Data": changed(WIDE, 3, 2, cell)}), cell, "row 4, column C")


def test_sheets_can_be_joined_or_be_groups():
    by_date = {str(day): [["TL"], *([x] for d, x in ANIMALS if d == day)] for day in DAYS}
    assert_table(read(as_workbook(by_date), sheet=list(by_date)))
    groups = lfanb.read_groups(as_workbook({"Notes": [["none"]], "F": WIDE, "M": WIDE[:4]}), "sheet")
    assert list(groups) == ["F", "M"]
    assert_table(groups["F"])


def test_frames():
    fish = pd.DataFrame(ANIMALS, columns=["date", "length"])
    timed = fish.assign(date=pd.to_datetime(fish["date"]).dt.tz_localize("Asia/Tokyo"))
    wide = pd.DataFrame(COUNTS, index=LENGTHS, columns=pd.to_datetime(DAYS))
    months = pd.MultiIndex.from_tuples(
        [(day.year, day.month, day.day) for day in DAYS], names=["year", "month", "day"]
    )
    frames = [
        fish,
        timed,
        timed.set_index("date"),
        fish.sample(frac=1, random_state=0).convert_dtypes(),
        fish.astype({"length": "float32", "date": "category"}),
        fish.value_counts(),
        fish.assign(length=pd.cut(fish["length"], range(10, 21), right=False), extra=[[1]] * len(fish)),
        wide,
        wide.T,
        wide.where(wide > 0).astype("Int64"),
        wide.reset_index(),
        wide.set_axis(months, axis=1),
        pd.crosstab(fish["length"], fish["date"], margins=True),
        pd.crosstab(fish["date"], fish["length"], margins=True),
        pd.read_csv(as_source([["Title"], *WIDE])),
        pd.read_csv(as_source(WIDE), header=None),
        pl.DataFrame(ANIMALS, schema=["date", "length"], orient="row"),
        pl.read_csv(as_csv(WIDE).encode()).lazy(),
    ]
    for frame in frames:
        assert_table(lfanb.read(frame))
    assert_refused(
        fish.assign(length=fish["length"].where(fish.index != 7, -1)), "'-1' in row 7, column 'length'"
    )


def test_r_objects(monkeypatch):
    assert_table(lfanb.read(FIXTURES / "lfq.rds"))
    for name in ("fish", "timed", "lfq"):
        assert_table(lfanb.read(FIXTURES / "workspace.RData", sheet=name))
    assert list(lfanb.read_groups(FIXTURES / "workspace.RData", "sex")) == ["F", "M"]
    monkeypatch.setitem(sys.modules, "rdata", None)
    assert_refused(FIXTURES / "lfq.rds", "pip install rdata")


def test_groups_add_up_to_the_pooled_data():
    assert_table(read(SEXED), note="Pooled over 'Sex' ('F', 'M')")
    groups = lfanb.read_groups(as_source(changed(SEXED, 1, 1, " f")), "sex", name="Sardine")
    assert [lfq.name for lfq in groups.values()] == ["Sardine, F", "Sardine, M"]
    assert not any("Pooled over 'Sex'" in note for note in groups["F"].notes)
    assert (groups["F"].to_frame().add(groups["M"].to_frame(), fill_value=0).to_numpy() == COUNTS).all()
    assert groups["F"].to_frame().equals(read(SEXED, where={"sex": "f"}).to_frame())
    pairs = lfanb.read_groups(as_source(SEXED), ["Sex", "Site"], where={"site": [1, "2.0"]})
    assert list(pairs) == [("F", "1"), ("F", "2"), ("M", "1"), ("M", "2")]
    assert sum(lfq.counts.sum() for lfq in pairs.values()) == sum(row[2] in (1, 2) for row in SEXED[1:])
    assert_refused(SEXED, "'F', 'M'", where={"sex": "female"})
    assert_refused(SEXED, "'Sex'", where={"gear": "net"})


@pytest.mark.parametrize(
    ("rows", "by"),
    [
        (
            [["sex", *WIDE[0]], *([sex if row is BODY[0] else "", *row] for sex in "FM" for row in BODY)],
            "sex",
        ),
        ([["", "F", *[""] * 5, "M"], ["TL", *DAYS, *DAYS], *([*row, *row[1:]] for row in BODY)], "sex"),
        ([["date", "TL", "No. F", "No. M"], *([*row, row[2]] for row in TALLY)], "sex"),
        ([["F"], *WIDE, [], ["M"], *WIDE], "table"),
    ],
)
def test_groups_in_other_layouts(rows, by):
    groups = lfanb.read_groups(as_source(rows), by)
    assert list(groups) == ["F", "M"]
    for lfq in groups.values():
        assert_table(lfq)


def test_unsexed_animals_do_not_take_the_sex_above():
    rows = [
        SEXED[0],
        *([day, sex if n % 40 < 3 else "", site, x] for n, (day, sex, site, x) in enumerate(SEXED[1:])),
    ]
    assert lfanb.read_groups(as_source(rows), "sex")["(blank)"].counts.sum() == 274 - 21


def test_a_small_group_is_read_like_the_rest():
    rows = [
        ["date", "sex", "length", "n"],
        *([f"{d:%d/%m/%Y}", "F", x, n] for d, x, n in TALLY),
        ["03/02/2021", "M", 10.5, 1],
        ["03/02/2021", "M", 14.5, 2],
    ]
    assert_table(
        read(rows, where={"sex": "M"}), LENGTHS[:5], [DAYS[0].replace(day=3)], [[1], [0], [0], [0], [2]]
    )


def test_one_bad_group_need_not_stop_the_others():
    rows = changed(SEXED, 2, 3, "l2")
    groups = read_each(as_source(rows), "sex")
    assert groups["F"].counts.sum() == 137 and "'l2' in row 3" in str(groups["M"])
    with pytest.raises(lfanb.InputError, match="group 'M'"):
        lfanb.read_groups(as_source(rows), "sex")


def test_yearly_surveys(shared):
    path = shared / "data" / "anglerfish.csv"
    groups = lfanb.read_groups(path, by="survey")
    for survey, rows in pd.read_csv(path).groupby("survey"):
        truth = rows.pivot_table("count", "length", "year", "sum", fill_value=0)
        assert groups[survey].name == f"anglerfish, {survey}" and groups[survey].width == 1
        np.testing.assert_allclose(groups[survey].to_frame().loc[truth.index], truth)


def test_preview_shows_what_read_refuses():
    rows = changed(SEXED, 0, 3, "measured")
    book = {"Data": [["Title"], *rows], "Empty": [[""]]}
    assert_refused(as_workbook(book), "length=")
    look = preview(as_workbook(book), rows=2)
    assert (look.sheets, look.sheet, look.columns) == (("Data", "Empty"), "Data", tuple(rows[0]))
    assert look.rows.to_numpy().tolist() == [
        ["2021-02-15", "F", "1", "10.5"],
        ["2021-02-15", "M", "2", "10.5"],
    ]
    assert look.groups == preview(as_source(SEXED)).groups == {"Sex": ("F", "M"), "Site": ("1", "2", "3")}
    assert preview(as_workbook(book), sheet="Empty").columns == ()
    assert_table(read(as_workbook(book), length="measured"))


def test_export_reads_back(tmp_path, females):
    for lfq in (females, females.correct(np.linspace(0.1, 1, 40))):
        back = lfanb.read(lfq.to_csv(tmp_path / "wide.csv"))
        assert_table(back, lfq.lengths, lfq.dates.tolist(), lfq.counts)
        assert back.unit == "mm"
    text = read(WIDE, name="=1+1", unit='",=1+1').to_csv(tmp_path / "wide.csv").read_text()
    header, first, *_ = csv.reader(io.StringIO(text))
    assert header == ['length (",=1+1)', *map(str, DAYS)] and first == ["10.5", "3", "0", "0", "0", "0", "1"]


def test_limits(monkeypatch, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(sources.MAX_FILE_BYTES + 1)
    assert_refused(tmp_path / "huge.csv", "300 MB")
    assert_refused("," * 20_000 + "\n1,2\n", "16,384 columns")
    days = np.datetime64("1980-01-01") + np.arange(10_001)
    assert_refused(pd.DataFrame({"date": days, "length": 10.5}), "10,000")
    book, far = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(far)
    assert_refused(far.getvalue(), "1,048,576 rows")
    repeated = b'<table:table-row table:number-rows-repeated="900000000">'
    assert_refused(
        rezipped(as_workbook({"Data": WIDE}, "odf"), "content.xml", b"<table:table-row>", repeated), "limits"
    )
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    assert_refused(as_workbook({"Data": WIDE}), "unpacks")
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 1000)
    assert_refused(gzip.compress(b"0" * 2000), "limit")


@pytest.mark.parametrize(
    "source",
    [
        b"",
        b"\n\n",
        b",,,\n",
        b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR",
        b"%PDF-1.7",
        b"<html><table>",
        b"PK\x03\x04",
        b"\xd0\xcf\x11\xe0",
        b"\x1f\x8b\x08",
        b"X\n\x00\x00\x00",
        None,
        3,
        {},
        pd.DataFrame(),
    ],
    ids=range(14),
)
def test_what_is_no_table_is_refused(source):
    assert_refused(source)


@pytest.mark.parametrize("value", [-1, float("nan"), "", [], [[]], {"a": {}}, object(), b"x", 1e300])
@pytest.mark.parametrize(
    "option",
    [
        "length",
        "date",
        "count",
        "width",
        "dayfirst",
        "sheet",
        "where",
        "lower_limits",
        "decimal",
        "sample_sizes",
    ],
)
def test_bad_arguments_are_refused(option, value):
    assert_refused(SEXED, **{option: value})
