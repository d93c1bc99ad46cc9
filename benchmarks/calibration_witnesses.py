"""How far each method can be believed: fits the constants of lfanb.analysis.evidence on simulated fisheries."""

from types import SimpleNamespace

import numpy as np
import rough_stocks
import stocks
from calibration_stocks import calibration_stock

from lfanb.analysis.comparison import METHODS
from lfanb.analysis.methods import fit_methods
from lfanb.cohorts.samples import prepare_samples

FIRST_SEED = 50_000  # past those that the networks saw
_MOST_SAMPLES = 20  # longer series cost more than they teach


def trial(seed):
    """One fishery's samples, its Linf and K, and what each method says; None if it is of no use."""
    if seed % 4 == 0:
        cases = ["standard"] * 8 + list(stocks.CASES)
        lfq = stocks.random_stock(seed, cases[seed // 4 % len(cases)])
    elif seed % 4 == 1:
        lfq = rough_stocks.rough_stock(seed, list(rough_stocks.KINDS)[seed // 4 % len(rough_stocks.KINDS)])
    lfq, truth = (lfq, (lfq.growth.linf, lfq.growth.k)) if seed % 4 < 2 else calibration_stock(seed)
    if truth is None or not 1 < lfq.dates.size <= _MOST_SAMPLES:
        return None
    fits = fit_methods(
        lfq, list(METHODS), {"cohorts": {}, "elefan": {}}, None, 0, 0, lambda *_: None
    ).by_method
    said = {name: SimpleNamespace(linf=fit.growth.linf, k=fit.growth.k) for name, fit in fits.items()}
    if "cohorts" in fits:
        said["cohorts"].draws = fits["cohorts"].draws[["linf", "k"]].astype(np.float32)
        said["cohorts"]._signs = fits["cohorts"]._signs
    return prepare_samples(lfq), truth, said
