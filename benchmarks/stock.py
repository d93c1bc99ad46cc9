"""The catch curve on simulated stocks, at their true growth and with growth from `fit_cohorts`.

An argument sets the number of stocks whose growth is fitted; that part takes most of the time.
"""

import sys

import common
import pandas as pd
from stocks import CASES, random_stock

import lfanb

FIRST_SEED = 5000  # the rules were developed on seeds below 200
PLAIN = {"weights": "counts", "seasonal": False}


def outcome(stock, growth, **options):
    """Errors and coverage for one stock. A refusal counts as an infinite error and a miss."""
    try:
        result = lfanb.catch_curve(stock, growth, **options)
    except lfanb.InputError:
        return {"z": float("inf"), "l50": float("inf"), "z held": False, "l50 held": False, "refused": True}
    summary = result.summary()
    found = {"refused": False, "ratio": summary.at["z", "upper"] / summary.at["z", "lower"]}
    for name in "z", "l50":
        (estimate, lower, upper), true = summary.loc[name], stock.truth[name]
        found |= {name: estimate / true - 1, f"{name} held": lower <= true <= upper}
    return found


def row(case, outcomes):
    table = pd.DataFrame(outcomes)
    return {
        "case": case,
        "stocks": len(table),
        "refused": table["refused"].sum(),
        "Z: median error": f"{table['z'].abs().median():.1%}",
        "Z: bias": f"{table['z'].median():+.0%}",
        "Z: held": f"{table['z held'].mean():.0%}",
        "Z: upper / lower": f"{table['ratio'].median():.1f}",
        "L50: median error": f"{table['l50'].abs().median():.1%}",
        "L50: held": f"{table['l50 held'].mean():.0%}",
    }


def pulses(case, samples):
    found = pd.Series([lfanb.recruitment_pattern(stock, stock.growth, n=200).pulses for stock in samples])
    labels = {"one pulse": 1, "two pulses": 2, "no clear pattern": 0}
    return {
        "case": case,
        "stocks": found.size,
        **{text: f"{(found == n).mean():.0%}" for text, n in labels.items()},
    }


def stocks(count, case="standard", **options):
    return [random_stock(FIRST_SEED + index, case, **options) for index in range(count)]


def at_true_growth(case, samples, **options):
    return row(case, [outcome(stock, stock.growth, **options) for stock in samples])


if __name__ == "__main__":
    standard = stocks(300)
    fast = [stock for stock in standard if stock.growth.k > 1]
    known = [
        at_true_growth("standard", standard),
        at_true_growth("standard, textbook form", standard, **PLAIN),
        at_true_growth("K above 1", fast),
        at_true_growth("K above 1, textbook form", fast, **PLAIN),
        *(at_true_growth(case, stocks(100, case)) for case in CASES if case != "standard"),
        at_true_growth("one sample of 1000", stocks(100, months=1, n=1000)),
    ]
    patterns = [
        pulses(
            f"{case}, K {side} 0.7",
            [stock for stock in samples if (stock.growth.k > 0.7) == (side == "above")],
        )
        for case, samples in {
            "one pulse": standard[:100],
            "two pulses": stocks(100, "two pulses"),
            "steady": stocks(100, birth_sd=1.0, recruitment_sd=0),
        }.items()
        for side in ("above", "below")
    ]
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 150
    fitted = [
        row(case, [outcome(stock, lfanb.fit_cohorts(stock)) for stock in stocks(size, case)])
        for case, size in (("standard", count), ("clustered", count // 3))
    ]
    common.publish(
        __file__,
        "The catch curve on simulated stocks",
        "Individual-based stocks with K from 0.2 to 2.5, a third of them seasonal, and 12 monthly samples of "
        "150-500 whose sizes do not follow abundance. Settings are the defaults, and the "
        'seeds are not those the rules were developed on. "Held" is how often the 95% interval holds the truth. '
        'The textbook form is `weights="counts", seasonal=False`. The targets for the standard case are median '
        "errors of 20% in Z and 15% in L50.",
        "At the true growth:",
        pd.DataFrame(known),
        "With growth and its draws from `fit_cohorts` (the aim is that 90% hold Z):",
        pd.DataFrame(fitted),
        "What `recruitment_pattern` finds, at the true growth:",
        pd.DataFrame(patterns),
    )
