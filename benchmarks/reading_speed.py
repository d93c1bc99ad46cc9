"""The time that `read` takes for a million rows, and to refuse what is past its limits."""

import contextlib
import io
import tempfile
import tracemalloc
from pathlib import Path

import common
import numpy as np
import openpyxl
import pandas as pd

import lfanb

ROWS = 1_000_000


def catch():
    """Five years of daily landings, one row for each animal."""
    rng = np.random.default_rng(0)
    days = pd.date_range("2018-01-01", periods=1826)
    lengths = rng.gamma(16, 2, ROWS).round(1)
    return pd.DataFrame(
        {
            "id": np.arange(1, ROWS + 1),
            "date": days[np.sort(rng.integers(days.size, size=ROWS))],
            "port": rng.choice(["North", "South", "Bay"], ROWS),
            "sex": rng.choice(["F", "M"], ROWS),
            "length": lengths,
            "weight": (0.01 * lengths**3 * rng.lognormal(0, 0.1, ROWS)).round(1),
        }
    )


def timed(name, source, animals):
    found = []
    seconds = common.seconds(lambda: found.append(lfanb.read(source).counts.sum()), repeats=1)
    assert found[-1] == animals
    return name, round(seconds, 1)


def refusal(source):
    with contextlib.suppress(lfanb.InputError):
        lfanb.read(source)
        raise AssertionError("The length was accepted.")


def stray_cell():
    """The seconds and megabytes that a small workbook takes, with one cell in its last row."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["length", "2021-02-15"], [10.5, 3], [11.5, 11], [12.5, 4]]:
        book.active.append(row)
    book.active["Z1048576"] = 1
    book.save(file)
    seconds = common.seconds(lambda: lfanb.read(file.getvalue()))
    tracemalloc.start()
    assert lfanb.read(file.getvalue()).counts.sum() == 18
    return seconds, tracemalloc.get_traced_memory()[1] / 1e6


if __name__ == "__main__":
    frame = catch()
    plain, counts = frame[["date", "length"]], np.random.default_rng(1).geometric(0.3, ROWS)
    with tempfile.TemporaryDirectory() as folder:

        def saved(table, **style):
            table.to_csv(path := Path(folder, "catch.csv"), index=False, **style)
            return path

        local = {"sep": ";", "decimal": ",", "date_format": "%d/%m/%Y", "encoding": "utf-16"}
        rows = [
            timed("CSV: date and length", saved(plain), ROWS),
            timed("CSV: date, length and count", saved(plain.assign(count=counts)), counts.sum()),
            timed("CSV: six columns, one of them a serial number", saved(frame), ROWS),
            timed("the same in UTF-16, day first, with decimal commas", saved(frame, **local), ROWS),
            timed("the same as a pandas frame", frame, ROWS),
        ]
    typo = pd.DataFrame({"date": "2021-02-15", "length": [10.5, 11.5, 12.5, 1e9]})
    common.publish(
        __file__,
        "Speed of reading",
        "CPU seconds on one core for a million rows. The target is 5 s.",
        pd.DataFrame(rows, columns=["source", "seconds"]),
        f"A small table with one length typed as 1e9 is refused in {common.seconds(lambda: refusal(typo)):.2f} s.",
        "A small workbook with a stray cell at Z1048576 is read in {:.2f} s, with {:.1f} MB allocated by "
        "Python.".format(*stray_cell()),
    )
