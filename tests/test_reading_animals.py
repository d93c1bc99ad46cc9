"""Ages, tags and published curves as users save them."""

import datetime
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

import lfanb
from lfanb import InputError, read_ages, read_tags
from lfanb.analysis.sources import read_sources


def text(lines):
    return io.StringIO(lines.replace("|", "\n"))


@pytest.mark.parametrize(
    "table",
    [
        "age,length|1,20.5|2,31|4,44",
        "Otoliths, 2021||Fish no,Total length,Age (years)|1,20.5,1|2,31,2|3,44,4|Mean,31.8,2.3",
        "Talla;Edad;Peso|20,5;1+;80|31;2+;310|44;4+;900|50;;1200",
        "Longueur\tÂge|20,5\tI|31\tII|44\tIV",
        "age,length|years,cm|1,20.5|2,31|age,length|4,44|Read by the station",
        "age (months),length|12,20.5|24,31|48,44",
        "age_days,FL|365.25,20.5|730.5,31|1461,44",
        "Age reader 1,Age reader 2,Final age,Length|1,2,1,20.5|3,2,2,31|4,4,4,44",
        "Age,Length at age|1,20.5|2,31|4,44",
        "rings,otolith length,length|1,3.1,20.5|2,4.0,31|4,5.2,44|-9,5.0,41",
        "age,length|1,20-21|2,30-32|4,43-45|8+,60",
        "No,age,age method,TL|1,1,otolith,20.5|2,2,otolith,31|3,4,scale,44",
    ],
)
def test_lists_of_ages_read_alike(table):
    ages = read_ages(text(table))
    assert ages.to_frame().to_dict("list") == {"age": [1, 2, 4], "length": [20.5, 31, 44], "count": [1, 1, 1]}
    assert not ages.warnings


@pytest.mark.parametrize(
    "table",
    ["length,1,2,3|20,4,,|30,1,5,0|40,0,1,2", "length,age,n|20,1,4|30,1,1|30,2,5|40,2,1|40,3,2|40,1,0"],
)
def test_an_age_length_key(table):
    assert read_ages(text(table)).to_frame().values.tolist() == [
        [1, 20, 4],
        [1, 30, 1],
        [2, 30, 5],
        [2, 40, 1],
        [3, 40, 2],
    ]


def test_whole_years_take_the_time_since_the_birthday():
    table = pd.DataFrame({"date": ["2021-04-02", "2021-10-01"], "age": [1, 1], "length": [20, 26]})
    assert read_ages(table).age == pytest.approx([1.25, 1.75], abs=0.005)
    assert read_ages(table, birthday="07-02").age == pytest.approx([1.75, 1.25], abs=0.005)
    assert read_ages(table, date=False).whole_years
    assert read_ages(table.assign(age=[1.1, 1.6])).age.tolist() == [1.1, 1.6]
    assert read_ages(text("year,month,age,length|2021,Jul,1,20|2021,1,2,25")).age * 24 == pytest.approx(
        [37, 49]
    )


def test_a_workbook_with_lengths_ages_and_tags_on_their_own_sheets(tmp_path):
    book, day = Workbook(), datetime.datetime
    sheets = {
        "Lengths": [["date", "length"], [day(2021, 1, 5), 30]],
        "Otoliths": [["sex", "age", "FL (cm)"], ["F", 2.5, 31], ["M", 2.5, 28]],
        "Tagging": [
            [None, "Release", None, "Recapture"],
            ["Tag", "Date", "Length", "Date", "Length"],
            ["A1", day(2020, 1, 1), 30, day(2020, 7, 2), 36],
        ],
    }
    for name, rows in sheets.items():
        for row in (sheet := book.create_sheet(name)) and rows:
            sheet.append(row)
    book.save(path := tmp_path / "study.xlsx")
    females = read_ages(path, where={"sex": "f"})
    assert (females.length.tolist(), females.unit) == ([31], "cm")
    assert any("pooled" in note for note in read_ages(path).notes)
    assert read_tags(path).to_frame().values.tolist() == [[30, 0.5, 6]]


def test_a_rival_column_is_named_and_can_be_chosen():
    table = pd.DataFrame({"age": [1, 2], "fork length": [19, 29], "total length": [21, 32]})
    assert "'total length': length= chooses" in read_ages(table).warnings[0]
    chosen = read_ages(table, length="total length")
    assert chosen.length.tolist() == [21, 32] and not chosen.warnings


@pytest.mark.parametrize(
    "table",
    [
        "length,years,increment|30,0.5,6|41,1,-0.5",
        "lenRel,lenRec,liberty|30,36,0.5|41,40.5,1",
        "T1,T2,L1,L2|1.25,1.75,30,36|2,3,41,40.5",
        "release_length,recapture_length,days_at_liberty|30,36,182.625|41,40.5,365.25|35,,",
        "len_release,date_release,len_recap,date_recap|30,2020-01-01,36,2020-07-02|41,2021-01-01,40.5,2022-01-01",
        "Fecha marcado;Talla marcado;Fecha recaptura;Talla recaptura|"
        "15/01/2020;30;16/07/2020;36|15/01/2021;41;15/01/2022;40,5",
        "TL at tagging,Growth,Months at large,Weight at tagging|30,6,6,300|41,-0.5,12,800",
        "Tag,Date,Length|b,2022-01-01,40.5|a,2020-01-01,30|a,2020-03-01,32|c,2020-01-01,28|b,2021-01-01,41|a,2020-07-02,36",
        "release year,length,years,increment|2020,30,0.5,6|2021,41,1,-0.5",
    ],
)
def test_tables_of_tags_read_alike(table):
    tags = read_tags(text(table))
    assert tags.to_frame().to_numpy() == pytest.approx(np.array([[30, 0.5, 6], [41, 1, -0.5]]))
    assert not tags.warnings


def test_a_year_of_release_is_no_date_for_seasons():
    assert read_tags(text("release year,length,years,increment|2020,30,0.5,6|2021,41,1,3")).time is None


def test_columns_of_tags_can_be_named():
    tags = read_tags(text("a,b,c|30,36,0.5"), length="a", recapture_length="b", years="c")
    assert tags.to_frame().values.tolist() == [[30, 0.5, 6]]


@pytest.mark.parametrize(
    ("read", "table", "says"),
    [
        (read_ages, "age,length|1,20|-2,31", "'-2' in row 3, column A .* negative"),
        (read_ages, "age,length|1,20|2,3l", "'3l' in row 3, column B .* not a length"),
        (read_ages, "age,length|1,20|2,-31", "row 3.* negative"),
        (read_ages, "age,length|1,20|2,inf", "row 3.* not a length"),
        (read_ages, "age,length|310,20|420,31", r"row 2.*age \(days\)"),
        (read_ages, "date,age,length|2021-01-05,1,20|2021-02-30,2,31", "row 3.* not a date"),
        (read_ages, "length,weight|20,80", "No table has a column of ages.*'length', 'weight'"),
        (read_ages, "age,length", "empty"),
        (read_ages, "age,length|1,|,20", "Every row is without"),
        (read_ages, "length,1,2,3|20,1,0,0|30,0.2,0.8,0", "not shares"),
        (read_tags, "length,years,increment|30,1,5|30,-0.5,6", "row 3.*recapture before the release"),
        (
            read_tags,
            "L1,L2,date1,date2|30,36,2021-05-01,2021-02-01",
            "'2021-02-01' in row 2.*before the release",
        ),
        (read_tags, "length,years,increment|30,210,6", "row 2.*'days'"),
        (read_tags, "L1 (cm),L2 (mm),years|30,360,1", "different units"),
        (read_tags, "L1,L2,years|30,360,1", "different units"),
        (read_tags, "length,increment|30,6", "time at liberty"),
        (read_tags, "tag,date,length|a,2021-01-01,30|b,2021-05-01,33", "caught twice"),
    ],
)
def test_bad_tables_name_the_row_or_the_cause(read, table, says):
    with pytest.raises(InputError, match=says):
        read(text(table))


@given(
    st.lists(st.tuples(st.integers(1, 3000), st.integers(10, 2000)), min_size=1, max_size=12),
    st.sampled_from([(",", "."), (";", ","), ("\t", ",")]),
    st.permutations(["age", "length", "weight (g)", "station"]),
)
def test_any_saved_list_reads_as_its_frame(animals, marks, order):
    table = pd.DataFrame(animals, columns=["age", "length"]) / [100, 10]
    saved = table.assign(**{"weight (g)": 12.5, "station": "A"})[list(order)].to_csv(
        sep=marks[0], decimal=marks[1], index=False
    )
    pd.testing.assert_frame_equal(read_ages(io.StringIO(saved)).to_frame()[["age", "length"]], table)


@pytest.fixture(scope="module")
def lfq():
    return lfanb.simulate(lfanb.Growth(60, 0.4), months=1)


@pytest.mark.parametrize(
    "prior",
    [
        [(60, 0.4), (55, 0.5)],
        [lfanb.Growth(60, 0.4), {"Linf": 55, "K": 0.5}],
        np.array([[60, 0.4], [55, 0.5]]),
        {"linf": [60, 55], "k": [0.4, 0.5]},
        pd.DataFrame({"linf": [60, 55], "k": [0.4, 0.5]}),
        text("Locality;L∞ (cm);K (1/y);to|Bahia;60;0,4;-0,1|Ceará;55;0,5;|Pará;;;"),
    ],
)
def test_published_curves_in_any_form(lfq, prior):
    assert read_sources(lfq, None, None, prior).prior.to_frame().values.tolist() == [[60, 0.4], [55, 0.5]]


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"ages": {"age": [1, 4], "length (mm)": [200, 480]}}, "unit of ages= is mm, but .* is cm"),
        ({"ages": {"age": [1, 4], "length": [200, 480]}}, "ages= .* another unit"),
        ({"ages": {"age": [1, 2, 4], "length": [2.0, 3.3, 4.8]}}, "ages= .* another unit"),
        ({"tags": {"length": [300], "years": [1], "increment": [90]}}, "tags= .* another unit"),
        ({"prior": (600, 0.4)}, "prior= .* another unit"),
        ({"prior": [(60, 0.4), (61, 0.4), (58, 0.4), (600, 0.4)]}, "prior= .* another unit"),
        ({"prior": (0.4, 60)}, "K of prior must be at most"),
        ({"prior": [(60, 0.4), "big"]}, "curve 2 of prior must be"),
        ({"prior": []}, "no curve"),
        ({"prior": 60}, "prior must be a Growth"),
        ({"ages": {"age": [1, -4], "length": [20, 48]}}, "given as ages=: '-4' in row 1"),
        ({"ages": "no such file.csv"}, "ages=: There is no file"),
        ({"prior": (60, 0.4), "growth": lfanb.Growth(60, 0.4)}, "growth= settles"),
    ],
)
def test_analyse_refuses_bad_evidence(lfq, given, says):
    with pytest.raises(InputError, match=says):
        lfanb.analyse(lfq, **given)


def test_an_age_column_among_the_lengths_is_offered():
    rows = "|".join(f"2021-0{1 + n % 3}-15,{20 + n},{n // 8 if n % 4 == 0 else ''}" for n in range(24))
    assert any(
        "'Age'" in note and "ages=" in note for note in lfanb.read(text(f"date,length,Age|{rows}")).notes
    )
    assert read_ages(text(f"date,length,Age|{rows}")).count.sum() == 6
