"""Whether TropFishR's genetic search finds a better curve than the sweep. Takes a quarter of an hour.

Give a file's name to keep TropFishR's fits there, and to reuse them.
"""

import sys
from pathlib import Path

import pandas as pd
from common import publish, resumed
from peer import peer_fit
from stocks import CASES, random_stock

import lfanb

SEEDS, K = range(900_000, 900_033), (0.1, 3)


def ours(seed):
    return lfanb.fit_elefan(random_stock(seed, list(CASES)[seed % len(CASES)]), k=K, guard=False)


def theirs(seed):
    fit = ours(seed)
    found = peer_fit(fit.data, seed, **{name: fit.settings[name] for name in ("linf", "k", "window")})
    return {"reported": found.rn, "curve": [found.growth.linf, found.growth.k, found.growth.t_anchor]}


def compared(seed, peer):
    fit = ours(seed)
    rescored = lfanb.score(fit.data, lfanb.Growth(*peer.curve)).rn
    return {
        "First sample's smallest class": "a peak" if fit.restructured.scores[0, 0] > 0 else "no peak",
        "Stocks": 1,
        "Both give its curve the same Rn": abs(rescored - peer.reported) < 1e-8,
        "It reports a higher Rn than ours": peer.reported > fit.rn + 1e-9,
        "Its curve is better than ours": rescored > fit.rn + 1e-9,
        "Ours is better": rescored < fit.rn - 1e-9,
    }


if __name__ == "__main__":
    peers = resumed(theirs, [(seed,) for seed in SEEDS], Path(sys.argv[1]) if sys.argv[1:] else None)
    table = pd.DataFrame(map(compared, SEEDS, peers.itertuples()))
    publish(
        __file__,
        "ELEFAN: the search beside TropFishR's",
        f"{len(SEEDS)} simulated stocks of every kind, without the guard, and one genetic fit of each by TropFishR "
        "1.6.5 within the same bounds. Where the smallest class of the first sample is a peak, that version counts no "
        "troughs, so the Rn that it reports is too high. Curves are therefore compared by `lfanb.score`.",
        table.groupby(table.columns[0], as_index=False).sum(),
    )
