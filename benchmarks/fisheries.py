"""Seeded rough fisheries whose spawning potential is known. They share no model with the estimators.

Each animal has its own birthday, Linf and K, and is fished by its length at each step of time. Year classes differ
in strength and in growth, the gear's curve is not quite logistic, and each month's sample comes from a few tows.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, ndtr

import lfanb

KINDS = {
    "trawl": "one short spawning season; half are retained at 25-50% of Linf",
    "long spawning": "as trawl, with births spread by an SD of 2.5-5 months",
    "large only": "half are retained at 50-68% of Linf",
    "gill net": "a lognormal dome with its peak at 45-65% of Linf and a log SD of 0.15-0.3",
}


@dataclass(frozen=True)
class Fished:
    lfq: lfanb.LengthFrequencies
    growth: lfanb.Growth
    m: float
    f: float
    spr: float
    told: dict  # M within 20%, and maturity: arguments of `analyse`
    gear: object  # the true selection, as a function of length


def gear_of(kind, linf, rng):
    if kind == "gill net":
        peak, sd = linf * rng.uniform(0.45, 0.65), rng.uniform(0.15, 0.3)
        return lambda length: np.exp(-0.5 * (np.log(np.maximum(length, 1e-9) / peak) / sd) ** 2)
    l50 = linf * (rng.uniform(0.5, 0.68) if kind == "large only" else rng.uniform(0.25, 0.5))
    sd = rng.uniform(0.06, 0.18)
    return lambda length: ndtr(np.log(np.maximum(length, 1e-9) / l50) / sd)


def fishery(seed, kind="trawl", years=1, f_over_m=None):
    """Monthly samples of 150-400 animals. F/M is from 0.2 to 2.5, M/K from 0.9 to 2.5, and K from 0.2 to 1.5."""
    rng = np.random.default_rng([seed, list(KINDS).index(kind), 16])
    between, lognormal = rng.uniform, rng.lognormal
    k = np.exp(between(*np.log([0.2, 1.5])))
    linf = float(np.clip(30 * (k / 0.5) ** -0.7 * lognormal(0.3, 0.35), 10, 150))
    m = k * np.exp(between(*np.log([0.9, 2.5])))
    ratio = between(0.2, 2.5) if seed % 2 else np.exp(between(*np.log([0.2, 2.5])))
    f = m * (ratio if f_over_m is None else f_over_m)
    growth = lfanb.Growth(linf, k, between(), between(0.2, 0.7) * (seed % 3 == 0), between())
    gear, mature = gear_of(kind, linf, rng), linf * between(0.48, 0.68) * np.array([1, 1.15])
    birth_sd = between(0.2, 0.4) if kind == "long spawning" else between(0.04, 0.12)
    cv_linf, cv_k, year_class_sd = between(0.05, 0.11), between(0.03, 0.1), between(0.3, 0.6)
    steps, lifespan = 12 * int(np.ceil(3 * k)), int(np.ceil(7 / m)) + 1

    def lives(born, k_factor, start, end):
        """At each step: the time, each animal's length, and its chances to be alive with and without fishing."""
        born = born + growth.t_anchor + rng.normal(0, birth_sd, born.size)
        own_linf = linf * lognormal(-(cv_linf**2) / 2, cv_linf, born.size)
        own_k, exposure = k * k_factor * lognormal(0, cv_k, born.size), np.zeros(born.size)

        def clock(time):
            return time + growth.c / (2 * np.pi) * np.sin(2 * np.pi * (time - growth.ts))

        started = clock(born)
        for step in range(start * steps, end * steps):
            time = step / steps + 1 / 24
            length = own_linf * -np.expm1(-own_k * np.maximum(clock(time) - started, 0))
            unfished, selected = (time > born) * np.exp(-m * (time - born).clip(0)), gear(length)
            yield step, length, unfished * np.exp(-f * (exposure + selected / steps / 2)), unfished
            exposure += selected / steps

    eggs = np.zeros(2)
    for _, length, alive, unfished in lives(np.zeros(1500), 1, -2, lifespan + 3):
        each = length**3 * expit(np.log(19) * (length - mature[0]) / (mature[1] - mature[0]))
        eggs += alive @ each, unfished @ each

    cohorts, animals = np.arange(-lifespan, years + 1), 12_000 // (lifespan + years)
    strength = np.repeat(lognormal(0, year_class_sd, cohorts.size), animals)
    k_factor = np.repeat(lognormal(0, 0.08, cohorts.size), animals)
    width, clustering, samples = float(f"{linf / between(30, 55):.1g}"), between(0.05, 0.25), []
    edges = width * np.arange(int(1.7 * linf / width))
    for step, length, alive, _ in lives(np.repeat(cohorts, animals), k_factor, -lifespan - 1, years):
        if step >= 0 and step % (steps // 12) == 0:
            order, size = np.argsort(length), rng.integers(150, 401)
            shares = np.cumsum((strength * alive * gear(length))[order])
            tows = rng.normal(size=6)[np.arange(size) % 6]
            ranks = ndtr(np.sqrt(clustering) * tows + np.sqrt(1 - clustering) * rng.normal(size=size))
            caught = length[order][np.searchsorted(shares, ranks * shares[-1])] * lognormal(0, 0.015, size)
            samples.append(np.histogram(caught, edges)[0])
    counts = np.transpose(samples)
    first, last = np.flatnonzero(counts.any(axis=1))[[0, -1]]
    dates = [f"{2020 + month // 12}-{month % 12 + 1:02}-15" for month in range(12 * years)]
    kept = slice(first, last + 1)
    lfq = lfanb.LengthFrequencies((edges + width / 2)[kept], dates, counts[kept], width, "cm")
    told = {"m": m * between(0.8, 1.2), "maturity": tuple(mature.tolist())}
    return Fished(lfq, growth, m, f, eggs[0] / eggs[1], told, gear)
