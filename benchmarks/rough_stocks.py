"""Seeded fisheries that break the models' assumptions as real ones do. Seeds below 100,000 are for tuning."""

import numpy as np
import pandas as pd

import lfanb

FIRST_SEED = 100_000
KINDS = {
    "plain": "none of the faults below",
    "cohorts differ": "K varies by 5-20% among year classes, and birth dates shift by up to a month",
    "standing humps": "1-3 grounds supply 30-90% of the catch, each around one length",
    "leaving": "above 25-60% of Linf, animals leave at 1-5 times K, or escape the gear",
    "year-round": "60-100% of the recruits are born in any month alike",
    "large only": "L50 at 45-70% of Linf, with a landing size",
    "several": "each of those faults with a chance of one half",
}
_DESIGNS = {  # months between samples, months covered, chance
    "monthly": (1, (10, 26), 0.36),
    "two-monthly": (2, (12, 37), 0.12),
    "quarterly": (3, (12, 61), 0.22),
    "in season": (1, (24, 49), 0.08),
    "twice a year": (1, (36, 73), 0.1),
    "yearly": (12, (48, 97), 0.12),
}


def survey_dates(rng, k):
    chances = np.array([chance for *_, chance in _DESIGNS.values()])
    chances[-2:] *= k < 1  # nobody follows a prawn with yearly surveys
    design = rng.choice(list(_DESIGNS), p=chances / chances.sum())
    step, span, _ = _DESIGNS[design]
    if design == "quarterly" and rng.random() < 0.4:
        span = (12, 13)
    months = np.arange(0, rng.integers(*span), step)
    if design == "in season":
        months = months[months % 12 < rng.integers(4, 8)]
    if design == "twice a year":
        months = months[np.isin(months % 12, [0, rng.integers(3, 7)])]
    days = rng.uniform(0, 365) + months * 30.44 + rng.uniform(-5, 5, months.size)
    return pd.Timestamp("2015-01-01") + pd.to_timedelta(days.round(), "D")


def _curve(rng):
    """Three in four follow the fishes' relation of K to Linf. For the rest K is anything from 0.15 to 2.5."""
    linf = np.exp(rng.uniform(np.log(10), np.log(150)))
    k = np.exp(rng.normal(1.85 - 0.8 * np.log(linf), 0.6))
    if rng.random() < 0.25:
        k = np.exp(rng.uniform(np.log(0.15), np.log(2.5)))
    c = rng.uniform(0.2, 1) * (rng.random() < 0.5)
    return lfanb.Growth(linf, np.clip(k, 0.05, 3), rng.random(), c, rng.random() * (c > 0))


def settings(rng, growth, faults, dates):
    """Arguments of `simulate`, drawn at random, for a fishery with these faults."""
    between, linf, k = rng.uniform, growth.linf, growth.k
    mess = between(0, 1) ** 0.7
    m = k * np.exp(rng.normal(np.log(1.5), 0.35))
    f = m * between(0, 1.8)
    options = {
        "n": np.ceil(np.exp(between(np.log(80), np.log(1500)) + rng.normal(0, 0.4, dates.size))).astype(int),
        "width": float(f"{linf / between(25, 60):.2g}"),
        "z": m + f,
        "f": f,
        "l50": linf * between(0.12, 0.45),
        "cv_linf": between(0.05, 0.15),
        "cv_k": between(0, 0.18),
        "correlation": between(-0.7, 0.2),
        "birth_sd": np.exp(between(np.log(0.04), np.log(0.17))),
        "recruitment_sd": between(0.25, 0.9),
        "second_pulse": between(0.1, 0.45) * (rng.random() < 0.2),
        "pulse_gap": between(0.3, 0.7),
        "patchiness": mess * between(0.1, 0.8),
        "clustering": mess * between(0, 0.45),
        "tows": int(rng.integers(3, 15)),
    }
    if "cohorts differ" in faults:
        options |= {"cohort_cv": between(0.05, 0.2), "timing_sd": between(0.01, 0.08)}
    if "year-round" in faults:
        options["year_round"] = min(between(0.6, 1.15), 1)
    if "large only" in faults:
        options["l50"] = linf * between(0.45, 0.7)
        options["landing_size"] = options["l50"] * between(0.7, 1)
    smallest = options["l50"] / linf
    if "leaving" in faults:
        size = linf * max(between(0.25, 0.6), smallest)
        escape = rng.random() < 0.4
        options |= (
            {"dome": (size, linf * between(0.1, 0.25))} if escape else {"leaving": (size, k * between(1, 5))}
        )
    if "standing humps" in faults:
        shares = rng.dirichlet(np.full(rng.integers(1, 4), 3)) * between(0.3, 0.9)
        options["grounds"] = [(linf * between(smallest, 0.8), linf * between(0.025, 0.08), s) for s in shares]
    return options | {"l95": options["l50"] * between(1.1, 1.5)}


def rough_stock(seed, kind="several"):
    """Samples of one fishery, with the truth in `.truth`.

    Every kind has uneven year classes, patchy samples from few tows, fishing that takes fast growers first,
    and one of six sampling designs, from monthly to yearly.
    """
    rng = np.random.default_rng([seed, list(KINDS).index(kind)])
    growth = _curve(rng)
    faults = {name for name in KINDS if name == kind or (kind == "several" and rng.random() < 0.5)}
    dates = survey_dates(rng, growth.k)
    return lfanb.simulate(growth, dates=dates, seed=seed, **settings(rng, growth, faults, dates))


def truth_of(lfq):
    """The true curve and three lengths of the catch, as `real_stocks.score` takes them."""
    below = np.append(0, np.cumsum(lfq.counts.sum(axis=1))) / lfq.counts.sum()
    at = np.minimum(np.interp([0.2, 0.5, 0.75], below, lfq.edges), 0.85 * lfq.growth.linf)
    return {"linf": lfq.growth.linf, "k": lfq.growth.k, "l20": at[0], "l50": at[1], "l75": at[2]}
