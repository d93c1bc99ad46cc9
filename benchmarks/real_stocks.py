"""Real stocks whose growth is known from otoliths or tags, and the measure of a growth estimate against them."""

from typing import NamedTuple

import common
import numpy as np
import pandas as pd

import lfanb


def index():
    """A row for each stock, with its reference curve (`linf`, `k`) and three lengths of its catch."""
    return pd.read_csv(common.reference_path("real_stocks/index.csv"), index_col="name")


def lengths(name):
    row = index().loc[name]
    table = pd.read_csv(common.reference_path(f"real_stocks/{name}.csv"))
    wide = table.pivot_table(index="length", columns="date", values="count", aggfunc="sum", fill_value=0)
    return lfanb.LengthFrequencies(wide.index, wide.columns, wide, row["width"], row["unit"], name=name)


def log_ratios(linf, k, truth):
    """ln of the estimated over the true yearly increment, with a last axis for the three lengths."""
    at = np.array([truth["l20"], truth["l50"], truth["l75"]], dtype=float)
    linf, k = np.asarray(linf, dtype=float)[..., None], np.asarray(k, dtype=float)[..., None]
    ratio = (linf - at) * np.expm1(-k) / ((truth["linf"] - at) * np.expm1(-truth["k"]))
    return np.log(np.maximum(ratio, 0.05))


class Score(NamedTuple):
    error: float
    held: bool
    width: float


def score(result, truth):
    """The error of a result's growth rate, whether its 95% interval holds the truth, and that interval's width."""
    error = np.abs(log_ratios(result.growth.linf, result.growth.k, truth)).mean()
    signed = log_ratios(result.draws["linf"], result.draws["k"], truth).mean(axis=1)
    lower, upper = np.quantile(signed, [0.025, 0.975])
    return Score(float(error), bool(lower <= 0 <= upper), float(upper - lower))
