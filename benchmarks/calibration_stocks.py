"""The fisheries from which the waves' worth is learned: those of rough_stocks.py, made rougher and more varied.

K is drawn without regard to size, so that what is learned is a likelihood and holds no life-history prior.
"""

from dataclasses import fields
from inspect import signature

import numpy as np
import pandas as pd
import rough_stocks
from scipy.special import ndtr, ndtri

import lfanb
from lfanb.data.time import decimal_years
from lfanb.growth.fishery import Fishery, catchable, recruit

LINF = 100
LOG_K = (np.log(0.45), 0.95)  # mean and SD
_POOL = 3000
_DEFAULTS = {name: argument.default for name, argument in signature(lfanb.simulate).parameters.items()}


def _dates(rng, k):
    if rng.random() < 0.12:  # a handful of trips, whenever a boat was free
        days = rng.choice(int(rng.uniform(60, 800)), rng.integers(2, 9), replace=False)
        return pd.Timestamp("2015-01-01") + pd.to_timedelta(np.sort(days), "D")
    dates = rough_stocks.survey_dates(rng, k)
    lost = rng.random(dates.size) < 0.25 * (dates.size > 6 and rng.random() < 0.3)
    return dates[~lost] if (~lost).sum() > 2 else dates


def _options(rng, growth, dates):
    faults = {name for name in rough_stocks.KINDS if rng.random() < 0.33}
    options = _DEFAULTS | rough_stocks.settings(rng, growth, faults, dates)
    scale = rng.lognormal(-0.05, 0.4)
    options |= {"z": options["z"] * scale, "f": options["f"] * scale}
    if "large only" not in faults and rng.random() < 0.3:  # a survey with a fine mesh
        options |= {"l50": LINF * 0.08, "l95": LINF * rng.uniform(0.09, 0.25)}
    if rng.random() < 0.15:  # a tidy stock, well sampled
        options |= {"patchiness": 0, "clustering": 0, "cv_linf": rng.uniform(0.04, 0.1), "birth_sd": 0.06}
    if rng.random() < 0.1:
        options["birth_sd"] = rng.uniform(0.17, 0.35)
    return options | {"n": np.ceil(options["n"] * rng.choice([0.25, 1, 1, 6])).astype(int)}


def _apparent_growth(ages, lengths, weights, k):
    """The Linf and K of a curve through the catch's mean lengths at age, as otoliths would give them."""
    groups = (ages / min(0.5, 0.2 / k)).astype(int)
    totals = np.bincount(groups, weights)
    common = totals > 0.003 * totals.sum()
    if common.sum() < 4:
        return None
    age, length = (np.bincount(groups, weights * each)[common] / totals[common] for each in (ages, lengths))
    weight = totals[common] ** 0.7 / (totals[common] ** 0.7).sum()
    ks = k * np.geomspace(0.1, 4, 80)
    left = np.exp(-np.outer(ks, age))
    centred = left - (left @ weight)[:, None]
    slopes = centred @ (weight * length) / (centred**2 @ weight)
    linfs = weight @ length - slopes * (left @ weight)
    misfits = (length - linfs[:, None] - slopes[:, None] * left) ** 2 @ weight
    best = np.where(linfs < 2 * LINF, misfits, np.inf).argmin()
    return (linfs[best], ks[best]) if linfs[best] > 0 else None


def _sample(rng, shares, options, size):
    """Counts from a few tows."""
    ranks = ndtri(np.clip(np.append(0, shares.cumsum()) / shares.sum(), 1e-12, 1 - 1e-12))
    shared = np.sqrt(options["clustering"]) * rng.standard_normal((options["tows"], 1))
    chances = np.maximum(np.diff(ndtr((ranks - shared) / np.sqrt(1 - options["clustering"])).mean(axis=0)), 0)
    return rng.multinomial(size, chances / chances.sum())


def calibration_stock(seed):
    """Samples, and the Linf and K to be learned from them.

    Half the time that is the true curve. Otherwise it is the curve that ageing the catch would give, which the
    gear biases, and then growth need not have von Bertalanffy's shape.
    """
    rng = np.random.default_rng([seed, 7])
    between, sometimes = rng.uniform, lambda chance: rng.random() < chance
    k = float(np.clip(rng.lognormal(*LOG_K), 0.04, 6))
    growth = lfanb.Growth(LINF, k, rng.random(), between(0.2, 1) * sometimes(0.55), rng.random())
    dates = _dates(rng, k)
    options, times = _options(rng, growth, dates), decimal_years(dates)
    stock = Fishery(**{field.name: options[field.name] for field in fields(Fishery)})
    apparent = sometimes(0.5)
    shape = rng.lognormal(-0.05, 0.18) if apparent else 1
    sexes = between(0, 0.14) * sometimes(0.35)
    edges = options["width"] * np.arange(int(2.2 * LINF / options["width"]))
    mids = edges[1:] - options["width"] / 2

    # Large animals come and go with the seasons, and the fleet's habits drift over the years.
    bumps = np.exp(
        -0.5 * ((mids - np.linspace(0, 1.1 * LINF, 6)[:, None]) / (between(0.1, 0.25) * LINF)) ** 2
    )
    waves = np.cos(2 * np.pi * (times[:, None] - rng.random(6))) * rng.normal(0, between(0, 1.2), 6)
    steps = rng.standard_normal((times.size, 6)) * np.sqrt(np.diff(times, prepend=times[0]))[:, None]
    habits = np.exp(
        (waves * sometimes(0.5) + steps.cumsum(axis=0) * between(0, 0.7) * sometimes(0.5)) @ bumps
    )

    pulses, counts, caught = recruit(stock, growth, times, rng), [], []
    strays = 10 ** between(-5, -2.5) * sometimes(0.3) * (mids < 1.3 * LINF) / mids.size
    for time, size, habit in zip(times, options["n"], habits, strict=True):
        lengths, below, ages = catchable(stock, growth, time, pulses, _POOL, rng)
        lengths = LINF * (lengths / LINF) ** shape * (1 + sexes * rng.choice([-1, 1], lengths.size))
        weights = np.diff(below, prepend=0)
        # Each animal is spread over its neighbouring classes, so that a small pool gives a smooth catch.
        places = np.clip(lengths / options["width"] - 0.5, 0, mids.size - 2)
        lower, part = places.astype(int), places % 1
        shares = np.bincount(lower, weights * (1 - part), mids.size)
        shares += np.bincount(lower + 1, weights * part, mids.size)
        counts.append(_sample(rng, shares * habit + strays, options, size))
        caught.append((ages, lengths, weights))
    table = np.column_stack(counts)
    if sometimes(0.05):  # the largest animals were not recorded
        table[table.sum(axis=1).cumsum() > between(0.97, 1.02) * table.sum()] = 0
    target = _apparent_growth(*np.hstack(caught), k) if apparent else (LINF, k)
    return lfanb.LengthFrequencies(mids, dates, table, sample_sizes=np.maximum(table.sum(axis=0), 1)), target
