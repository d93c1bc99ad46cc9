"""The whole command on the prawns, warm and first ever, and the cost of a report. Needs Linux and a quiet machine."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import pandas as pd
import psutil
from common import publish, seconds
from peer import in_turns

import lfanb
from lfanb.views.reporting import report_html

OPTIONS = {"m": 2, "maturity": (27, 33)}
FLAGS = "--example prawn_females --m 2 --maturity 27,33"


def command(folder, cores):
    """Seconds of CPU and by the clock, and the peak megabytes of all its processes together."""
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start, before, peak = time.perf_counter(), os.times(), 0
    run = psutil.Popen(
        [sys.executable, "-m", "lfanb", "analyse", *FLAGS.split(), "--out", folder],
        env=usual | {"NUMBA_CACHE_DIR": folder},
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    while run.returncode is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (run, *run.children(recursive=True))))
        with suppress(psutil.TimeoutExpired):
            run.wait(0.1)
    if run.returncode:
        raise SystemExit("The command failed, so its time means nothing.")
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    return {"cpu": cpu, "elapsed": time.perf_counter() - start, "peak": peak / 1e6}


def first_and_warm():
    figures = {}
    for cores in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            for run in ("first ever", "warm"):
                figures |= {f"{run},{cores},{name}": value for name, value in command(folder, cores).items()}
    return figures


def with_children():
    """CPU seconds of this process and of the one that draws."""
    return time.process_time() + sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children())


if __name__ == "__main__":
    medians, peer, source = in_turns(first_and_warm, 3)
    rows = []
    for run in ("warm,1", "warm,2", "first ever,1", "first ever,2"):
        cpu, elapsed, peak = (medians[f"{run},{name}"] for name in ("cpu", "elapsed", "peak"))
        times = f"{cpu:.1f}", f"{cpu / peer:.2f}", f"{elapsed:.1f}", f"{elapsed / peer:.2f}"
        rows.append((*run.split(","), *times, f"{peak:.0f}"))
    analysis = seconds(lambda: lfanb.analyse(lfanb.example(), threads=1, **OPTIONS))
    result = lfanb.analyse(lfanb.example(), **OPTIONS)
    drawing = seconds(lambda: report_html(result, downloads=False), 5, with_children)
    publish(
        __file__,
        "The command: speed",
        f"`lfanb analyse {FLAGS}`, with its child processes. A first run compiles everything. Memory is the sum of the "
        f"processes' resident sizes, so it counts a shared library in each. {source}",
        pd.DataFrame(
            rows,
            columns=[
                "Run",
                "Cores",
                "CPU seconds",
                "In peer fits",
                "Seconds elapsed",
                "In peer fits",
                "Peak MB",
            ],
        ),
        f"With `--by`, a worker takes {analysis:.2f} CPU seconds to analyse this stock and {drawing:.2f} to draw its "
        f"report: {drawing / analysis:.0%} as long.",
    )
