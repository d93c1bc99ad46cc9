"""The posterior of `fit_bayes` beside that of JAGS. Needs R with rjags, arviz-stats, and about four minutes."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from common import HERE, publish, reference_path

import lfanb
from lfanb.data.time import decimal_years


def jags(fit, form, iterations, thin=1):
    """Three chains for the modes and priors of `fit`, and the CPU seconds that JAGS took."""
    modes = fit.modes.assign(
        time=decimal_years(fit.modes["date"].to_numpy()),
        number=pd.factorize(fit.modes["cohort"])[0] + 1,
        error=fit.modes["se" if form == "seasonal" else "sd"],
    )
    modes["first"] = modes.groupby("cohort")["time"].transform("min")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{name}.csv") for name in ("modes", "priors", "draws")]
        modes.to_csv(files[0])
        pd.DataFrame(dict(fit.priors), index=["mean", "sd"]).T.to_csv(files[1])
        command = ["Rscript", HERE / "modes_jags.R", *files, form, str(iterations), str(thin)]
        spent = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        return pd.read_csv(files[2]), float(spent)


def described(draws, chains):
    """Each parameter's mean and SD with their Monte Carlo errors, its R-hat and its effective size."""
    if "ts" in draws:
        draws = draws.assign(ts=(draws["ts"] - 0.35) % 1 + 0.35)  # as in the JAGS model
    values = draws.to_numpy().T.reshape(draws.shape[1], chains, -1)
    errors = {f"{name}_error": array_stats.mcse(values, method=name) for name in ("mean", "sd")}
    checks = {"rhat": array_stats.rhat(values), "ess": array_stats.ess(values)}
    return pd.DataFrame({"mean": draws.mean(), "sd": draws.std(), **errors, **checks})


def side_by_side(fit, form, iterations):
    names = list(fit.priors)
    ours, theirs = described(fit.draws[names], 4), described(jags(fit, form, iterations, 10)[0][names], 3)
    gaps = {
        name: (ours[name] - theirs[name]) / np.hypot(ours[f"{name}_error"], theirs[f"{name}_error"])
        for name in ("mean", "sd")
    }
    return pd.DataFrame(
        {
            "Parameter": names,
            "lfanb": [f"{row.mean:.3f} ± {row.sd:.3f}" for row in ours.itertuples()],
            "JAGS": [f"{row.mean:.3f} ± {row.sd:.3f}" for row in theirs.itertuples()],
            "Gap in mean": gaps["mean"].round(1),
            "Gap in SD": gaps["sd"].round(1),
            "R-hat": ours["rhat"].round(3),
            "Effective draws": ours["ess"].astype(int),
            "JAGS's": theirs["ess"].astype(int),
        }
    )


if __name__ == "__main__":
    simulated = lfanb.fit_bayes(pd.read_csv(reference_path("data/simulated_modes.csv")))
    prawns = lfanb.fit_bayes(lfanb.example("prawn_females"), seasonal=True, draws=40_000)
    publish(
        __file__,
        "The Bayesian model against JAGS",
        "Posterior mean ± SD from `fit_bayes`, and from a long JAGS run of the same model. Gaps are "
        "in Monte Carlo standard errors, so most should lie within ±2. JAGS samples t1 - t0, without which its t0 "
        "does not converge.",
        "The standard model on `simulated_modes.csv`, at the defaults, with 3 JAGS chains of 150,000:",
        side_by_side(simulated, "differences", 150_000),
        "The seasonal model with an estimated scatter, on the female prawns, with 40,000 draws and "
        "3 JAGS chains of 200,000:",
        side_by_side(prawns, "seasonal", 200_000),
        "Under its flat prior Linf has a long, thin tail, in which K is near zero. A run that happens to enter it has "
        "a far larger SD of Linf, and a Monte Carlo error to match; the medians and intervals that "
        "`summary` gives hardly move.",
    )
