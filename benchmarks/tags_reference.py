"""GROTAG against fishmethods on Francis's bonito, and Fabens's method against R's nls."""

import common
import pandas as pd

import lfanb

TERMS = ("variability", "seasonal", "bias", "outliers")
MODELS = {"constant_sd": 0, "variability": 1, "seasonal": 2, "full": 4}  # the number of terms
ROWS = {"g35": "g_alpha", "g55": "g_beta", "u": "c", "w": "ts", "m": "bias", "p": "outliers"}


def compared(name, fit, theirs):
    gaps = (pd.Series(fit.estimates) - theirs.set_index("parameter")["estimate"].rename(ROWS)).dropna()
    sizes = pd.Series(fit.estimates).abs().clip(lower=0.01)
    return {
        "model": name,
        "g_alpha": fit.estimates["g_alpha"],
        "g_beta": fit.estimates["g_beta"],
        "log likelihood": f"{fit.loglik:.4f}",
        "the reference's": f"{-theirs['nll'].iloc[0]:.4f}",
        "largest relative gap in an estimate": f"{(gaps / sizes).abs().max():.1e}",
    }


def main():
    bonito, skipjack = (
        common.reference_path(f"reference/status/tags_{name}.csv") for name in ("bonito", "skipjack")
    )
    theirs = pd.concat(pd.read_csv(path.with_stem(f"{path.stem}_estimates")) for path in (bonito, skipjack))
    rows = []
    for model, number in MODELS.items():
        fit = lfanb.fit_tags(bonito, lengths=(35, 55), **{term: term in TERMS[:number] for term in TERMS})
        rows.append(
            compared(
                f"bonito: {', '.join(TERMS[:number]) or 'no terms'}", fit, theirs[theirs["model"] == model]
            )
        )
    fabens = lfanb.fit_tags(skipjack, model="fabens", lengths=(35, 55))
    rows.append(compared("skipjack: Fabens", fabens, theirs[theirs["model"] == "fabens_nls"]))
    seconds = common.seconds(lambda: lfanb.fit_tags(bonito))
    common.publish(
        __file__,
        "Growth from tags, against R",
        "The 138 bonito of Campbell and Collins (1975), against `grotag` of fishmethods 1.13-1, and the simulated "
        "skipjack of fishgrowth 1.0.4, against `nls`. The increments are at 35 and 55 cm. Without terms the bonito "
        "have no Linf, where fishmethods gives -109.",
        pd.DataFrame(rows),
        f"Reading the bonito, fitting all 16 sets of terms and drawing from the best takes {seconds:.2f} CPU seconds.",
    )


if __name__ == "__main__":
    main()
