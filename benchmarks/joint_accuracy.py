"""Ages, tags and published curves joined to the lengths: on real stocks, and on simulated ones.

The methods' fits of each stock's lengths are made once, and joined to many samples. `--cache DIR` keeps them.
"""

import argparse
import pickle
import zlib
from pathlib import Path

import aged_stocks
import common
import numpy as np
import pandas as pd
import real_stocks

import lfanb
from lfanb.analysis.comparison import METHODS
from lfanb.analysis.joint import join
from lfanb.analysis.methods import fit_methods, weigh_fits
from lfanb.analysis.sources import read_sources
from lfanb.data.frequencies import length_quantile

SAMPLES, STOCKS = 8, 50


def length_fits(lfq, name, cache, methods=tuple(METHODS), seasonal=None):
    """As `analyse` makes them, without ELEFAN's bootstrap, which the weighing does not use."""
    path = cache and cache / f"{name}.pickle"
    if path and path.exists():
        fits = pickle.loads(path.read_bytes())
    else:
        fits = fit_methods(lfq, list(methods), {"cohorts": {}, "elefan": {}}, seasonal, 0, 0, lambda *_: None)
        if path:
            path.write_bytes(pickle.dumps(fits))
    return weigh_fits(lfq, fits).by_method


def joined(lfq, fits, table=None, prior=None):
    kind = "ages" if table is None or "age" in table else "tags"
    given = {"ages": None, "tags": None, "prior": prior, kind: table}
    return join(lfq, fits, read_sources(lfq, **given))


def plain_error(table, truth):
    """The error of a least-squares curve through the animals alone; that of the floor if there is none."""
    try:
        if "age" in table:
            growth = lfanb.fit_length_at_age(table["age"], table["length"]).growth
        else:
            growth = lfanb.fit_tags(table, model="fabens").growth
    except lfanb.InputError:
        growth = None
    return np.abs(real_stocks.log_ratios(growth.linf, growth.k, truth)).mean() if growth else -np.log(0.05)


def real_samples(known, rng):
    if "age" not in known:
        return {"at random": known.sample(30, random_state=rng)}
    return {
        "at random": known.sample(30, weights="weight", replace=True, random_state=rng)[["age", "length"]],
        "by length class": aged_stocks.by_length_class(known, 30, rng, known["weight"])[["age", "length"]],
    }


def real_rows(cache):
    for name, truth in real_stocks.index().iterrows():
        lfq, known = (
            real_stocks.lengths(name),
            pd.read_csv(common.reference_path(f"real_stocks/{name}.ages.csv")),
        )
        fits = length_fits(lfq, name, cache)
        for sample in range(SAMPLES):
            for design, table in real_samples(
                known, np.random.default_rng([zlib.crc32(name.encode()), sample])
            ).items():
                fit = joined(lfq, fits, table)
                yield {
                    "stock": name,
                    "design": design,
                    **real_stocks.score(fit, truth)._asdict(),
                    "alone": real_stocks.score(
                        fit.sources["ages" if "age" in table else "tags"], truth
                    ).error,
                    "plain": plain_error(table, truth),
                    "lengths": real_stocks.score(fits["combined"], truth).error,
                    "conflict": bool(fit.conflicts),
                }


def real_table(rows, by):
    groups = rows.groupby(by, sort=False)
    columns = {
        "joint error": groups["error"].median(),
        "held": groups["held"].mean().map("{:.0%}".format),
        "width": groups["width"].median(),
        "the 30 alone, same model": groups["alone"].median(),
        "the 30 alone, least squares": groups["plain"].median(),
        "lengths alone": groups["lengths"].median(),
        "conflict flagged": groups["conflict"].mean().map("{:.0%}".format),
    }
    return pd.DataFrame(columns).round(3).reset_index()


DESIGNS = {
    "30 ages at random": (aged_stocks.random_ages, 30),
    "30 ages by length class": (aged_stocks.stratified_ages, 30),
    "30 ages from elsewhere, evenly over ages": (aged_stocks.ages_of_every_age, 30),
    "30 tags": (aged_stocks.tags, 30),
}


def judged(fit, stock):
    at = {f"l{share}": length_quantile(stock.lfq, share / 100) for share in (20, 50, 75)}
    score, table = real_stocks.score(fit, stock.growth.to_dict() | at), fit.summary()
    held = {
        row: table["lower"][row] <= getattr(stock.growth, row) <= table["upper"][row] for row in ("linf", "k")
    }
    return {**score._asdict(), **held, "conflict": bool(getattr(fit, "conflicts", ()))}


def simulated_rows(cache):
    for seed in range(STOCKS):
        stock, rng = aged_stocks.stock(seed), np.random.default_rng([seed, 1])
        fits, truth = length_fits(stock.lfq, f"simulated{seed}", cache, ["cohorts"], False), stock.growth
        yield {"evidence": "lengths alone", **judged(fits["combined"], stock)}
        for design, (sample, n) in DESIGNS.items():
            yield {"evidence": design, **judged(joined(stock.lfq, fits, sample(stock, n, rng)), stock)}
        wrong, ages = (
            (truth.linf, truth.k * 2 ** rng.choice([-1.0, 1.0])),
            aged_stocks.random_ages(stock, 30, rng),
        )
        for name, prior, table in (
            ("a prior wrong twofold", wrong, None),
            ("a prior wrong twofold, and 30 ages", wrong, ages),
        ):
            fit = joined(stock.lfq, fits, table, prior)
            row = {
                "evidence": name,
                **judged(fit, stock),
                "clear": table is not None or fits["combined"].grade == "good",
            }
            flagged = any("published" in pair for pair in fit.conflicts)
            yield row | {"flagged": flagged, "overruled": abs(np.log(fit.growth.k / truth.k)) < np.log(2) / 2}


def percent(shares):
    return shares.astype(float).map("{:.0%}".format)


def simulated_tables(rows):
    groups = rows.groupby("evidence", sort=False)
    held = {"rate held": "held", "K held": "k", "Linf held": "linf", "conflict flagged": "conflict"}
    coverage = groups[["error", "width"]].median().round(3)
    coverage = coverage.assign(**{title: percent(groups[column].mean()) for title, column in held.items()})
    wrong = rows[rows["evidence"].str.contains("wrong") & rows["clear"].eq(True)]
    wrong = wrong.assign(either=wrong["flagged"] | wrong["overruled"]).groupby("evidence", sort=False)
    priors = pd.DataFrame(
        {column: percent(wrong[column].mean()) for column in ("overruled", "flagged", "either")}
    )
    return coverage.reset_index(), priors.assign(stocks=wrong.size()).reset_index()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path)
    cache = parser.parse_args().cache
    real = pd.DataFrame(real_rows(cache))
    coverage, priors = simulated_tables(pd.DataFrame(simulated_rows(cache)))
    common.publish(
        __file__,
        "Ages, tags and published curves joined to the lengths",
        f"**Real stocks.** Each of {real['stock'].nunique()} stocks gets {SAMPLES} samples of 30 of its aged or tagged "
        "fish. Ages are drawn at random from the catch, or three from each of ten length classes; the fit is not told "
        "which. *Error* is the mean absolute log ratio of the estimated to the reference yearly increment at three "
        "lengths of the catch, so 0.1 is about 10%. *Width* is that of the 95% interval on the same scale. Errors and "
        "widths are medians. The references are plain fits to all the ages or tags, those 30 among them.",
        real_table(real, "design"),
        f"**Simulated stocks.** {STOCKS} fisheries of `benchmarks/aged_stocks.py`, sampled monthly for a year "
        "and fitted by the cohort model and the waves. Animals "
        "differ in Linf and K, year classes differ in growth, the gear misses small animals, and ages are misread. "
        "The truth is the curve of the stock, not of the catch. With this many stocks a share near 95% has a standard "
        "error of 3 points.",
        coverage,
        "A published K that is twice or half the truth, beside clear data: lengths graded good, or 30 ages. It is "
        "*overruled* if the joint K is nearer to the truth than to it, and *flagged* if a warning names the conflict.",
        priors,
    )


if __name__ == "__main__":
    main()
