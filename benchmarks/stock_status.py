"""The status on rough simulated fisheries, beside plain LBSPR and the catch curve. Takes about 15 CPU minutes.

A file named as the argument keeps each fishery's figures, so that a run can resume.
"""

import sys
from pathlib import Path

import common
import numpy as np
import pandas as pd
from fisheries import KINDS, fishery

import lfanb

SEEDS, LIMIT = range(2000, 2050), 0.3  # the constants were set on seeds 0 to 79
DOUBT = {"m_sd": 0.2, "n": 500}


def surveyed(stock, seed):
    """The fishery's net, as fitted to about 1,000 fish in five meshes fished together. Its own mesh is 1."""
    meshes, lengths = np.array([0.6, 0.8, 1.0, 1.25, 1.5]), stock.lfq.lengths
    met = np.exp(-3 * lengths / stock.growth.linf)[:, None] * stock.gear(lengths[:, None] / meshes)
    rng = np.random.default_rng(seed)
    counts = rng.poisson(1000 * met / met.sum() * rng.gamma(10, 0.1, met.shape))
    return lfanb.fit_gillnet(pd.DataFrame(counts, pd.Index(lengths, name="length"), meshes)).for_meshes(1.0)


def figures(work):
    """SPR with its limits, and the status. No estimate counts as a guess of 0.25, from 0 to 1."""
    try:
        result = work()
    except lfanb.InputError:
        result = None
    if result is None or "spr" not in result.estimates:
        return [0.25, 0.0, 1.0, "uncertain"]
    chance = (result.draws["spr"] < LIMIT).mean()
    by_odds = "overfishing" if chance >= 0.85 else "within_limits" if chance <= 0.15 else "uncertain"
    return [*result.summary().loc["spr"], getattr(result, "status", by_odds)]


def measure(seed, kind):
    stock = fishery(seed, kind)
    lfq, told = stock.lfq, stock.told
    found = lfanb.analyse(lfq, **told, methods=["cohorts"], carry="combined", progress=False)
    growth, cohorts = found.fits["combined"], found.fits.get("cohorts")
    curve = growth.growth
    works = {
        "status": lambda: found,
        "LBSPR": lambda: lfanb.fit_lbspr(
            lfq, linf=curve.linf, mk=told["m"] / curve.k, maturity=told["maturity"], n=200
        ),
        "catch curve": lambda: catch_curve_alone(lfq, cohorts, told),
    }
    if kind == "gill net":
        works["dome"] = lambda: lfanb.assess(lfq, growth, **told, **DOUBT, cohorts=cohorts, dome=True)
        works["gear"] = lambda: lfanb.assess(lfq, growth, **told, **DOUBT, gear=surveyed(stock, seed))
    truth = {"kind": kind, "truth": stock.spr, "f_over_m": stock.f / stock.m}
    return truth | {name: figures(work) for name, work in works.items()}


def catch_curve_alone(lfq, cohorts, told):
    """The catch curve at the cohort model's growth, judged by its odds alone."""
    found = lfanb.assess(lfq, cohorts, **told, **DOUBT, z_from="catch_curve")
    return lfanb.Result(method="", estimates=found.estimates, draws=found.draws)


def scores(label, rows, *columns):
    """Each fishery takes the first of `columns` that it has."""
    cells = rows[list(columns)].bfill(axis=1).iloc[:, 0]
    estimate, lower, upper, status = (np.array(values) for values in zip(*cells, strict=True))
    truth, firm = rows["truth"].to_numpy(), status != "uncertain"
    right = ((status == "overfishing") == (truth < LIMIT))[firm]
    return {
        "": label,
        "fisheries": len(rows),
        "median error": f"{np.median(np.abs(estimate - truth)):.3f}",
        "bias": f"{np.median(estimate - truth):+.2f}",
        "held": f"{((lower <= truth) & (truth <= upper)).mean():.0%}",
        "width": f"{np.median(upper - lower):.2f}",
        "firm": f"{firm.mean():.0%}",
        "right": f"{right.sum()} of {right.size} ({right.sum() / max(right.size, 1):.0%})",
    }


def publish(rows):
    nets, guess = rows[rows["kind"] == "gill net"], np.median(np.abs(rows["truth"] - 0.25))
    overall = [
        scores("status; nets' curves given (`gear=`)", rows, "gear", "status"),
        scores("status; nets declared (`dome=True`)", rows, "dome", "status"),
        scores("status; nothing said of any gear", rows, "status"),
        scores("plain LBSPR", rows, "LBSPR"),
        scores("catch curve", rows, "catch curve"),
    ]
    parts = [scores(kind, own, "status") for kind, own in rows.groupby("kind", sort=False)]
    parts += [scores("gill net, `dome=True`", nets, "dome"), scores("gill net, `gear=`", nets, "gear")]
    rates = rows.groupby(pd.cut(rows["f_over_m"], [0.2, 0.6, 1.4, 2.5]), observed=True)
    parts += [
        scores(f"F/M {span.left} to {span.right}, `gear=`", own, "gear", "status") for span, own in rates
    ]
    common.publish(
        __file__,
        "The status on rough simulated fisheries",
        "Each fishery has 12 monthly samples of 150-400 animals from six tows, F/M from 0.2 to 2.5, and year classes "
        "that differ in strength and growth. Growth is estimated from the lengths: it is the combined estimate, with "
        "the cohort model as its only method. Maturity is told exactly, and M within 20%. The kinds are "
        + "; ".join(f"*{kind}* ({words})" for kind, words in KINDS.items())
        + ". The seeds are not those that the constants were set on, but the simulator is the same.",
        "The figures are of SPR. *Held* is how often the 95% interval holds the truth, and *width* its median. A "
        "status is *firm* unless it is uncertain, and *right* if the true SPR is on that side of 30%. The targets "
        "are an error of at most 0.10, 88-98% held, a width of at most 0.65, a third firm, and 90% of those right. "
        f"Always guessing 0.25 has a median error of {guess:.3f}. Plain LBSPR takes the combined growth and M as "
        "exact. The catch curve takes the cohort model's growth and the same doubt about M. Neither is told of the "
        "gear, and both are judged by their odds alone.",
        pd.DataFrame(overall),
        "The status by kind, with nothing said of the gear unless shown:",
        pd.DataFrame(parts),
    )


if __name__ == "__main__":
    jobs = [(seed, kind) for seed in SEEDS for kind in KINDS]
    publish(common.resumed(measure, jobs, Path(sys.argv[1]) if len(sys.argv) > 1 else None))
