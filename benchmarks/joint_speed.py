"""What ages, tags and published curves add to the time of an analysis."""

import aged_stocks
import common
import numpy as np
import pandas as pd
import real_stocks

import lfanb
from lfanb.analysis.joint import join
from lfanb.analysis.sources import read_sources


def rows(name, lfq, samples):
    def analyse():
        results.append(lfanb.analyse(lfq, progress=False, threads=1))

    results = []
    plain = common.seconds(analyse, repeats=1)
    for label, given in samples.items():
        arguments = {"ages": None, "tags": None, "prior": None} | given
        added = common.seconds(lambda given=arguments: join(lfq, results[0].fits, read_sources(lfq, **given)))
        yield name, label, round(plain, 2), round(added, 2), round(1 + added / plain, 2)


def main():
    stock, rng = aged_stocks.stock(0), np.random.default_rng(0)
    ages, tags = aged_stocks.random_ages(stock, 30, rng), aged_stocks.tags(stock, 30, rng)
    simulated = {
        "30 ages": {"ages": ages},
        "30 tags": {"tags": tags},
        "a published curve": {"prior": stock.growth},
        "all three": {"ages": ages, "tags": tags, "prior": stock.growth},
        "3,000 ages": {"ages": aged_stocks.random_ages(stock, 3000, rng)},
    }
    known = pd.read_csv(common.reference_path("real_stocks/ns_haddock.ages.csv")).drop(columns="weight")
    real = {
        "30 ages": {"ages": known.sample(30, weights="n", replace=True, random_state=0)[["age", "length"]]}
    }
    table = [
        *rows("simulated, 12 samples", stock.lfq, simulated),
        *rows(
            "North Sea haddock, 4 samples",
            real_stocks.lengths("ns_haddock"),
            real | {"13,535 ages": {"ages": known}},
        ),
    ]
    common.publish(
        __file__,
        "The time that ages, tags and published curves add",
        "CPU seconds on one core. The added step is reading the tables, fitting each source alone, and joining them; "
        "the rest of the analysis is the same.",
        pd.DataFrame(table, columns=["lengths", "evidence", "analysis without", "added", "ratio"]),
    )


if __name__ == "__main__":
    main()
