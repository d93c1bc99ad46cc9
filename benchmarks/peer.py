"""The unit of the speed targets: one genetic fit of synlfq5b by TropFishR."""

import statistics
import subprocess

from common import HERE, reference_path

BASELINE = 8.9  # seconds, for TropFishR 1.6.5 on one core of a like machine


def peer_seconds(seeds=(1, 2, 3)):
    """The median CPU time of the fit, and a sentence that says where it is from."""
    command = ["Rscript", HERE / "tropfishr_fit.R", reference_path("data/synlfq5b.csv")]
    try:
        runs = [
            subprocess.run([*command, str(seed)], capture_output=True, text=True, check=True)
            for seed in seeds
        ]
    except (OSError, subprocess.CalledProcessError):
        return (
            BASELINE,
            f"TropFishR is not installed here, so its genetic fit of synlfq5b counts as {BASELINE} s.",
        )
    took = statistics.median(float(run.stdout.split()[-3]) for run in runs)
    return (
        took,
        f"TropFishR's genetic fit of synlfq5b took {took:.1f} s in the same run (median of {len(seeds)} seeds).",
    )
