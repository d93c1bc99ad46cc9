"""A random table, written in a random style, reads back. A damaged one raises only InputError."""

import contextlib
import csv
import datetime
import os
import random
import re
from itertools import zip_longest

import numpy as np
import pytest
from sheets import as_csv, as_source, as_workbook, assert_table, read

import lfanb
from lfanb.reading.preview import preview

SEEDS = range(int(os.environ.get("LFANB_READING_SEEDS", 150)))
HEADERS = [
    ("Date", "Length", "Count", "Total"),
    ("sampling_date", "midLength", "n", "Sum"),
    ("Fecha", "Talla (cm)", "Frecuencia", "Total general"),
    ("Date de pêche", "Longueur", "Effectif", "Somme"),
    ("Data", "Comprimento (mm)", "Número", "Soma"),
    ("Tanggal", "Panjang", "Frekuensi", "Jumlah"),
]
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%d-%b-%y",
    "X%Y.%m.%d",
    "%Y%m%d",
    "%Y_%m_%d",
    "%d %B %Y",
    "%Y-%m-%d 08:30",
]


def random_table(rng):
    width = rng.choice([0.5, 1, 2, 2.5, 5, 10])
    lengths = width * (rng.randrange(2, 30) + 0.5 + np.arange(rng.randint(4, 25)))
    start = datetime.date(rng.randint(1975, 2024), rng.randint(1, 12), rng.randint(13, 28))
    days = [
        start + datetime.timedelta(gap) for gap in [0, *sorted(rng.sample(range(1, 700), rng.randint(0, 8)))]
    ]
    counts = np.array([[rng.choice([0, 0, 1, 1, 2, 3, 7, 20]) for _ in days] for _ in lengths])
    counts[[0, 1, -1], 0] += 2
    counts[2] += 1
    return lengths.tolist(), days, counts, width


def written(rng, lengths, days, counts, width):
    """The rows of a random layout, the options that it needs, and the decimal mark."""
    date, length, count, total = map(rng.choice([str, str.upper, str.lower]), rng.choice(HEADERS))
    mark, form, zero = rng.choice(".,"), rng.choice(DATES), rng.choice([0, 0, "", "-"])
    layout = rng.choice(["wide", "across", "long", "animals", "lists"])
    one_by_one = layout in ("animals", "lists")
    ranges = not one_by_one and rng.random() < 0.3

    def label(x):
        x += rng.choice([-0.5, -0.2, 0, 0.4]) * width * one_by_one
        return (f"{x - width / 2:g}-{x + width / 2:g}" if ranges else f"{x:g}").replace(".", mark)

    dates = [day.strftime(form) for day in days]
    tally = [(dates[j], lengths[i], n) for (j, i), n in np.ndenumerate(counts.T) if n]
    if layout == "lists":
        columns = [[label(x) for d, x, n in tally if d == day for _ in range(n)] for day in dates]
        header, body = dates, [list(row) for row in zip_longest(*columns, fillvalue="")]
    elif layout == "animals":
        header, body = [date, length], [[d, label(x)] for d, x, n in tally for _ in range(n)]
    elif layout == "long":
        header, body = [date, length, count], [[d, label(x), n] for d, x, n in tally]
    else:
        side, top = (list(map(label, lengths)), dates)[:: 1 if layout == "wide" else -1]
        block = counts if layout == "wide" else counts.T
        header = [length if layout == "wide" else date, *top]
        body = [[key, *(n or zero for n in row)] for key, row in zip(side, block.tolist(), strict=True)]
        if rng.random() < 0.4:
            header, body = (
                [*header, total],
                [[*row, n] for row, n in zip(body, block.sum(axis=1), strict=True)],
            )
    if layout != "lists" and rng.random() < 0.4:
        rng.shuffle(body)
    if layout in ("wide", "across") and rng.random() < 0.4:
        body.append([total, *block.sum(axis=0)])
    if layout != "lists" and rng.random() < 0.3:
        header, body = [rng.choice(["", "No", "id"]), *header], [[n + 1, *row] for n, row in enumerate(body)]
    titles = rng.sample(
        [["Length frequencies, north coast"], [], ["Species:", "Sardinella aurita"], ["cm"]],
        rng.randint(0, 3),
    )
    footer = rng.choice([[], [], [[], ["Source: landings survey"]]])
    return [*titles, header, *body, *footer], {"width": width} if one_by_one else {}


def saved(rng, rows):
    if rng.random() < 0.1:
        return as_workbook({"data": rows}).getvalue()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    text = as_csv(rows, rng.choice(",;\t|"), quoting=quoting, lineterminator=rng.choice(["\n", "\r\n", "\r"]))
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]), errors="replace")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_table_reads_back(seed):
    rng = random.Random(seed)
    lengths, days, counts, width = random_table(rng)
    rows, options = written(rng, lengths, days, counts, width)
    try:
        lfq = read(saved(rng, rows), **options)
    except lfanb.InputError as error:
        assert "start or end with the year" in str(error)  # shuffled dates like 14.02.21
    else:
        assert_table(lfq, lengths, days, counts)


JUNK = ["", "9" * 400, *re.split(" ", "x -1 0 1e9 inf nan 2021 Total 1/2/2021 May 5- 60+ <1 3-1 1,234 %")]
JUNK += ['"', "length", "date", "n", "٣", "²", "0.0000001", "2021.5", "Q1", "F"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", SEEDS)
def test_damage_raises_only_input_errors(seed):
    rng = random.Random(seed)
    rows, options = written(rng, *random_table(rng))
    rows = [list(row) or [""] for row in rows[: rng.choice([2, 3, 5, 12, 40])]]
    for _ in range(rng.randint(1, 6)):
        row = rng.choice(rows[: rng.choice([3, 40])])
        row[rng.randrange(len(row))] = rng.choice(JUNK)
        if rng.random() < 0.2:
            rows.insert(rng.randrange(len(rows) + 1), list(row))
    content = bytearray(saved(rng, rows))
    if rng.random() < 0.2:
        content[rng.randrange(len(content)) :] = rng.randbytes(rng.randrange(9))
    options |= rng.choice(
        [{}, {}, {"date": 2021}, {"lower_limits": True}, {"count": False}, {"width": 3}, {"length": "length"}]
    )
    with contextlib.suppress(lfanb.InputError):
        assert read(bytes(content), **options).counts.sum() > 0
    with contextlib.suppress(lfanb.InputError):
        look = preview(as_source(bytes(content)))
        assert list(look.rows) == list(look.columns)
        lfanb.read_groups(as_source(bytes(content)), list(look.columns[:1]))
