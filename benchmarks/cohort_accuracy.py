"""The cohort model and ELEFAN on simulated stocks of known growth: errors, coverage and warnings.

Seeds below 10,000 are for tuning, and only a run on the default seeds and cases is published.
"""

import argparse
from pathlib import Path

import common
import numpy as np
import pandas as pd
from stocks import CASES, random_stock

import lfanb

FIRST_SEED = 10_000
ELEFAN_CASES = ["standard", "clustered", "two pulses", "dome", "small"]
STOCKS = dict.fromkeys(CASES, 20) | {"standard": 100}
REPLICATES = 100
PARAMETERS = {"linf": "Linf", "k": "K", "z": "Z", "l50": "L50"}


def cohort_model(lfq):
    fit = lfanb.fit_cohorts(lfq)
    chosen = {"seasonal": fit.seasonal, "two_pulses": fit.pulses == 2, "dome": fit.dome}
    return fit, {"reliable": fit.reliable, "warnings": fit.warnings, **chosen}


def elefan(lfq):
    return lfanb.bootstrap_elefan(lfq, REPLICATES, seasonal=lfq.growth.c > 0, threads=1, progress=False), {}


METHODS = {"cohort model": cohort_model, "ELEFAN": elefan}


def measure(method, case, seed):
    """One fit's estimates and limits, as multiples of the truth."""
    lfq = random_stock(seed, case)
    fit, record = METHODS[method](lfq)
    for name, row in fit.summary().filter(PARAMETERS, axis="index").iterrows():
        record |= {f"{name}_{column}": row[column] / lfq.truth[name] for column in row.index}
    return {"method": method, "case": case, "seed": seed, "has_seasons": lfq.growth.c > 0, **record}


def holds(rows, name):
    return (rows[f"{name}_lower"] <= 1) & (rows[f"{name}_upper"] >= 1)


def accuracy(rows, *names):
    errors = {f"{PARAMETERS[n]} error": f"{(rows[f'{n}_estimate'] - 1).abs().median():.1%}" for n in names}
    return errors | {f"{PARAMETERS[n]} held": f"{holds(rows, n).mean():.1%}" for n in names}


def growth_row(rows):
    ratio = f"{np.median(rows['k_upper'] / rows['k_lower']):.2f}"
    return {"stocks": len(rows), **accuracy(rows, "linf", "k"), "K upper / lower": ratio}


def warning_row(rows):
    warned = rows["warnings"].map(bool)
    shares = {
        "warns": warned,
        "unreliable": ~rows["reliable"].astype(bool),
        "Linf and K both held, or warns": (holds(rows, "linf") & holds(rows, "k")) | warned,
    }
    return {name: f"{share.mean():.0%}" for name, share in shares.items()}


def choice_row(rows):
    shares = {
        "seasons found": rows["seasonal"][rows["has_seasons"]],
        "seasons imagined": rows["seasonal"][~rows["has_seasons"]],
        "two pulses chosen": rows["two_pulses"],
        "dome chosen": rows["dome"],
    }
    return {name: f"{share.mean():.0%}" if len(share) else "-" for name, share in shares.items()}


def table(rows, by, summarise):
    return pd.DataFrame(
        {**dict(zip(by, keys, strict=True)), **summarise(group)}
        for keys, group in rows.groupby(by, sort=False)
    )


def tables(rows):
    parts = [
        "Errors are medians of the absolute relative error. *Held* is the share of 95% intervals that hold the "
        "truth; among 20 stocks it has a standard error of 5 to 7 points. The cohort model runs with its defaults. "
        f"ELEFAN is told whether the stock has seasons, and has {REPLICATES} bootstrap replicates.",
        table(rows, ["case", "method"], growth_row),
    ]
    if len(ours := rows.query("method == 'cohort model'")):
        parts += [
            "The cohort model's warnings. A fit is *unreliable* if a warning doubts growth itself.",
            table(ours, ["case"], warning_row),
            "Its mortality and selectivity, and the features that it chose.",
            table(ours, ["case"], lambda group: accuracy(group, "z", "l50") | choice_row(group)),
        ]
    return parts


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    parser.add_argument("--stocks", type=int, help="in each case")
    parser.add_argument("--cache", type=Path, help="file of finished fits; delete it when a method changes")
    options = parser.parse_args()
    jobs = [
        (method, case, options.first_seed + number)
        for case in options.cases
        for method in options.methods
        for number in range(options.stocks or STOCKS[case])
        if method != "ELEFAN" or case in ELEFAN_CASES
    ]
    parts = tables(common.resumed(measure, jobs, options.cache))
    if vars(options) | {"cache": None} == vars(parser.parse_args([])):
        common.publish(
            __file__,
            "Accuracy of the cohort model and ELEFAN",
            f"Individual-based stocks with K from 0.2 to 2.5, a third of them seasonal, on seeds from {FIRST_SEED:,}, "
            "which were not used in tuning. Each case changes the standard one as follows.",
            pd.DataFrame(CASES.items(), columns=["case", "stocks and samples"]),
            *parts,
        )
    else:
        print(*(part if isinstance(part, str) else part.to_string(index=False) for part in parts), sep="\n\n")
