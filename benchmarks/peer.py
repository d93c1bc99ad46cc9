"""TropFishR's genetic fit, which on synlfq5b is the unit of the speed targets."""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from common import HERE, dataset

import lfanb

SETTINGS = {"linf": (60, 120), "k": (0.05, 2), "window": 11}


class PeerFit(NamedTuple):
    seconds: float
    rn: float
    growth: lfanb.Growth


def peer_fit(lfq, seed, *, linf, k, window):
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(lfq.counts, lfq.lengths, lfq.dates.astype(str)).to_csv(file := Path(folder, "wide.csv"))
        command = ["Rscript", HERE / "tropfishr_fit.R", file, *map(str, (seed, window, *linf, *k))]
        try:
            printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError) as error:
            raise SystemExit(f"This benchmark needs R with TropFishR. {error}") from None
    took, rn, *curve = map(float, printed.split()[-5:])
    return PeerFit(took, rn, lfanb.Growth(*curve))


def in_turns(measure, rounds=5):
    """The median of each figure of `measure()` and of the peer's time, and a sentence on the latter.

    They take turns, because a shared machine's speed drifts by a third within minutes.
    """
    lfq = dataset("synlfq5b")
    table = pd.DataFrame(
        {"peer": peer_fit(lfq, seed, **SETTINGS).seconds, **measure()} for seed in range(1, rounds + 1)
    )
    peer = table.pop("peer")
    source = (
        f"Each figure is the median of {rounds} rounds, taken in turn with TropFishR's genetic fit of synlfq5b, which "
        f"took {peer.median():.1f} CPU seconds ({peer.min():.1f} to {peer.max():.1f})."
    )
    return table.median(), peer.median(), source
