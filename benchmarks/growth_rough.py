"""The combined estimate of growth on simulated fisheries, and on data that hide it. About twenty minutes."""

import argparse
from pathlib import Path

import common
import numpy as np
import pandas as pd
import real_stocks
import rough_stocks
import stocks

import lfanb

HIDDEN = ["noise", "standing modes", "shuffled dates", "reversed dates"]
STOCKS = {"standard": 80} | dict.fromkeys(rough_stocks.KINDS, 40) | dict.fromkeys(HIDDEN, 12)


def hidden(kind, seed):
    """A standard stock, spoilt so that its samples cannot show its growth."""
    lfq, rng = stocks.random_stock(seed), np.random.default_rng(seed)
    counts = {
        "noise": rng.poisson(rng.gamma(2, 5, lfq.counts.shape)),
        "standing modes": rng.poisson(np.repeat(lfq.counts[:, :1], lfq.dates.size, axis=1)),
        "shuffled dates": rng.permutation(lfq.counts, axis=1),
        "reversed dates": lfq.counts[:, ::-1],
    }[kind]
    return lfanb.LengthFrequencies(lfq.lengths, lfq.dates, counts, unit="cm"), rough_stocks.truth_of(lfq)


def measure(kind, seed):
    if kind in HIDDEN:
        lfq, truth = hidden(kind, seed)
    else:
        lfq = stocks.random_stock(seed) if kind == "standard" else rough_stocks.rough_stock(seed, kind)
        truth = rough_stocks.truth_of(lfq)
    result = lfanb.analyse(lfq, n=0, threads=1, progress=False)  # ELEFAN's bootstrap has no say in the answer
    k, lower, upper = result.summary().loc["k"] / truth["k"]
    alone = real_stocks.score(result.fits["cohorts"], truth)
    record = {
        "grade": result.grade,
        "k_error": abs(k - 1),
        "k_held": bool(lower <= 1 <= upper),
        "ratio": upper / lower,
    }
    return {
        "kind": kind,
        "seed": seed,
        **record,
        **real_stocks.score(result, truth)._asdict(),
        "alone": alone.error,
    }


def grades(rows):
    return {grade: f"{(rows['grade'] == grade).mean():.0%}" for grade in ("good", "rough", "poor")}


def by_kind(rows):
    return {
        "rate error": f"{rows['error'].median():.2f}",
        "cohort model alone": f"{rows['alone'].median():.2f}",
        "rate held": f"{rows['held'].mean():.0%}",
        "K error": f"{rows['k_error'].median():.1%}",
        "K held": f"{rows['k_held'].mean():.0%}",
        "K upper / lower": f"{rows['ratio'].median():.2f}",
        **grades(rows),
    }


def by_grade(rows):
    within = {
        f"within {factor}-fold": f"{(rows['error'] < np.log(factor)).mean():.0%}" for factor in (1.4, 2)
    }
    return {
        "rate error": f"{rows['error'].median():.2f}",
        **within,
        "rate held": f"{rows['held'].mean():.0%}",
    }


def table(rows, by, summarise):
    return pd.DataFrame(
        {by: key, "stocks": len(group), **summarise(group)} for key, group in rows.groupby(by, sort=False)
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="file of finished fits; delete it when a method changes")
    jobs = [
        (kind, rough_stocks.FIRST_SEED + number) for kind, count in STOCKS.items() for number in range(count)
    ]
    rows = common.resumed(measure, jobs, parser.parse_args().cache)
    spoilt, rough = rows["kind"].isin(HIDDEN), rows[rows["kind"].isin(list(rough_stocks.KINDS))]
    common.publish(
        __file__,
        "Growth on simulated fisheries",
        f"`analyse` on seeds from {rough_stocks.FIRST_SEED:,}, which were not used in tuning. The standard stocks "
        "have 12 fair monthly samples. All others have uneven year classes, patchy samples from few tows, fishing "
        "that takes fast growers first, and one of six sampling designs from monthly to yearly, and besides:",
        pd.DataFrame(rough_stocks.KINDS.items(), columns=["kind", "fault"]),
        "Errors are medians, and the rate's is measured as on the real stocks. *Held* is the share of 95% intervals "
        "that hold the truth; among 40 stocks it has a standard error of 3 to 4 points.",
        table(rows[~spoilt], "kind", by_kind),
        "What each grade was worth, on all but the standard stocks:",
        table(
            rough.sort_values("grade", key=lambda grade: grade.map({"good": 0, "rough": 1, "poor": 2})),
            "grade",
            by_grade,
        ),
        "Standard stocks, spoilt so that they cannot show growth:",
        table(rows[spoilt], "kind", grades),
    )
