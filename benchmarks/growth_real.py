"""Growth from lengths alone on real stocks whose growth is known from otoliths or tags. About five minutes."""

from types import SimpleNamespace

import common
import numpy as np
import pandas as pd
import real_stocks
from scipy.stats import gaussian_kde

import lfanb
from lfanb.analysis.combined import combine_fits
from lfanb.analysis.evidence import UNFORESEEN
from lfanb.data.frequencies import length_quantile

BLURS = (0.06, 0.1, 0.15, 0.2, 0.3)
PRAWNS = {"females": (51.6, 1.62), "males": (35.88, 1.95)}


def no_data_prior(lfq):
    """A guess from the largest lengths and the fishes' relation of K to Linf."""
    noise = np.vstack([[0, 0], np.random.default_rng(0).standard_normal((4000, 2))])
    linf = 1.03 * length_quantile(lfq, 0.999) * np.exp(0.22 * noise[:, 0])
    k = np.exp(1.78 - 0.8 * np.log(linf / (10 if lfq.unit == "mm" else 1)) + 0.66 * noise[:, 1])
    return SimpleNamespace(growth=lfanb.Growth(linf[0], k[0]), draws={"linf": linf, "k": k})


def log_score(fit, truth):
    """The log density that a fit gives the true growth rate."""
    signed = real_stocks.log_ratios(fit.draws["linf"], fit.draws["k"], truth).mean(axis=1)
    return np.log(gaussian_kde(signed, 0.04 / signed.std())(0)[0] + 0.003)


def left_out(stocks, analyses):
    """Each stock's fit with the blur that suits the other species best, and those blurs."""
    methods = {
        name: {m: fit for m, fit in each.fits.items() if m != "combined"} for name, each in analyses.items()
    }
    fits = {
        blur: {
            name: combine_fits(each.data, methods[name], unforeseen=blur) for name, each in analyses.items()
        }
        for blur in BLURS
    }
    merits = pd.DataFrame(
        {b: {n: log_score(fit, stocks.loc[n]) for n, fit in fits[b].items()} for b in BLURS}
    )
    chosen = {
        name: merits[stocks["species"] != row["species"]].sum().idxmax() for name, row in stocks.iterrows()
    }
    return {name: fits[blur][name] for name, blur in chosen.items()}, sorted(set(chosen.values()))


def overall(scores):
    return {
        "median error": f"{scores['error'].median():.2f}",
        "mean error": f"{scores['error'].mean():.2f}",
        "off twofold": int((scores["error"] > np.log(2)).sum()),
        "intervals that hold": f"{scores['held'].sum()} of {len(scores)}",
        "median width": f"{scores['width'].median():.2f}",
    }


def prawn_row(sex, linf, k):
    result = lfanb.analyse(lfanb.example(f"prawn_{sex}"), progress=False)
    cells = {name: "{:.3g} ({:.3g} to {:.3g})".format(*result.summary().loc[name]) for name in ("linf", "k")}
    return {
        "prawns": sex,
        "grade": result.grade,
        "Linf": cells["linf"],
        "K": cells["k"],
        "published": f"{linf}, {k}",
    }


if __name__ == "__main__":
    stocks = real_stocks.index()
    analyses = {name: lfanb.analyse(real_stocks.lengths(name), progress=False) for name in stocks.index}
    held_out, blurs = left_out(stocks, analyses)
    estimates = {
        "`analyse`": analyses,
        "`analyse`, each species left out": held_out,
        "the prior and the waves alone": {
            name: combine_fits(each.data, {}) for name, each in analyses.items()
        },
        "the cohort model alone": {name: each.fits["cohorts"] for name, each in analyses.items()},
        "ELEFAN with its bootstrap": {name: each.fits["elefan"] for name, each in analyses.items()},
        "a prior that sees only the largest lengths": {
            n: no_data_prior(each.data) for n, each in analyses.items()
        },
    }
    scores = {
        label: pd.DataFrame(
            [real_stocks.score(fit, stocks.loc[name]) for name, fit in fits.items()], stocks.index
        )
        for label, fits in estimates.items()
    }
    ours = scores["`analyse`"].assign(grade=[each.grade for each in analyses.values()])
    common.publish(
        __file__,
        "Growth on real stocks",
        f"{len(stocks)} stocks of {stocks['species'].nunique()} species, with default settings. The truth is a curve "
        "through each stock's otoliths or tags. *Error* is the mean absolute log ratio of the estimated to the true "
        "yearly increment at three lengths of the catch: 0.1 is about 10%, and 0.69 twofold. *Width* is that of the "
        "95% interval of the same log ratio. With so few stocks, a difference of 0.05 in median error is noise.",
        pd.DataFrame({"estimate": label, **overall(table)} for label, table in scores.items()),
        f"One constant is set by these stocks: the blur for what no simulation foresaw, {UNFORESEEN}. In the second "
        f"row each stock gets the blur that suits the other species best, which was {' or '.join(map(str, blurs))}. "
        "The default is kept on the wide side. The weights of the evidence were fitted to simulations alone, but "
        "these stocks were in view while the methods were designed, and while the cohort model's charge for a "
        "second pulse and the test against shuffled dates were set. So expect somewhat larger errors on others.",
        pd.DataFrame({"grade": g, **overall(ours[ours["grade"] == g])} for g in ("good", "rough", "poor")),
        pd.DataFrame(
            {
                "stock": stocks.index,
                "sampling": stocks["group"],
                "grade": ours["grade"],
                "error": ours["error"].map("{:.2f}".format),
                "held": ours["held"].map({True: "yes", False: "no"}),
                "width": ours["width"].map("{:.2f}".format),
            }
        ),
        "The bundled prawns, against the curves of Xu and Mohammed (1996):",
        pd.DataFrame(prawn_row(sex, *published) for sex, published in PRAWNS.items()),
    )
