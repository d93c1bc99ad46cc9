"""ICES DATRAS, Stock Synthesis and KoboToolbox, written as their specifications say."""

import contextlib
import io
import os
import random
import zipfile

import numpy as np
import pandas as pd
import pytest
from sheets import (
    ANIMALS,
    COUNTS,
    DAYS,
    LENGTHS,
    MID_MONTHS,
    SAMPLES,
    TALLY,
    as_csv,
    as_source,
    as_workbook,
    assert_refused,
    assert_table,
    assert_warned,
    changed,
    read,
)

import lfanb
from lfanb.reading.preview import preview

OLD = {
    "HH": "RecordType Quarter Ship SweepLngt HaulNo Year Month Day HaulDur HaulVal DataType DateofCalculation",
    "HL": "RecordType Quarter Ship SweepLngt HaulNo Year SpecCode SpecVal NoMeas "
    "SubFactor LngtCode LngtClass HLNoAtLngt",
}
NEW = {
    "HH": "RecordHeader Quarter Platform SweepLength HaulNumber Year Month Day HaulDuration HaulValidity DataType x",
    "HL": "RecordHeader Quarter Platform SweepLength HaulNumber Year SpeciesCode SpeciesValidity SubsampledNumber "
    "SubsamplingFactor LengthCode LengthClass NumberAtLength",
}
AGED = [["RecordType", "HaulNo", "Year", "LngtCode", "LngtClass", "CANoAtLngt"], ["CA", 1, 2021, 1, 44, 2]]
COD = {"SpecCode": 126436}


def key(day):
    """Haul numbers start again in each quarter."""
    return [(day.month + 2) // 3, "AB", 60, day.month % 3, day.year]


def hauls(names=OLD, kind="R"):
    return [names["HH"].split(), *(["HH", *key(d), d.month, d.day, 30, "V", kind, 20230306] for d in DAYS)]


def lengths(names=OLD, factor=1, per_fish=1):
    rows = [names["HL"].split()]
    for k, (day, x, n) in enumerate(TALLY):
        code, written = [(1, int(x)), (0, 10 * x), (".", 10 * x + 3)][k % 3]
        measured = COUNTS[:, DAYS.index(day)].sum()
        rows.append(["HL", *key(day), 126436, 1, measured, factor, code, written, n * per_fish])
    return [*rows, ["HL", *key(DAYS[0]), 126436, 4, -9, -9, -9, -9, -9]]


def exchange(*blocks):
    return "".join(map(as_csv, blocks))


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in members.items():
            archive.writestr(name.replace("_", "."), text)
    return file.getvalue()


DATRAS = {
    "hauls first": exchange(hauls(), lengths(), AGED),
    "hauls last": exchange(AGED, lengths(), hauls()),
    "newer names": exchange(hauls(NEW), lengths(NEW)),
    "lower case, reversed": exchange(
        *(
            [[str(cell).lower() if n == 0 else cell for cell in row[::-1]] for n, row in enumerate(block)]
            for block in (hauls(), lengths())
        )
    ),
    "two downloads": exchange(
        hauls()[:3], lengths()[:9], [hauls()[0], *hauls()[3:]], [lengths()[0], *lengths()[9:]]
    ),
    "as downloaded": zipped(Disclaimer_txt="Terms", Exchange_csv=exchange(hauls(), lengths())),
    "a file for each": zipped(HH_csv=exchange(hauls()), HL_csv=exchange(lengths())),
    "a sheet for each": as_workbook({"HH": hauls(), "HL": lengths()}).getvalue(),
}


@pytest.mark.parametrize("kind", DATRAS)
def test_datras(kind):
    assert_table(lfq := read(DATRAS[kind]), note="HH records")
    assert lfq.unit == "cm" and not lfq.warnings


def test_datras_blocks_under_other_names():
    first = [
        ["Tipo", "Lance", "Año", "Mes", "Día"],
        *(["HH", n, d.year, d.month, d.day] for n, d in enumerate(DAYS)),
    ]
    second = [
        ["Tipo", "Lance", "Año", "Talla", "N"],
        *(["HL", DAYS.index(d), 2021, x, n] for d, x, n in TALLY),
    ]
    assert_table(read(exchange(second, first)), note="'Tipo'")
    assert_refused(exchange(second, first).replace("HH", "ST").replace("HL", "LE"), "'Tipo'", "other columns")


def test_datras_raises_subsamples_and_numbers_per_hour():
    raised = read(exchange(hauls(), lengths(factor=2.5)))
    per_hour = read(exchange(hauls(kind="C"), lengths(per_fish=5)))
    for lfq in (raised, per_hour):
        assert_table(lfq, counts=2.5 * COUNTS)
        assert lfq.sample_sizes == pytest.approx(COUNTS.sum(axis=0)) and not lfq.sizes_guessed


def test_datras_leaves_out_what_is_invalid_or_undated():
    assert_table(read(exchange(changed(hauls(), 6, 9, "I"), lengths())), days=DAYS[:5], counts=COUNTS[:, :5])
    assert_warned(lfq := read(exchange(hauls()[:-1], lengths())), "no dated HH record")
    assert_table(lfq, days=DAYS[:5], counts=COUNTS[:, :5])
    assert_warned(read(exchange(hauls(), changed(lengths(), 2, 10, -9))), "unit is not known", "row 10")
    assert_warned(read(exchange(AGED, AGED[1:])), "chosen by length")


def test_datras_needs_a_species():
    text = exchange(hauls(), lengths(), [["HL", *key(DAYS[0]), 126417, 1, 4, 1, 0, 215, 4]])
    assert_refused(text, "2 species", "where={'SpecCode': '126436'}")
    assert_table(read(text, where=COD))
    herring = lfanb.read_groups(as_source(text), "SpecCode")["126417"]
    assert (herring.lengths.tolist(), herring.width) == ([21.75], 0.5)


@pytest.mark.parametrize("labels", [["HL"], ["CA"], ["HL", "HL", "GN"], ["CA", "HL"]])
def test_hand_lines_and_california_are_not_record_types(labels):
    lfq = read([["Code", "Date", "TL"], *([labels[n % len(labels)], *row] for n, row in enumerate(ANIMALS))])
    assert_table(lfq)
    assert "DATRAS" not in repr(lfq)


EDGES = [int(x) for x in LENGTHS]
JUNK = [9] * 10


def compositions(scale=1):
    """Each sex code in turn, with junk where it says that nothing is read."""
    rows = []
    for k, (day, counts) in enumerate(SAMPLES):
        counts = np.array(counts) * scale
        halves = [[*counts, *JUNK], [*counts, *JUNK], [*JUNK, *counts], [*counts / 2, *counts / 2]][k % 4]
        rows.append([day.year, day.month, 1, k % 4, 0, 20 + k, *(float(n) for n in halves)])
    return [*rows, [-2021, 3, 1, 3, 0, 9, *JUNK * 2], [2021, 3, -1, 3, 0, 9, *JUNK * 2]]


def data_file(old=False):
    records = [" ".join(map(str, row[:16])) + "\n" + " ".join(map(str, row[16:])) for row in compositions()]
    return "\n".join(
        [
            "#C a made-up stock\n2015 #_StartYr\n2021 #_EndYr\n12 #_Nseas\n" + "1 " * 12 + "\n1 #_Nfleets",
            "3 # population bins\n5\n2 6 10 14 18\n1\n-1 0.001 0 0 0 0 1",
            "10 # bins\n" + " ".join(map(str, EDGES)),
            *[str(len(records))] * old,
            *records,
            *["-9999" + " 0" * 25] * (not old),
            "3 #_N_age_bins\n1 2 3\n999",
        ]
    )


FIELDS = ["year", "month", "fleet", "sex", "part", "Nsamp"]
SEXED_BINS = [f"{sex}{edge}" for sex in "fm" for edge in EDGES]
SYNTHESIS = {
    "data file": data_file(),
    "before 3.30": data_file(old=True),
    "r4ss": [[*FIELDS, *SEXED_BINS], *compositions(), [-9999, *[0] * 25]],
    "older r4ss": [["#_Yr", "Seas", "FltSvy", "Gender", "Part", "Nsamp", *SEXED_BINS], *compositions()],
    "bins twice": [[*FIELDS[:5], "input_n", *EDGES, *EDGES], *compositions()],
    "through pandas": pd.read_csv(as_source([[*FIELDS, *EDGES, *EDGES], *compositions()])),
}


@pytest.mark.parametrize("kind", SYNTHESIS)
def test_stock_synthesis(kind):
    assert_table(lfq := read(SYNTHESIS[kind]), days=MID_MONTHS, note="lower")
    assert lfq.sample_sizes == pytest.approx(range(20, 26)) and not lfq.sizes_guessed
    males = read(SYNTHESIS[kind], where={"sex": "M"})
    assert males.counts.sum(axis=0).tolist() == [COUNTS[:, 2].sum(), COUNTS[:, 3].sum() / 2]


def test_the_sexes_may_alternate():
    rows = [[*FIELDS, "m10", "f10", "m12", "f12", "m14", "f14"], [2021, 7, 1, 3, 0, 21, 1, 2, 3, 4, 5, 6]]
    assert read(rows, where={"sex": "F"}).counts[:, 0].tolist() == [2, 4, 6]


def test_proportions_of_one_date_are_weighed_by_their_sample_sizes():
    rows = [[*FIELDS, 10, 12, 14], [2021, 7, 1, 0, 1, 10, 0.5, 0.5, 0], [2021, 7, 1, 0, 2, 90, 0, 0.9, 0.1]]
    assert read(rows).counts[:, 0] == pytest.approx([5, 86, 9])
    assert_warned(read(rows), "landings with discards")


def test_a_yearly_composition_is_a_period():
    rows = [["Año", "Mes", "Flota", "Sexo", "Muestras", *EDGES]]
    rows += [[2011 + k, 7, 1, 0, 30, *counts] for k, (_, counts) in enumerate(SAMPLES)]
    assert read(rows).lengths.tolist() == LENGTHS and read(rows).sample_period == "year"


def test_a_wide_last_bin_need_not_coarsen_the_rest():
    rows = [[*FIELDS, *range(10, 22, 2), 22, 32], [2021, 7, 1, 0, 0, 99, 5, 20, 40, 20, 9, 4, 1, 0]]
    assert_warned(read(rows), "merged to", "width=")
    assert read(rows, width=2).counts[:7, 0].tolist() == [5, 20, 40, 20, 9, 4, 1]


def test_a_data_file_without_lengths():
    assert_refused(data_file().partition("10 # bins")[0], "no length compositions")


def kobo(date="landing_date", length="length_cm", title="Landing survey of the northern beaches"):
    uploaded = "2022-04-02T08:10:00"
    form = [["start", "boat length", date, "site", "Number of fish", "_id", "_submission_time", "_index"]]
    form += [
        ["2021-12-30T10:00:00", 7 + n, day, "NS"[n % 2], 50, 70 + n, uploaded, n + 1]
        for n, day in enumerate(DAYS)
    ]
    fish = [[length, "_index", "_parent_table_name", "_parent_index", "_submission__submission_time"]]
    fish += [[x, n + 1, title, DAYS.index(day) + 1, uploaded] for n, (day, x) in enumerate(ANIMALS)]
    return {title[:28] + "...": form, "fish": fish}


@pytest.mark.parametrize(
    "names",
    [
        (),
        ("Fecha de desembarque", "Talla del pez (cm)"),
        ("trip/date", "catch/fish/fork_length"),
        ("Kapan?", "Panjang"),
    ],
)
def test_kobo(names):
    assert_table(read(as_workbook(kobo(*names))), note="_parent_index")
    assert_table(
        read(as_workbook(kobo(*names)), where={"site": "N"}),
        days=DAYS[::2],
        counts=COUNTS[:, ::2],
        lengths=LENGTHS,
    )


def test_nested_repeats():
    trips = [["today", "_uuid", "_index"], *([day, f"u{n}", n + 1] for n, day in enumerate(DAYS))]
    links = ["_index", "_parent_table_name", "_parent_index"]
    species = [
        ["species", *links],
        *([name, 2 * n + k + 1, "trips", n + 1] for n in range(6) for k, name in enumerate("AB")),
    ]
    fish = [
        ["TL", *links],
        *([x, n + 1, "species", 2 * DAYS.index(day) + 2] for n, (day, x) in enumerate(ANIMALS)),
    ]
    lfq = read(as_workbook({"trips": trips, "species": species, "fish": fish}), where={"species": "B"})
    assert_table(lfq)
    assert_warned(lfq, "'today', when the form was filled in")


def test_odk():
    trips = [["SubmissionDate", "date", "KEY"], *(["2022-04-02", day, f"uuid:{day}"] for day in DAYS)]
    fish = [
        ["length", "PARENT_KEY", "KEY"],
        *([x, f"uuid:{day}", f"k{n}"] for n, (day, x) in enumerate(ANIMALS)),
    ]
    assert_table(read(zipped(trips_csv=as_csv(trips), fish_csv=as_csv(fish))))


def test_the_sheet_of_fish_alone_has_no_dates():
    assert_refused(kobo()["fish"], "'_submission__submission_time'", "submitted")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(int(os.environ.get("LFANB_READING_SEEDS", 90))))
def test_damage_raises_only_input_errors(seed):
    rng = random.Random(seed)

    def damaged(rows):
        rows = [list(row) for row in rows[: rng.choice([1, 2, 5, 99, 99])]]
        for _ in range(rng.randint(0, 4)):
            row = rng.choice(rows[: rng.choice([2, 99])])
            row[rng.randrange(len(row))] = rng.choice(
                ["", "x", -9, 0, -1, 1e9, "HH", "HL", '"', "2021", "inf", "."]
            )
        return rows

    source = [
        lambda: exchange(damaged(hauls(kind="C")), damaged(lengths())),
        lambda: as_csv(damaged(SYNTHESIS["r4ss"])),
        lambda: "\n".join(
            " ".join(map(str, row))
            for row in damaged([line.split() for line in data_file(seed % 8 > 3).splitlines()])
        ),
        lambda: zipped(
            **{f"{name}_csv": as_csv(damaged(rows)) for name, rows in zip("ab", kobo().values(), strict=True)}
        ),
    ][seed % 4]()
    with contextlib.suppress(lfanb.InputError):
        assert read(source).counts.sum() > 0
    with contextlib.suppress(lfanb.InputError):
        preview(as_source(source))


def test_a_word_in_a_data_file_is_not_a_zero():
    assert_refused(data_file().replace(" 19.0 ", " l9 ", 1), "Line 14")
