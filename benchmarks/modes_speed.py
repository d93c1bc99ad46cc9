"""How fast the modal methods are, and the sampler beside JAGS. Needs R with rjags, and arviz-stats."""

import pandas as pd
from common import publish, reference_path, seconds
from modes_designs import published_design
from modes_jags import described, jags

import lfanb
from lfanb.modes.automatic import fits_from_modes

modes = pd.read_csv(reference_path("data/simulated_modes.csv"))
fit = lfanb.fit_bayes(modes)
runs = {"`fit_bayes`": (fit.summary(), seconds(lambda: lfanb.fit_bayes(modes), repeats=5))}
for title, form in {"JAGS, as published": "published", "JAGS, sampling t1 - t0": "differences"}.items():
    draws, spent = jags(fit, form, 30_000)
    runs[title] = described(draws, 3), spent
rates = {title: table["ess"]["k"] / spent for title, (table, spent) in runs.items()}
samplers = pd.DataFrame(
    {
        "Sampler": title,
        "CPU seconds": round(spent, 2),
        "Effective draws of K": int(table["ess"]["k"]),
        "Per second": int(rates[title]),
        "lfanb is faster by": round(rates["`fit_bayes`"] / rates[title]),
        "Effective draws of t0": int(table["ess"]["t0"]),
        "R-hat of t0": round(table["rhat"]["t0"], 3),
    }
    for title, (table, spent) in runs.items()
)

design, prawns = published_design(0), lfanb.example("prawn_females")
tasks = {
    "`find_modes` with the bootstrap test, 24 samples": lambda: lfanb.find_modes(
        design, components="bootstrap"
    ),
    "`find_modes` by BIC, 24 samples": lambda: lfanb.find_modes(design),
    "`fit_clm` with 200 bootstrap replicates, prawns": lambda: lfanb.fit_clm(prawns),
    "`fit_bayes`, seasonal, from the prawns' lengths": lambda: lfanb.fit_bayes(prawns, seasonal=True),
    "The modal part of `analyse`, prawns": lambda: fits_from_modes(prawns),
}
publish(
    __file__,
    "Speed of the modal methods",
    "The standard Bayesian model on `simulated_modes.csv`. JAGS runs the paper's 3 chains of 30,000, after 2,000 to "
    "warm up; starting R is not counted. The time of `fit_bayes` is the whole call, with warm-up and diagnostics. "
    "Both effective sizes are ArviZ's bulk estimate.",
    samplers,
    pd.DataFrame({"Task": task, "CPU seconds": round(seconds(work), 2)} for task, work in tasks.items()),
)
