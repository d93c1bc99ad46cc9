"""The narrowing that new data are expected to give, against what they do give."""

import aged_stocks
import common
import numpy as np
import pandas as pd
import rough_stocks

import lfanb
from lfanb.analysis.combined import combine_fits
from lfanb.analysis.grade import log_growth_rate
from lfanb.analysis.joint import join
from lfanb.analysis.next_steps import what_to_collect
from lfanb.analysis.sources import read_sources

STOCKS = 30


def without_last_months(lfq):
    kept = lfq.dates <= lfq.dates[-1] - np.timedelta64(175, "D")
    return lfanb.LengthFrequencies(lfq.lengths, lfq.dates[kept], lfq.counts[:, kept], lfq.width, lfq.unit)


def compared(option, before, after):
    lfq = before.data
    rates = [
        log_growth_rate(fit.draws["linf"], fit.draws["k"], lfq, before.growth.linf) for fit in (before, after)
    ]
    widths = np.ptp(np.quantile(rates, [0.025, 0.975], axis=1), axis=0)
    return what_to_collect(lfq, before.draws, before).table["narrowing"][option], 1 - widths[1] / widths[0]


def cases(seed):
    stock = aged_stocks.stock(seed)
    year, half = (combine_fits(lfq, {}) for lfq in (stock.lfq, without_last_months(stock.lfq)))
    ages = read_sources(
        stock.lfq, aged_stocks.random_ages(stock, 30, np.random.default_rng(seed)), None, None
    )
    yield (
        "30 ages, after 6 months of lengths",
        *compared("ages", half, join(half.data, {"combined": half}, ages)),
    )
    yield "30 ages, after 12 months", *compared("ages", year, join(year.data, {"combined": year}, ages))
    yield "6 more months, after 6", *compared("months", half, year)
    rough = rough_stocks.rough_stock(seed)
    if (earlier := rough.dates <= rough.dates[-1] - np.timedelta64(175, "D")).sum() > 2 and (
        ~earlier
    ).sum() > 3:
        fits = (combine_fits(lfq, {}) for lfq in (without_last_months(rough), rough))
        yield "6 more months, on a rough fishery", *compared("months", *fits)


def main():
    rows = [row for seed in range(STOCKS) for row in cases(seed)]
    groups = pd.DataFrame(rows, columns=["new data", "expected", "found"]).groupby("new data", sort=False)
    common.publish(
        __file__,
        "What new data are expected to be worth",
        "The median share by which the 95% interval of the growth rate narrows, on simulated stocks. The lengths' "
        "estimate is that of their waves and the prior, without the single methods. The greatest age has no row, since "
        "its worth follows from the measured error of M.",
        groups.median().map("{:.0%}".format).assign(stocks=groups.size()).reset_index(),
    )


if __name__ == "__main__":
    main()
