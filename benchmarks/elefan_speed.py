"""ELEFAN's speed and memory on synlfq5b, beside TropFishR. Needs a quiet machine."""

import resource
from functools import partial

import pandas as pd
from common import dataset, publish, seconds
from peer import SETTINGS, in_turns

import lfanb
from lfanb.core.running import limit_threads

REPLICATES = 1000

if __name__ == "__main__":
    lfq = dataset("synlfq5b")
    fit = partial(lfanb.fit_elefan, lfq, **SETTINGS)
    bootstrap = partial(lfanb.bootstrap_elefan, lfq, REPLICATES, progress=False, **SETTINGS)
    # Each with its repeats in a round, and the number of fits that the peer needs for the same work.
    works = {
        "one fit": (fit, 15, 1),
        "one fit, without the guard": (partial(fit, guard=False), 15, 1),
        "1000 replicates": (bootstrap, 3, REPLICATES),
        "1000 genetic replicates, without the guard": (
            partial(bootstrap, method="genetic", guard=False),
            1,
            REPLICATES,
        ),
        "one seasonal fit": (partial(fit, seasonal=True), 1, None),
        "1000 seasonal replicates": (partial(bootstrap, seasonal=True), 1, None),
        "a 100 by 100 surface, with its fit": (partial(lfanb.response_surface, lfq, **SETTINGS), 3, None),
        "the default sensitivity table": (partial(lfanb.sensitivity, lfq, **SETTINGS), 1, None),
    }
    with limit_threads(1):
        took, peer, source = in_turns(
            lambda: {name: seconds(work, repeats) for name, (work, repeats, _) in works.items()}
        )
    rows = []
    for name, (_, _, fits) in works.items():
        share = took[name] / peer
        rows.append((name, f"{took[name]:.3g}", f"{share:.3g}", f"{fits / share:,.0f}" if fits else ""))
    publish(
        __file__,
        "ELEFAN: speed",
        f"synlfq5b with Linf 60-120, K 0.05-2 and window 11; warm CPU time on one core. {source} fishboot runs "
        "one such fit for each replicate.",
        pd.DataFrame(rows, columns=["Work", "Seconds", "In peer fits", "Times faster than TropFishR"]),
        f"Peak memory over all the runs: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.",
    )
