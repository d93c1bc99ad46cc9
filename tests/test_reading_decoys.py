"""Columns added to a good file never change what is read without a warning."""

import datetime
import os
import random

import numpy as np
from sheets import read

import lfanb

SEEDS = range(int(os.environ.get("LFANB_READING_SEEDS", 200)))
DATES = ["Date", "Fecha de muestreo", "Set date", "Tanggal", "when"]
LENGTHS = [
    "Length",
    "TL (cm)",
    "Fork length",
    "Talla",
    "Size",
    "Sardine length",
    "LONGITUD_PEZ",
    "Carapace width",
]
COUNTS = ["Count", "n", "Frecuencia", "NumberAtLength", "Fish", "Total", "value"]


def per_sample(low, high, digits=0):
    return lambda row: round(random.Random(f"{row.day} {low}").uniform(low, high), digits)


def per_haul(low, high, digits=0):
    return lambda row: round(random.Random(f"{row.day} {row.haul} {low}").uniform(low, high), digits)


def per_row(low, high, digits=0):
    return lambda row: round(row.rng.uniform(low, high), digits)


def part_of_body(ratio):
    return lambda row: round(row.length * ratio * row.rng.uniform(0.95, 1.05), 1)


def later(days, form="%Y-%m-%d"):
    return lambda row: (row.day + datetime.timedelta(days)).strftime(form)


# Names, and the values that a column of such a name could hold.
DECOYS = [
    (
        "SweepLngt, Warp length, Panjang tali, Longueur du filet, Length of set, Longitud, LONGITUD_FINAL, Long, "
        "Mesh size, Hook size, Size of boat, Tow length (m), Mid depth, Width, Class, Height, L",
        [per_sample(20, 120), per_haul(20, 120), per_sample(70, 80, 2), per_haul(-9, 9, 2)],
    ),
    (
        "Intestine length, Standard length, Total length, SL, Head length, Caecum length, Longitud ciego, Girth (cm), "
        "Otolith length, Body height, Length 2, Tail size, Marca, Largo, Shell width",
        [part_of_body(0.3), part_of_body(0.85), part_of_body(2.3)],
    ),
    (
        "Weight, Total weight, Total, Catch, Catch (kg), Peso total, Berat, Gonad, Condition",
        [
            lambda row: round(row.length**3 / 100, 1),
            per_sample(5, 900),
            per_haul(5, 900, 1),
            per_row(0.5, 9, 2),
        ],
    ),
    (
        "TotalNo, NoMeas, N, Number, Individuals, Sample size, Haul number, No, Number of hooks, Crew, Jumlah, Fish",
        [per_sample(2, 300), per_haul(2, 300), lambda row: row.number, lambda row: row.haul + 1],
    ),
    (
        "Age, Stage, Maturity class, Parasites, Egg count, Kode, Q, M, D, F, T1, T2, Mar, Size grade, Quantity eaten",
        [per_row(1, 5), per_row(0, 12), per_sample(1, 4), lambda row: int(row.length / 5)],
    ),
    (
        "DateofCalculation, Date entered, Fecha de laboratorio, Landing date, Date 2, Stand, Sent, _submission_time",
        [later(1), later(40), later(500, "%Y%m%d"), later(-200), lambda row: "2024-03-06"],
    ),
    (
        "Year class, Cohort, Birth year, Report year, Period, Survey year, Month of ageing, Week",
        [lambda row: row.day.year - 2, lambda row: 2024, per_sample(1, 12)],
    ),
    ("Gear, Unit, Type, Remarks, Code", [lambda row: row.rng.choice(["HL", "GN", "", "do"]), per_row(0, 1)]),
]


class Row:
    def __init__(self, rng, number, day, haul, length, count):
        vars(self).update(rng=rng, number=number, day=day, haul=haul, length=length, count=count)


def good_file(rng):
    """The columns of a list of animals or of a tally, by name, and its rows."""
    start, tally, rows = (
        datetime.date(rng.randint(2005, 2020), rng.randint(1, 12), 15),
        rng.random() < 0.5,
        [],
    )
    for day in (
        start + datetime.timedelta(gap) for gap in sorted(rng.sample(range(0, 700, 31), rng.randint(2, 5)))
    ):
        for haul in range(1 if tally else 3):
            if tally:
                found = [
                    (x + 0.5, rng.choice([1, 1, 2, 3, 7, 20]))
                    for x in range(rng.randint(8, 11), rng.randint(18, 24))
                ]
            else:
                found = [(round(rng.gauss(18, 3), 1), 1) for _ in range(rng.randint(4, 12))]
            rows += [Row(rng, len(rows) + n + 1, day, haul, *pair) for n, pair in enumerate(found)]
    columns = rng.choice(
        [
            {rng.choice(DATES): lambda row: row.day},
            {rng.choice(DATES): lambda row: row.day},
            {"Year": lambda row: row.day.year, "Month": lambda row: row.day.month},
        ]
    )
    columns[rng.choice(LENGTHS)] = lambda row: row.length
    return columns | ({rng.choice(COUNTS): lambda row: row.count} if tally else {}), rows


def as_table(columns, rows):
    return [list(columns), *([value(row) for value in columns.values()] for row in rows)]


def outcome(seed):
    rng = random.Random(seed)
    columns, rows = good_file(rng)
    clean = read(as_table(columns, rows), width=1)
    assert clean.counts.sum() == sum(row.count for row in rows), (seed, clean)
    for names, values in rng.choices(DECOYS, k=rng.randint(1, 3)):
        columns.setdefault(rng.choice(names.split(", ")), rng.choice(values))
    table = as_table(dict(rng.sample(list(columns.items()), len(columns))), rows)
    try:
        lfq = read(table, width=1)
    except lfanb.InputError:
        return "refused"
    if lfq.to_frame().equals(clean.to_frame()):
        return "same"
    assert set(lfq.warnings) - set(clean.warnings), (seed, table[:3], lfq.notes[0])
    return "warned"


def test_decoys_never_change_the_result_in_silence():
    outcomes = np.array([outcome(seed) for seed in SEEDS])
    assert np.mean(outcomes == "same") > 0.75  # refusing everything would not do
