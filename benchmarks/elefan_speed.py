"""ELEFAN's speed and memory on synlfq5b, beside TropFishR where that is installed."""

import resource
import time

import pandas as pd
from common import dataset, publish, seconds
from peer import peer_seconds

import lfanb
from lfanb.core.running import limit_threads

SETTINGS = {"linf": (60, 120), "k": (0.05, 2), "window": 11}

if __name__ == "__main__":
    lfq, (peer, source) = dataset("synlfq5b"), peer_seconds()

    def bootstrap(n=1000, **options):
        return lfanb.bootstrap_elefan(lfq, n, progress=False, **SETTINGS, **options)

    def once(work):
        start = time.process_time()
        work()
        return time.process_time() - start

    with limit_threads(1):
        fit = seconds(lambda: lfanb.fit_elefan(lfq, **SETTINGS), 7)
        unguarded = seconds(lambda: lfanb.fit_elefan(lfq, guard=False, **SETTINGS), 7)
        replicates = seconds(bootstrap)
        genetic = once(lambda: bootstrap(method="genetic", guard=False))
        per_core = [
            ("one fit", fit, peer),
            ("one fit, without the guard", unguarded, peer),
            ("1000 replicates", replicates, 1000 * peer),
            ("1000 genetic replicates, without the guard", genetic, 1000 * peer),
            ("one seasonal fit", seconds(lambda: lfanb.fit_elefan(lfq, seasonal=True, **SETTINGS)), None),
            ("1000 seasonal replicates", once(lambda: bootstrap(seasonal=True)), None),
            (
                "a 100 by 100 surface, with its fit",
                seconds(lambda: lfanb.response_surface(lfq, **SETTINGS)),
                None,
            ),
            ("the default sensitivity table", seconds(lambda: lfanb.sensitivity(lfq, **SETTINGS)), None),
        ]
    publish(
        __file__,
        "ELEFAN: speed",
        f"synlfq5b with Linf 60-120, K 0.05-2 and window 11; warm CPU time on one core. {source} fishboot runs "
        "one such fit for each replicate.",
        pd.DataFrame(
            [
                (work, f"{took:.3g}", f"{theirs / took:,.0f}" if theirs else "")
                for work, took, theirs in per_core
            ],
            columns=["Work", "Seconds", "Times faster than TropFishR"],
        ),
        f"Peak memory over all the warm runs: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.",
    )
