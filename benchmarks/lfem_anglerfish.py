"""LFEM against the published anglerfish fits of Batts et al. (2019)."""

import numpy as np
import pandas as pd
from common import publish, reference_path

import lfanb
from lfanb.lfem.mixture import fit_mixtures
from lfanb.lfem.model import SurveyModel
from lfanb.lfem.result import LfemFit
from lfanb.lfem.search import SEARCHED, Space, climb, from_search, to_search
from lfanb.lfem.surveys import as_surveys

DESIGN = {"first_age": {"EVHOE": 0.875, "IE-IGFS": 0.875, "SP-PORC": 0.73}, "components": 9}
BOUND = {"linf": (100, 500)}
COHORT = {"random": "cohort_length", "early_cohorts": "average"}

# The estimates in the authors' saved fits.
NAMES = ("first_mean", "last_mean", "growth_ratio", "first_sd", "last_sd")
BASIC = dict(zip(NAMES, (16.3287, 108.716, 0.967348, 3.8304, 12.0335), strict=True))
HIERARCHICAL = dict(zip(NAMES, (16.3674, 117.588, 0.914925, 3.9503, 11.6471), strict=True))
SPREAD = {"effect_sd": {"first_mean": 0.07208, "last_mean": 0.06469}, "effect_correlation": -0.691}


def anglerfish() -> pd.DataFrame:
    return pd.read_csv(reference_path("data/anglerfish.csv"))


def loglik_with_common_sds(frame: pd.DataFrame) -> float:
    """At the published basic estimates, with each component's SD the same in every survey, as in the R code."""
    model = SurveyModel(as_surveys(frame, DESIGN["first_age"]), DESIGN["components"], linear=True)
    growth = np.log(list(BASIC.values())) * [1, 1, -1, 1, 1]
    means, sds = model.place(growth)
    return fit_mixtures(model.surveys, means, np.tile(sds[0], (len(sds), 1))).loglik


def peak_above_published(frame: pd.DataFrame) -> dict[str, object]:
    """The local maximum above the published cohort fit, as arguments that fix every parameter."""
    model = SurveyModel(
        as_surveys(frame, DESIGN["first_age"]), DESIGN["components"], True, "cohort_length", True
    )
    start = [*HIERARCHICAL.values(), *SPREAD["effect_sd"].values(), SPREAD["effect_correlation"]]
    start[2] = -np.log(start[2])
    bounds = dict.fromkeys(SEARCHED, (0.001, 500.0)) | {"correlation": (-0.99, 0.99)} | BOUND
    peak = from_search(climb(model, Space.of(model, bounds), to_search(start)).mode.parameters)
    return dict(zip(SEARCHED[:5], peak[:5], strict=True)) | {
        "effect_sd": {"first_mean": peak[5], "last_mean": peak[6]},
        "effect_correlation": peak[7],
    }


def row(label: str, fit: LfemFit) -> dict[str, str]:
    found = fit.estimates
    means = fit.components.query("survey == 'EVHOE'")["mean"]
    spread = [f"{value:.3f}" for name, value in found.items() if "effect" in name]
    return {
        "fit": label,
        "log-likelihood": f"{fit.loglik:.2f}",
        "l, L, k": f"{found['first_mean']:.2f}, {found['last_mean']:.1f}, {found['growth_ratio']:.3f}",
        "Linf": f"{found['linf']:.0f}",
        "means 2 to 6": ", ".join(f"{mean:.0f}" for mean in means.iloc[1:6]),
        "SDs and correlation of the effects": ", ".join(spread),
    }


def main() -> None:
    frame = anglerfish()

    def fit(**options: object) -> LfemFit:
        return lfanb.fit_lfem(frame, **DESIGN, **options)

    basic = {
        "at the published estimates": fit(**BASIC),
        "`linf=(100, 500)`": fit(**BOUND),
        "default bounds": fit(),
        "k up to 0.999": fit(linf=(100, 1e5), growth_ratio=(0.3, 0.999)),
        "the same, L over 105": fit(linf=(100, 1e5), growth_ratio=(0.3, 0.999), last_mean=(105, 150)),
    }
    cohort = {
        "at the published estimates": fit(**COHORT, **HIERARCHICAL, **SPREAD),
        "climbed from there alone": fit(**COHORT, **peak_above_published(frame)),
        "`linf=215`": fit(**COHORT, linf=215),
        "`linf=(100, 500)`": fit(**COHORT, **BOUND),
        'the same, `early_cohorts="shared"`': fit(random="cohort_length", **BOUND),
    }
    bounded, published, best = (
        basic["`linf=(100, 500)`"],
        cohort["at the published estimates"],
        cohort["`linf=(100, 500)`"],
    )
    patterns = published.effects[["first_mean", "last_mean"]].corrwith(best.effects).dropna()
    publish(
        __file__,
        "LFEM on the anglerfish surveys",
        "Three surveys, 2003 to 2016, nine components, linear SD. Lengths are in cm, at the ages of EVHOE. "
        "The published log-likelihood of the basic model is -50003.50. At the same estimates, with the proportions "
        f"converged, it is {loglik_with_common_sds(frame):.2f} with the R code's SDs, which are the same in every "
        "survey. In this table each survey's SDs follow its own means.",
        pd.DataFrame([row(*pair) for pair in basic.items()]).iloc[:, :-1],
        f"With `linf=(100, 500)` the sub-AIC up to 100 cm is {bounded.sub_aic(100):.0f} (published 99102), with "
        f"{bounded.n_parameters} parameters. The first warning is: “{bounded.warnings[0]}”",
        "Cohort l and L, with older cohorts at the average as in the R code. "
        "The published log-likelihood is -49936.83.",
        pd.DataFrame([row(*pair) for pair in cohort.items()]),
        f"Between the published fit and that with `linf=(100, 500)`, the cohorts' l correlate by "
        f"{patterns['first_mean']:.2f}, and their L by {patterns['last_mean']:.2f}.",
    )


if __name__ == "__main__":
    main()
