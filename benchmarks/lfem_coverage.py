"""Each of the four LFEM models on simulated surveys: errors, how often the intervals hold, and the effects."""

import numpy as np
import pandas as pd
from common import publish

import lfanb
from lfanb.lfem.model import SECOND_EFFECT

SEEDS = {
    None: range(300),
    "cohort_length": range(200, 260),
    "cohort_k": range(300, 360),
    "year_k": range(400, 460),
}
FIRST_AGE = {"autumn": 0.85, "spring": 1.25}
YEARS = range(2008, 2020)


def trial(form: str | None, seed: int) -> list[dict[str, object]]:
    """One new stock, fitted with its true form and number of components. A row for each quantity."""
    rng = np.random.default_rng([seed, 1])
    design = {"first_age": FIRST_AGE, "components": int(rng.integers(5, 8)), "random": form}
    linf, k, correlation = rng.uniform([70, 0.14, -0.6], [140, 0.26, 0.6])
    simulated = lfanb.simulate_surveys(
        linf, k, -0.1, years=YEARS, effect_correlation=correlation, seed=seed, **design
    )
    fit = lfanb.fit_lfem(simulated.frame, **design)
    run, summary = {"model": form or "basic", "seed": seed, "warned": bool(fit.warnings)}, fit.summary()
    rows = []
    for name, true in simulated.truth.items():
        estimate, lower, upper = summary.loc[name, ["estimate", "lower", "upper"]]
        error = estimate - true if name in ("t0", "effect_correlation") else 100 * (estimate / true - 1)
        rows.append({**run, "parameter": name, "error": error, "held": lower <= true <= upper})
    for name in ("first_mean", SECOND_EFFECT[form]) if form else ():
        # The last two cohorts are too young to show their later growth.
        found, true = fit.effects.loc[: YEARS[-2]], simulated.effects.loc[: YEARS[-2], name]
        held = true.between(found[f"{name}_lower"], found[f"{name}_upper"]).mean()
        pattern = found[name].corr(true) if found[name].std() > 0 else 0.0
        rows.append({**run, "effect": name, "pattern": pattern, "held": held})
    return rows


def main() -> None:
    rows = pd.DataFrame(
        [row for form, seeds in SEEDS.items() for seed in seeds for row in trial(form, seed)]
    ).astype({"held": float})
    cells = rows.groupby(["parameter", "model"], sort=False).agg(
        bias=("error", "median"), size=("error", lambda error: error.abs().median()), held=("held", "mean")
    )
    text = cells.apply(lambda c: f"{c['bias']:+.2f} / {c['size']:.2f} / {c['held']:.0%}", axis=1)
    table = text.unstack(fill_value="").loc[rows["parameter"].dropna().unique(), rows["model"].unique()]
    effects = rows.groupby(["model", "effect"], sort=False).agg(
        **{
            "correlation with the truth, median": ("pattern", lambda r: f"{r.median():.2f}"),
            "lowest tenth": ("pattern", lambda r: f"{r.quantile(0.1):.2f}"),
            "intervals that hold": ("held", lambda held: f"{held.mean():.0%}"),
        }
    )
    linf = rows[rows["parameter"] == "linf"].assign(far=lambda linf: linf["error"].abs() > 15)
    runs = linf.assign(silent=linf["far"] & ~linf["warned"]).groupby("model", sort=False)
    counts = runs.agg(
        **{
            "stocks": ("seed", "size"),
            "with a warning": ("warned", "sum"),
            "Linf over 15% out": ("far", "sum"),
            "of those, with no warning": ("silent", "sum"),
        }
    )
    publish(
        __file__,
        "LFEM on simulated surveys",
        "Every stock is new: Linf 70 to 140, K 0.14 to 0.26, five to seven age groups, and two surveys of 500 "
        "animals for 12 years. Effects have SDs of 0.08 on ln l, and 0.05 on ln L or 0.3 on logit k, with a "
        "correlation of -0.6 to 0.6. Cohorts older than the surveys vary too, which LFEM does not model. The fit "
        "is given the true form and number of components, and no bounds. No run is left out.",
        counts.reset_index(),
        "Median error / median absolute error / share of the 95% intervals that hold the truth. Errors are in "
        "percent, except for `t0` (years) and the correlation. By chance alone, coverage varies by about 3 points "
        "either way over 300 stocks, and by 6 over 60.",
        table.reset_index(),
        "The effects, without the last two cohorts, which the surveys saw only when young:",
        effects.reset_index(),
    )


if __name__ == "__main__":
    main()
