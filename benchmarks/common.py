"""What the benchmarks share: the reference data, timing, and writing results for the docs."""

import json
import os
import platform
import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd

import lfanb

HERE = Path(__file__).resolve().parent
SHARED = Path(os.environ.get("LFANB_SHARED", HERE.parents[1] / "shared"))


def reference_path(name: str) -> Path:
    """A file of the reference material, such as "data/alba.csv"."""
    if not (SHARED / name).exists():
        raise SystemExit(
            f"This benchmark needs {name} of the reference data: set LFANB_SHARED to their folder."
        )
    return SHARED / name


def dataset(name: str) -> lfanb.LengthFrequencies:
    """A wide table of the reference data."""
    table = pd.read_csv(reference_path(f"data/{name}.csv"), index_col=0)
    return lfanb.LengthFrequencies(table.index, table.columns, table, name=name)


def seconds(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> float:
    """The median time of `work` after one run to warm up. The default clock is CPU time, so per core."""
    work()
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return statistics.median(times)


def resumed(measure: Callable[..., dict], jobs: list[tuple], cache: Path | None) -> pd.DataFrame:
    """A row from `measure(*job)` for each job. Rows are kept in the file `cache`, so that a run can resume."""
    lines = cache.read_text().splitlines() if cache and cache.exists() else []
    done = {tuple(job): row for job, row in map(json.loads, lines)}
    for job in jobs:
        if job not in done:
            done[job] = measure(*job)
            if cache:
                with cache.open("a") as file:
                    print(json.dumps([job, done[job]]), file=file)
    return pd.DataFrame([done[job] for job in jobs])


def _markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    cells = [[f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def _hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return f"{model[1] if model else platform.processor()}, {os.cpu_count()} cores"


def publish(script: str, title: str, *parts: str | pd.DataFrame) -> None:
    """Print paragraphs and tables (without their index), and write them to results/. Pass `__file__` as `script`."""
    name = Path(script).stem
    source = f"`python benchmarks/{name}.py` on {_hardware()}, Python {platform.python_version()}."
    blocks = [f"## {title}", source, *(part if isinstance(part, str) else _markdown(part) for part in parts)]
    text = "\n\n".join(blocks) + "\n"
    (HERE / "results").mkdir(exist_ok=True)
    (HERE / "results" / f"{name}.md").write_text(text, encoding="utf-8")
    print(text)
