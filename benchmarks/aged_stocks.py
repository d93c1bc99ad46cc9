"""Simulated fisheries in which each animal's age and growth are known, and ways to sample them.

The animals break the joint model's assumptions: their Linf and K are lognormal, year classes differ in K and in
strength, fishing takes fast growers first, the gear misses small animals, and ages are misread.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

import lfanb


class Stock(NamedTuple):
    growth: lfanb.Growth
    lfq: lfanb.LengthFrequencies
    catch: pd.DataFrame  # the measured animals: time, age, length, and their own linf and k
    m: float


def stock(seed, months=12):
    """A stock with a random life history and fishery, sampled every month."""
    rng = np.random.default_rng(seed)
    linf = np.exp(rng.uniform(np.log(15), np.log(120)))
    k = np.clip(np.exp(1.8 - 0.75 * np.log(linf) + 0.45 * rng.standard_normal()), 0.1, 2)
    m = 1.5 * k * rng.lognormal(0, 0.25)
    f, l50 = m * rng.uniform(0.2, 1.5), linf * rng.uniform(0.2, 0.45)
    anchor, cv, birth_sd = rng.random(), rng.uniform(0.05, 0.1), rng.uniform(0.04, 0.15)
    span = int(8 / m) + 2
    strength, pace = rng.lognormal(0, 0.5, span + 3), rng.lognormal(0, 0.05, span + 3)
    size = 8000 * months
    time = 2020 + (rng.integers(months, size=size) + 0.5) / 12
    cohort = np.minimum(rng.exponential(1 / m + 2, size), span + 2.5).astype(int)
    born = 2021 + anchor - cohort + birth_sd * rng.standard_normal(size)
    age = np.maximum(time - born, 0)
    own_linf = linf * rng.lognormal(-(cv**2) / 2, cv, size)
    own_k = k * pace[cohort] * rng.lognormal(0, 0.05, size)
    length = -own_linf * np.expm1(-own_k * age)
    fished = np.maximum(age + np.log1p(-np.minimum(l50 / own_linf, 0.99)) / own_k, 0)
    chance = (age > 0) * np.exp(-m * age - f * fished) * expit(12 * (length / l50 - 1))
    chance *= strength[cohort] / np.bincount(cohort)[cohort]
    animals = pd.DataFrame({"time": time, "age": age, "length": length, "linf": own_linf, "k": own_k})
    catch = animals.sample(250 * months, weights=chance, replace=True, random_state=rng)
    catch = catch.reset_index(drop=True)
    width = float(f"{linf / 40:.1g}")
    table = pd.crosstab((catch["length"] // width + 0.5) * width, catch["time"])
    dates = [f"{int(time)}-{int(time % 1 * 12) + 1:02}-15" for time in table.columns]
    lfq = lfanb.LengthFrequencies(table.index, dates, table, width, "cm")
    return Stock(lfanb.Growth(linf, k, anchor), lfq, catch, m)


def by_length_class(table, n, rng, weights=None, classes=10):
    """`n` rows, as nearly as possible the same number from each length class."""
    weights = np.ones(len(table)) if weights is None else np.asarray(weights)
    order = np.argsort(table["length"].to_numpy())
    below = np.cumsum(weights[order]) / weights.sum()
    low, high = np.interp([0.002, 0.998], below, table["length"].to_numpy()[order])
    label = np.clip((table["length"].to_numpy() - low) / (high - low) * classes, 0, classes - 1).astype(int)
    turns = np.resize(rng.permutation(np.unique(label)), n)
    shares = [weights * (label == turn) for turn in turns]
    return table.iloc[[rng.choice(len(table), p=share / share.sum()) for share in shares]]


def read_otoliths(animals, rng):
    """Ages read with a CV of 5%, and one in 50 put down to the wrong fish."""
    age = animals["age"].to_numpy() * rng.lognormal(0, 0.05, len(animals))
    age = np.where(rng.random(age.size) < 0.02, rng.permutation(age), age)
    return pd.DataFrame({"age": age, "length": animals["length"].to_numpy()})


def random_ages(stock, n, rng):
    return read_otoliths(stock.catch.sample(n, random_state=rng), rng)


def stratified_ages(stock, n, rng):
    return read_otoliths(by_length_class(stock.catch, n, rng), rng)


def ages_of_every_age(stock, n, rng):
    """Animals from elsewhere, with as many old as young."""
    linf, k = stock.growth.linf, stock.growth.k
    age = rng.uniform(0.3, 2.5, n) / k
    length = -linf * rng.lognormal(0, 0.08, n) * np.expm1(-k * age)
    return read_otoliths(pd.DataFrame({"age": age, "length": length}), rng)


def tags(stock, n, rng):
    """Animals of the catch, each growing on along its own curve, and measured twice with an error of 1% of Linf."""
    animals = stock.catch.sample(n, random_state=rng)
    years = np.minimum(rng.exponential(0.5 / stock.m, n) + 0.05, 5)
    grown = (animals["linf"] - animals["length"]) * -np.expm1(-animals["k"] * years)
    first, second = 0.01 * stock.growth.linf * rng.standard_normal((2, n))
    return pd.DataFrame(
        {"length": animals["length"] + first, "years": years, "increment": grown + second - first}
    )
