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
from peer import peer_seconds

import lfanb
from lfanb.views.reporting import report_html

OPTIONS = {"m": 2, "maturity": (27, 33)}
FLAGS = "--example prawn_females --m 2 --maturity 27,33"


def command(folder):
    """Seconds of CPU and by the clock, and the peak megabytes of all its processes together."""
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start, before, peak = time.perf_counter(), os.times(), 0
    run = psutil.Popen(
        [sys.executable, "-m", "lfanb", "analyse", *FLAGS.split(), "--out", folder],
        env=usual | {"NUMBA_CACHE_DIR": folder},
        stdout=subprocess.DEVNULL,
    )
    while run.returncode is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (run, *run.children(recursive=True))))
        with suppress(psutil.TimeoutExpired):
            run.wait(0.1)
    if run.returncode:
        raise SystemExit("The command failed, so its time means nothing.")
    return sum(os.times()[2:4]) - sum(before[2:4]), time.perf_counter() - start, peak / 1e6


def with_children():
    """CPU seconds of this process and of the one that draws."""
    return time.process_time() + sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children())


if __name__ == "__main__":
    peer, source = peer_seconds()
    with tempfile.TemporaryDirectory() as folder:
        runs = {
            "first ever, compiling": command(folder),
            "warm": sorted(command(folder) for _ in range(3))[1],
        }
    analysis = seconds(lambda: lfanb.analyse(lfanb.example(), threads=1, **OPTIONS), 1)
    result = lfanb.analyse(lfanb.example(), **OPTIONS)
    drawing = seconds(lambda: report_html(result, downloads=False), 5, with_children)
    publish(
        __file__,
        "The command: speed",
        f"`lfanb analyse {FLAGS}`, with its child processes. {source}",
        pd.DataFrame(
            [
                (name, f"{cpu:.1f}", f"{cpu / peer:.2f}", f"{wall:.1f}", f"{wall / peer:.2f}", f"{peak:.0f}")
                for name, (cpu, wall, peak) in runs.items()
            ],
            columns=["Run", "CPU seconds", "In peer fits", "Seconds elapsed", "In peer fits", "Peak MB"],
        ),
        f"With `--by`, a worker takes {analysis:.2f} CPU seconds to analyse this stock and {drawing:.2f} to draw its "
        f"report: {drawing / analysis:.0%} as long.",
    )
