"""How close ELEFAN's search comes to the best score, and its estimates to the truth."""

import numpy as np
import pandas as pd
from common import dataset, publish, reference_path
from stocks import CASES, random_stock

import lfanb
from lfanb.data.frequencies import resampler
from lfanb.elefan.optimisers import Genetic, optimise
from lfanb.elefan.scoring import goodness
from lfanb.elefan.search import PER_REPLICATE, THOROUGH, Search

SEEDS = range(900_000, 900_200)  # the guard was not tuned on these
K = (0.1, 3)
RANDOM_CURVES = 1_000_000


def best_known():
    rows = []
    for known in pd.read_csv(reference_path("reference/best_rn.csv")).itertuples():
        bounds = {"linf": (known.linf_low, known.linf_high), "k": (known.k_low, known.k_high)}
        fit = lfanb.fit_elefan(dataset(known.data), window=known.window, guard=False, **bounds)
        rows.append((known.data, known.window, f"{known.rn:.7f}", f"{fit.rn:.7f}"))
    return pd.DataFrame(rows, columns=["Data", "Window", "Best Rn known", "Rn found"])


def random_search(problem, rng):
    """The best Rn of many uniform curves, then of as many again in shrinking boxes around the best."""
    target = problem.target
    low, high = np.array(list(problem.bounds.values())).T
    best, size = (low + high) / 2, high - low
    for share, reach in [(0.5, 1), *((0.1, 0.1 / 3**step) for step in range(5))]:
        box = np.maximum(best - reach * size, low), np.minimum(best + reach * size, high)
        curves = np.vstack([best, rng.uniform(*box, (int(share * RANDOM_CURVES), 5))])
        shares = target.shares(curves)
        best = curves[shares.argmax()]
    return goodness(shares.max())


def against_random_search(seeds):
    rng, gaps = np.random.default_rng(0), []
    for seed in seeds:
        fit = lfanb.fit_elefan(random_stock(seed), k=K, guard=False)
        gaps.append(fit.rn - random_search(fit._problem, rng))
    gaps = np.array(gaps)
    return (
        f"On {gaps.size} simulated stocks the search matched or beat a random search of {RANDOM_CURVES:,} curves "
        f"(half of them around its best) for {np.mean(gaps > -1e-9):.0%}, and beat it for {np.mean(gaps > 1e-9):.0%}."
    )


def against_genetic_search(seeds, runs=10):
    beaten, kinds = [], list(CASES)
    for seed in seeds:
        fit = lfanb.fit_elefan(random_stock(seed, kinds[seed % len(kinds)]), k=K, guard=False)
        problem, target, rng = fit._problem, fit._problem.target, np.random.default_rng(seed)
        curves = np.array([optimise(Genetic(), problem, target, -np.inf, rng) for _ in range(runs)])
        beaten.append(goodness(target.shares(curves).max()) > fit.rn + 1e-9)
    return (
        f"On {len(seeds)} stocks of every simulated kind, the best of {runs} genetic runs with TropFishR's settings "
        f"beat it for {sum(beaten)}."
    )


def replicate_search(seeds):
    rng, ratios = np.random.default_rng(0), []
    for seed in seeds:
        lfq = random_stock(seed)
        problem = lfanb.fit_elefan(lfq, k=K)._problem
        target, full = problem.target_for(resampler(lfq)(rng)), Search(problem, THOROUGH)
        grid, light = full.grid(target), Search(problem, PER_REPLICATE).best_of_each(target.board, [0])
        ratios.append(light[0, -1] / full.best(target, grid, full.least_evidence(grid))[1])
    return (
        f"The lighter search of a bootstrap replicate reaches a median {np.median(ratios):.1%} of the ESP that the "
        f"full search finds on the same replicate, and at least {np.quantile(ratios, 0.1):.0%} for nine in ten."
    )


def errors(label, seeds, **options):
    stocks = [random_stock(seed) for seed in seeds]
    fits = [lfanb.fit_elefan(lfq, k=K, **options).growth for lfq in stocks]
    ratios = np.array(
        [(fit.linf / lfq.growth.linf, fit.k / lfq.growth.k) for fit, lfq in zip(fits, stocks, strict=True)]
    )
    linf, k = np.median(np.abs(ratios - 1), axis=0)
    return {
        "Search": label,
        "Stocks": len(stocks),
        "Median error, Linf": f"{linf:.1%}",
        "Median error, K": f"{k:.1%}",
        "Median K / truth": f"{np.median(ratios[:, 1]):.2f}",
        "K within 2.5-fold": f"{np.mean(np.abs(np.log(ratios[:, 1])) < np.log(2.5)):.1%}",
    }


if __name__ == "__main__":
    seasonal = [seed for seed in SEEDS if seed % 3 == 0]
    publish(
        __file__,
        "ELEFAN: accuracy",
        "Without the guard, inside the bounds of the reference table:",
        best_known(),
        against_random_search(SEEDS[:50]),
        against_genetic_search(SEEDS[:66]),
        replicate_search(SEEDS[:100]),
        "Stocks of known growth (K from 0.2 to 2.5, 12 monthly samples of 150-500, a third seasonal), with K searched "
        "from 0.1 to 3 and other settings at their defaults:",
        pd.DataFrame(
            [
                errors("sweep, with the guard", SEEDS),
                errors("sweep, without the guard", SEEDS, guard=False),
                errors("genetic, without the guard", SEEDS, guard=False, method="genetic"),
                errors("seasonal sweep with the guard, seasonal stocks", seasonal, seasonal=True),
            ]
        ),
    )
