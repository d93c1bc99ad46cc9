"""Time, memory and threads of the command on 200 stocks, on one core and on two. Needs Linux and a quiet machine.

It takes half an hour. A smaller number of stocks may be given, such as `6`, for a trial that publishes nothing.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from common import publish

import lfanb

STOCKS = 200
ANALYSES = {"default": "--m 1", "light": "--methods elefan --n 0 --linf 45,75 --k 0.5,1.5 --m 1"}
# Limits set by the caller would hide any oversubscription.
ENVIRONMENT = {
    name: value for name, value in os.environ.items() if not name.endswith(("_THREADS", "BYTECODE"))
}


def write_stocks(path, count):
    rng = np.random.default_rng(0)
    tables = {}
    for seed in range(count):
        growth = lfanb.Growth(rng.uniform(50, 70), rng.uniform(0.7, 1.2), rng.uniform())
        tables[f"stock {seed}"] = lfanb.simulate(growth, months=6, width=4, seed=seed).to_frame().stack()
    pd.concat(tables, names=["stock"]).rename("count").to_csv(path)


def usage(command):
    """The megabytes of a process and its children, and how many of their threads are running or waiting to."""
    megabytes = busy = 0
    for process in (command, *command.children(recursive=True)):
        with suppress(psutil.Error, OSError):
            megabytes += process.memory_info().rss / 1e6
            states = Path(f"/proc/{process.pid}/task").glob("*/stat")
            busy += sum(state.read_text().rpartition(")")[2].split()[0] == "R" for state in states)
    return megabytes, busy


def run(file, out, flags, cores):
    """Run the command with its default workers, on a machine that has only `cores` cores."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start, samples = time.perf_counter(), []
    command = psutil.Popen(
        [sys.executable, "-m", "lfanb", "analyse", file, "--by", "stock", "--out", out, *flags.split()],
        stdout=subprocess.DEVNULL,
        env=ENVIRONMENT,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    while command.returncode is None:
        samples.append(usage(command))
        with suppress(psutil.TimeoutExpired):
            command.wait(0.5)
    elapsed = time.perf_counter() - start
    if command.returncode:
        raise SystemExit("A stock failed, so the time means nothing.")
    megabytes, busy = np.transpose(samples)
    return {
        "Seconds": round(elapsed, 1),
        "Peak MB, all processes": round(megabytes.max()),
        "Busy threads, mean": round(float(busy.mean()), 2),
    }


def compared(folder, count, analysis):
    """Two cores run before and after one, so that a drift in the machine's speed cancels."""
    outs, flags = [folder / f"{analysis} {turn}" for turn in range(3)], ANALYSES[analysis]
    run(folder / "1.csv", folder / f"{analysis} warm", flags, 2)  # compiles, if need be
    rows = [
        {"Analysis": analysis, "Cores": cores, **run(folder / f"{count}.csv", out, flags, cores)}
        for out, cores in zip(outs, (2, 1, 2), strict=True)
    ]
    before, one, after = (row["Seconds"] for row in rows)
    identical = len({(out / "summary.csv").read_bytes() for out in outs}) == 1
    return pd.DataFrame(rows), (
        f"With the {analysis} analysis (`{flags}`), two cores are {2 * one / (before + after):.2f} times as fast as "
        f"one, and the summaries are {'identical' if identical else 'NOT identical'}."
    )


def main(count):
    if len(os.sched_getaffinity(0)) < 2:
        raise SystemExit("This benchmark needs two cores.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for size in (1, count):
            write_stocks(folder / f"{size}.csv", size)
        tables, sentences = zip(*(compared(folder, count, analysis) for analysis in ANALYSES), strict=True)
    parts = [
        f"`lfanb analyse FILE --by stock` on {count} simulated stocks, each with 6 samples of 300. Times are by the "
        "clock, and include start-up and drawing, which weigh more in a light analysis. Busy threads are those "
        "running or waiting for a core.",
        pd.concat(tables),
        *sentences,
    ]
    if count == STOCKS:
        publish(__file__, "Many stocks", *parts)
    else:
        print(*parts, sep="\n\n")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else STOCKS)
