"""Files as agencies and field teams save them, and twins of each in other words and orders."""

import datetime
import io
import json
import random
import tracemalloc
from itertools import zip_longest
from pathlib import Path

import openpyxl
import pytest
from sheets import (
    ANIMALS,
    BODY,
    COUNTS,
    DAYS,
    LENGTHS,
    MID_MONTHS,
    SAMPLES,
    TALLY,
    WIDE,
    as_workbook,
    assert_refused,
    assert_table,
    assert_warned,
    changed,
    read,
    rezipped,
)

import lfanb

FIXTURES = Path(__file__).parent / "fixtures"
FIELD = json.loads((FIXTURES / "field" / "expected.json").read_text())
del FIELD["_about"]
YEARS = [datetime.date(year, 7, 1) for year in range(2011, 2017)]
_rng = random.Random(0)
FISH = sorted(
    ((day, round(x + _rng.randint(-5, 4) / 10, 1)) for day, x in ANIMALS),
    key=lambda row: (row[0], _rng.random()),
)
BATCHES = [
    (day, round(x + _rng.randint(-5, 4) / 10, 1), size)
    for day, x, n in TALLY
    for size in [1] * (n % 6) + [1, 2, 3] * (n // 6)
]
BATCHES.sort(key=lambda row: (row[0], _rng.random()))


def in_each_order(rows):
    """The table as it is, with its columns reversed, and with them shuffled."""
    width = len(rows[0])
    orders = [range(width), range(width)[::-1], random.Random(1).sample(range(width), width)]
    return [[[row[column] for column in order] for row in rows] for order in orders]


def trip(day):
    return DAYS.index(day)


@pytest.mark.parametrize("name", FIELD)
def test_field_files(name):
    case, path = FIELD[name], FIXTURES / "field" / name
    if name == "season_headers.csv":
        return assert_refused(path, case["error"])
    lfq = lfanb.read(path, **case.get("arguments", {}))
    if name == "mixed_length_codes.csv":
        assert (lfq.edges[0], lfq.edges[-1], lfq.unit, lfq.counts.sum()) == (8, 22, "cm", 381)
        return assert_table(lfq, lfq.lengths, lfq.dates.tolist(), lfq.counts, note=case["error"])
    case = FIELD["number_at_length.csv"] | {"note": case["error"]} if "error" in case else case
    days = map(datetime.date.fromisoformat, case["dates"])
    assert_table(lfq, case["lengths"], days, case["counts"], case.get("note", ""))


@pytest.mark.parametrize(
    "header",
    [
        ["Date", "Total length (cm)", "Weight", "Intestine length (cm)"],
        ["DATE", "TOTALLENGTH", "WT", "GUTLENGTH"],
        ["Fecha", "Longitud total", "Peso", "Longitud del tubo digestivo"],
        ["Date", "Longueur totale", "Poids", "Longueur du cæcum"],
        ["Data", "Comprimento total", "Peso", "Comprimento padrão"],
        ["Tanggal", "Panjang total", "Berat", "Panjang baku"],
        ["Datum", "Gesamtlänge", "Gewicht", "Darmlänge"],
        ["date", "TL", "w", "SL"],
        ["date", "Long. total", "w", "Longitud ciego"],
    ],
)
def test_total_length_beside_another(header):
    for rows in in_each_order(
        [header, *([day, x, round(x**3 / 99, 1), round(x * 0.8, 1)] for day, x in FISH)]
    ):
        lfq = read(rows, width=1)
        assert_table(lfq)
        assert (
            lfq.length_type == "total"
            and lfq.roles[header[1]] == "length"
            and lfq.roles[header[3]] == "unused"
        )


@pytest.mark.parametrize(
    "header",
    [
        ["Date", "SweepLngt", "LngtClass", "HLNoAtLngt"],
        ["date", "groundgear_length", "length_class", "number_at_length"],
        ["DATE", "LEADERLENGTH", "LENGTHCLASS", "NUMBERATLENGTH"],
        ["Fecha", "LONGITUD_FINAL", "LONGITUD_EJEMPLAR", "NUMERO"],
        ["Fecha", "Longitud", "Talla", "Nº por talla"],
        ["Fecha", "Longitud de malleta", "Tamaño", "Peces"],
        ["Date", "Longueur des bras", "Classe de taille", "Nombre par taille"],
        ["Data", "Comprimento da rede", "Classe", "N por comprimento"],
        ["Tanggal", "Panjang tali", "Ukuran", "Ikan"],
        ["Dato", "Wirelengde Length", "Lengde", "Antall"],
    ],
)
def test_a_length_of_the_gear_or_place(header):
    for rows in in_each_order([header, *([day, 60 + trip(day) % 3 * 7.5, x, n] for day, x, n in TALLY)]):
        lfq = read(rows)
        assert_table(lfq)
        assert not lfq.warnings


@pytest.mark.parametrize("place", [("Latitud", "Longitud"), ("Lat", "Lon"), ("Lat", "Long")])
def test_longitud_is_a_length_beside_another_longitude(place):
    rows = [
        ["Fecha", *place, "Longitud", "N"],
        *([day, 8.1, 70 + trip(day) // 3, x, n] for day, x, n in TALLY),
    ]
    for table in in_each_order(rows):
        assert_table(read(table))


def test_a_longitude_for_each_haul():
    place = [round(70 + 9 * random.Random(n // 7).random(), 2) for n in range(len(FISH))]
    rows = [
        ["Fecha", "Longitud calado", "Longitud sardina"],
        *([d, at, x] for (d, x), at in zip(FISH, place, strict=True)),
    ]
    for table in in_each_order(rows):
        assert_table(read(table, width=1))


def test_lengths_under_an_unknown_name_do_not_lose_to_the_gear():
    rows = [["Date", "Bridge length", "Pituus"], *([day, 60 + trip(day), x] for day, x in ANIMALS)]
    assert_refused(rows, "'Bridge length' is the same throughout", "length='Pituus'")
    assert_table(read(rows, length="Pituus"))


@pytest.mark.parametrize(
    ("header", "written"),
    [
        (["Year", "Month", "Length", "N", "DateofCalculation"], 20230306),
        (["Año", "Mes", "Talla", "N", "Fecha de proceso"], "26/03/2023"),
        (["Année", "Mois", "Taille", "Nb", "Date de mise à jour"], "2023-03-06"),
        (["Tahun", "Bulan", "Panjang", "Jumlah", "Tanggal rekap"], "2021-12-30"),
        (["Jahr", "Monat", "Länge", "Anzahl", "Stand"], "26.03.2023"),
        (["Ano", "Mês", "Comprimento", "N", "Data"], "2023-03-06"),
    ],
)
def test_a_date_of_processing(header, written):
    for rows in in_each_order([header, *([day.year, day.month, x, n, written] for day, x, n in TALLY)]):
        assert_table(read(rows), days=MID_MONTHS, note=header[-1])


@pytest.mark.parametrize("name", ["Uploaded", "Fecha de digitación", "Date de dissection", "Tgl lab"])
def test_a_later_date_beside_the_date(name):
    rows = [["Date", "TL", name], *([day, x, day + datetime.timedelta(45)] for day, x in ANIMALS)]
    for table in in_each_order(rows):
        assert_table(lfq := read(table), note=name)
        assert not lfq.warnings


def test_a_clerical_date_alone_is_refused():
    rows = [["_submission_time", "TL"], *ANIMALS]
    assert_refused(rows, "date='_submission_time'")
    assert_table(read(rows, date="_submission_time"))


@pytest.mark.parametrize(
    "name", ["Fish", "Peces", "Poissons", "Peixes", "Ikan", "Pcs", "Antal", "Fish measured"]
)
def test_counts_beside_single_lengths(name):
    for rows in in_each_order([["Date", "Length", name], *BATCHES]):
        assert_table(read(rows, width=1))


def test_an_unknown_column_that_could_count_is_named():
    rows = [["Date", "Length", "Kpl"], *BATCHES]
    assert_warned(read(rows), "'Kpl'", "count=")
    assert_table(read(rows, width=1, count="Kpl"))
    assert not read(rows, count=False).warnings
    assert not read([["Date", "Length", "Ikä"], *([day, x, int(x / 3) - 2] for day, x in FISH)]).warnings


@pytest.mark.parametrize(("name", "labels"), [("CodTalla", "10"), ("Unité", ["cm", "mm"]), ("Papan", "AB")])
def test_a_code_for_the_unit(name, labels):
    rows = [["Date", name, "Talla", "N"]]
    rows += [[day, labels[k], x * 10**k, n] for day, x, n in TALLY for k in (0, 1)]
    for table in in_each_order(rows):
        assert_refused(table, name, "where=")
        assert_table(read(table, where={name: labels[0]}))


@pytest.mark.parametrize("code", [-9, "-9.00", -99, -999, -9999, 999, 9999, -1])
def test_codes_for_missing_values(code):
    shown = f"{float(code):g}"
    assert_table(read([["Date", "Talla", "N"], *TALLY, [DAYS[1], code, code]]), note=shown)
    assert_table(read([["Date", "TL"], *ANIMALS, *[[DAYS[1], code]] * 3]), note=shown)
    assert_table(read([WIDE[0], *([cell or code for cell in row] for row in BODY)]), note=shown)


@pytest.mark.parametrize("factor", [137.3, 41_999.7])
def test_raised_whole_numbers_are_no_more_evidence(factor):
    lfq = read([WIDE[0], *([x, *(round(n * factor) for n in row)] for x, *row in BODY)])
    assert_warned(lfq, "raised", "sample_sizes=")
    assert lfq.raised and lfq.sample_sizes == pytest.approx(COUNTS.sum(axis=0), rel=0.01)


def test_millions_with_a_few_small_counts_are_raised():
    rows = [WIDE[0], *([x, *(n * 40_001 + 1 for n in row)] for x, *row in BODY)]
    assert_warned(lfq := read(rows), "raised")
    assert lfq.sample_sizes == pytest.approx([1000] * 6) and lfq.counts.sum() > 1e7
    assert not read(rows, sample_sizes=300).warnings


@pytest.mark.parametrize("corner", ["", "row.names", "Vuosi"])
def test_years_down_the_side_without_a_name(corner):
    lfq = read(
        [
            [corner, *(f"X{x}" for x in LENGTHS)],
            *([day.year, *n] for day, (_, n) in zip(YEARS, SAMPLES, strict=True)),
        ]
    )
    assert_table(lfq, days=YEARS)


@pytest.mark.parametrize("form", ["#%Y", "# %Y", "X%Y", "yr%Y", "%Y*", "Año %Y"])
def test_marked_years(form):
    lfq = read([["Length", *(day.strftime(form) for day in YEARS)], *BODY])
    assert_table(lfq, days=YEARS)
    assert (lfq.sample_period, lfq.sample_span) == ("year", 1)


@pytest.mark.parametrize("form", ["X%Y-%d-%m", "%Y/%d/%m", "X%Y.%d.%m", "%Y%d%m"])
def test_year_day_month(form):
    assert_table(read([["Length", *(day.strftime(form) for day in DAYS)], *BODY]), note="year, day, month")
    assert_table(read([["Date", "TL"], *([day.strftime(form), x] for day, x in ANIMALS)]))


def test_one_bad_month_does_not_turn_all_the_dates():
    days = ["2021-01-02", "2021-02-03", "2021-03-02", "2021-14-04", "2021-05-03", "2021-06-01"]
    assert_refused([["Length", *days], *BODY], "'2021-14-04'")


THURSDAYS = [datetime.date.fromisocalendar(*day.isocalendar()[:2], 4) for day in DAYS]


@pytest.mark.parametrize(
    "form",
    ["%G-W%V", "%GW%V", "X%G.W%V", "W%V-%G", "Week %V, %G", "Semana %V de %G", "%G-S%V", "Minggu %V %G"],
)
def test_weeks(form):
    assert_table(lfq := read([["Length", *(day.strftime(form) for day in DAYS)], *BODY]), days=THURSDAYS)
    assert_table(read([["Week", "TL"], *([day.strftime(form), x] for day, x in ANIMALS)]), days=THURSDAYS)
    assert lfq.sample_period == "week"


@pytest.mark.parametrize(
    ("name", "form", "days"),
    [
        ("Week", "%V", THURSDAYS),
        ("Semaine", "%V", THURSDAYS),
        ("Day of year", "%j", DAYS),
        ("DOY", "%j", DAYS),
    ],
)
def test_parts_of_the_year_in_a_column(name, form, days):
    for rows in in_each_order([["Year", name, "TL"], *([2021, day.strftime(form), x] for day, x in ANIMALS)]):
        assert_table(read(rows), days=days)


@pytest.mark.parametrize(
    "names", [("Spring", "Autumn"), ("Verano", "Invierno"), ("Musim hujan", "Musim kemarau")]
)
def test_seasons_are_not_guessed(names):
    seasons = [f"{names[n % 2]} {2020 + n // 2}" for n in range(6)]
    assert_refused([["Length", *seasons], *BODY], "season")
    assert_refused([["Period", "TL"], *([seasons[trip(day)], x] for day, x in ANIMALS)], "season")
    rows = [
        ["Year", "Season", "TL"],
        *([2020 + trip(day) // 2, names[trip(day) % 2], x] for day, x in ANIMALS),
    ]
    assert_refused(rows, "season", "date='Year'")
    assert read(rows, date="Year").dates.size == 3


@pytest.mark.parametrize("label", ["19<", "19 <", "19≤", "19 & over", "más de 19", "19+"])
def test_open_classes(label):
    assert_table(read(changed(WIDE, 10, 0, label)), note="open class")


@pytest.mark.parametrize("mark", ['"', "〃", "do.", "idem", "-//-", "”", "sda"])
def test_ditto_marks(mark):
    rows = [["Date", "Site", "TL"]]
    rows += [
        [mark, mark, x] if ANIMALS[n - 1][0] == day else [day, "Reef", x]
        for n, (day, x) in enumerate(ANIMALS)
    ]
    for table in in_each_order(rows):
        typed = "\n".join(";".join(map(str, row)) for row in table)
        for source in (table, typed):
            assert_table(read(source, where={"Site": "Reef"}), note="Ditto")


def beside(*tables, gap=1):
    blanks = [[""] * len(table[0]) for table in tables]
    return [
        [cell for row, blank in zip(rows, blanks, strict=True) for cell in [*(row or blank), *[""] * gap]]
        for rows in zip_longest(*tables)
    ]


LIST, LONG = ["Date", "TL"], ["Fecha", "Talla", "N"]
SIDE_BY_SIDE = {
    "no gap": beside([LIST, *ANIMALS[:100]], [LIST, *ANIMALS[100:]], gap=0),
    "three, with a short one": beside(
        *([LIST, *ANIMALS[a:b]] for a, b in ((0, 130), (130, 260), (260, 274)))
    ),
    "through pandas": beside([LIST, *ANIMALS[:100]], [["Date.1", "TL.1"], *ANIMALS[100:]], gap=0),
    "numbered": beside([["Date 1", "TL 1"], *ANIMALS[:100]], [["Date 2", "TL 2"], *ANIMALS[100:]], gap=0),
    "one table, read twice": [
        [*LIST, "Age 1", "By 1", "Age 2", "By 2"],
        *([*row, 2, "x", 3, "y"] for row in ANIMALS),
    ],
    "other order": beside([LIST, *ANIMALS[:150]], [row[::-1] for row in [LIST, *ANIMALS[150:]]]),
    "other language": beside([LIST, *ANIMALS[:150]], [LONG[:2], *ANIMALS[150:]]),
    "with counts": beside([LONG, *TALLY[:20]], [LONG, *TALLY[20:]]),
    "titled by date": beside(
        *([[day, ""], ["TL", "N"], *zip(LENGTHS, n, strict=True)] for day, n in SAMPLES)
    ),
    "wide": beside([row[:4] for row in WIDE], [[row[0], *row[4:]] for row in WIDE]),
    "one lower": beside([LIST, *ANIMALS[:150]], [["", ""], ["", ""], LIST, *ANIMALS[150:]]),
}


@pytest.mark.parametrize("kind", SIDE_BY_SIDE)
def test_tables_side_by_side(kind):
    assert_table(read(SIDE_BY_SIDE[kind]))


def test_naming_one_table_of_several_draws_a_warning():
    assert_warned(read(SIDE_BY_SIDE["no gap"], length="TL"), "Only one of 2 tables")


SHARES = [
    [x, *(round(100 * n / total, 1) for n, total in zip(row, COUNTS.sum(axis=0), strict=True))]
    for x, *row in BODY
]
MEANS = [[day, 13.5] for day in DAYS]
BENEATH = {
    "percentages": [*WIDE, [], ["Frecuencia relativa"], WIDE[0], *SHARES],
    "percentages beside": beside(WIDE, [WIDE[0], *SHARES]),
    "a pivot of a list": [LIST, *ANIMALS, [], ["Summary"], *WIDE],
    "means of a list": [LIST, *ANIMALS, [], ["Date", "Mean length"], *MEANS],
    "means under a title": [LIST, *ANIMALS, [], ["Resumen"], ["Mes", "Promedio"], *MEANS],
}


@pytest.mark.parametrize("kind", BENEATH)
def test_a_derived_table_is_left_out(kind):
    assert_table(lfq := read(BENEATH[kind]))
    assert_warned(lfq, "table", "left out")


@pytest.mark.parametrize("prefixes", [("f", "m"), ("M_", "F_"), ("hembra", "macho"), ("J", "B")])
def test_classes_for_each_sex(prefixes):
    header = ["Date", *(f"{sex}{x - 0.5:g}" for sex in prefixes for x in LENGTHS)]
    rows = [header, *([day, *(n // 2 for n in row), *(n - n // 2 for n in row)] for day, row in SAMPLES)]
    assert_table(read(rows, lower_limits=True), note="Pooled over 'sex'")
    assert_table(read(rows, lower_limits=True, where={"sex": prefixes[0].strip("_")}), counts=COUNTS // 2)
    assert_warned(read(rows), "lower_limits=True")


@pytest.mark.parametrize(
    ("title", "kind"),
    [
        ("Fork length (cm)", "fork"),
        ("Longitud estándar", "standard"),
        ("DML", "mantle"),
        ("Panjang karapas", "carapace"),
        ("Total carapace length", "carapace"),
        ("ML", None),
        ("Length", None),
    ],
)
def test_the_kind_of_length_is_kept(title, kind, tmp_path):
    assert read([["Date", title], *ANIMALS]).length_type == kind
    lfq = read(changed(WIDE, 0, 0, title)).rebin(2).pool("year")
    assert lfq.length_type == kind == lfanb.read(lfq.to_csv(tmp_path / "wide.csv")).length_type


WARNED = {
    "split between two columns": [
        ["Date", "TL", "FL"],
        *([d, x, ""] for d, x in ANIMALS),
        *[[DAYS[0], "", 12]] * 9,
    ],
    "seem to be weights ('Catch (kg)'": [["Date", "Length", "Catch (kg)"], *TALLY],
    "says 'Captura en toneladas por talla (kg)'": [["Captura en toneladas por talla (kg)"], *WIDE],
    "mixes landings with discards": [
        ["Date", "TL", "Nasib"],
        *([*row, ("LAN", "DIS")[n % 2]] for n, row in enumerate(ANIMALS)),
    ],
    "('D', 'L'), which mixes": [
        ["Date", "TL", "CatchCategory"],
        *([*row, "LD"[n % 2]] for n, row in enumerate(ANIMALS)),
    ],
    "'Descartes' may count discards": [[*LONG, "Descartes"], *([*row, row[2] % 3] for row in TALLY)],
    "a count but a blank length were left out: 7": [LONG, *TALLY, [DAYS[0], "", 7]],
    "Pooled over 'Laji'": [
        ["Date", "TL", "Laji"],
        *([*row, ("Gadus morhua", "Clupea harengus")[n % 2]] for n, row in enumerate(ANIMALS)),
    ],
}


@pytest.mark.parametrize("finding", WARNED)
def test_mixtures_draw_a_warning(finding):
    assert_table(lfq := read(WARNED[finding]))
    assert_warned(lfq, finding)


@pytest.mark.parametrize(
    "title", ["Length-weight data", "Sample weight: 12 kg", "Numbers at length, weighted"]
)
def test_titles_that_only_mention_weight(title):
    assert not read([[title], *WIDE]).warnings


@pytest.mark.parametrize("form", ["{}", "{}.0", "Q{}", "Quarter {}"])
def test_quarters_in_a_column(form):
    rows = [["Year", "Quarter", "TL"], *([2021, form.format((day.month + 2) // 3), x] for day, x in ANIMALS)]
    assert [day.month for day in read(rows).dates.tolist()] == [2, 5, 8, 11]


def test_counts_beside_a_missing_class_are_refused():
    assert_refused(changed(WIDE, 1, 0, "n/a"), "'n/a' in row 2")


def test_the_kind_of_length_may_have_a_column():
    assert (
        read([["Date", "Length", "Length type"], *([*row, "Fork"] for row in ANIMALS)]).length_type == "fork"
    )


def test_periods():
    quarters = read([["Length", *(f"{2020 + n // 4} Q{n % 4 + 1}" for n in range(6))], *BODY])
    assert (quarters.sample_period, read(WIDE).sample_period, read(WIDE).sample_span) == ("quarter", "day", 0)
    assert quarters.pool("year").sample_period == read(WIDE).pool("year").sample_period == "year"
    assert read(WIDE).pool("month").sample_period == "day"
    assert read([["Length", *range(2011, 2017)], *BODY], sample_period="day").sample_period == "day"


def test_a_workspace_with_a_function_a_model_and_posixlt_dates():
    assert_table(lfanb.read(FIXTURES / "models.RData"))


def stray_workbook(engine):
    if engine == "odf":
        stray = b'<table:table-row table:number-rows-repeated="1048564"><table:table-cell/></table:table-row>'
        stray += b'<table:table-row><table:table-cell office:value-type="float" office:value="7"/></table:table-row>'
        return rezipped(
            as_workbook({"Data": WIDE}, "odf"), "content.xml", b"</table:table>", stray + b"</table:table>"
        )
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in WIDE:
        book.active.append(row)
    book.active["BZ1048576"] = 7
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_a_stray_cell_costs_nothing(engine):
    content = stray_workbook(engine)
    tracemalloc.start()
    lfq = read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_table(lfq, note="row 1048576")
    assert peak < 10e6


def test_rows_beyond_a_long_gap_keep_their_numbers():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(LIST)
    for n, row in enumerate(ANIMALS):
        for column, value in enumerate(row, 1):
            book.active.cell(n + 2 + 500_000 * (n > 99), column, value)
    book.save(file)
    assert_table(read(file.getvalue()))
    book.active["B500200"] = "#REF!"
    book.save(file := io.BytesIO())
    assert_refused(file.getvalue(), "'#REF!'", "row 500200, column B")


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("fit_elefan", {}),
        ("fit_clm", {"bootstrap": 0}),
        ("fit_cohorts", {"seasonal": False}),
        ("fit_bayes", {}),
    ],
)
def test_growth_methods_say_that_they_cannot_allow_for_a_period(males, method, options):
    totals = lfanb.LengthFrequencies(males.lengths, males.dates, males.counts, sample_period="quarter")
    assert_warned(getattr(lfanb, method)(totals, **options), "totals a quarter", "sample_period='day'")
