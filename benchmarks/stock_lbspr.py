"""`fit_lbspr` beside the R package LBSPR. Needs R with Rcpp, and a checkout of that package as the argument."""

import shutil
import subprocess
import sys
from functools import partial

import common
import pandas as pd

import lfanb

if __name__ == "__main__":
    if len(sys.argv) != 2 or not shutil.which("Rscript"):
        raise SystemExit(__doc__)
    folder = common.reference_path("reference/status")
    cases = pd.read_csv(folder / "lbspr_fit_estimates.csv", index_col="case")
    tables = pd.read_csv(folder / "lbspr_fit_compositions.csv", index_col="case")
    command, rows = ["Rscript", common.HERE / "stock_lbspr.R", sys.argv[1], folder], []
    for line in subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines():
        case, their_spr, their_time = line.split()
        known, table = cases.loc[case], tables.loc[case]
        lfq = lfanb.LengthFrequencies(table["length"], ["2020-07-01"], table["count"].to_numpy())
        fit = partial(
            lfanb.fit_lbspr, lfq, maturity=(known["l50"], known["l95"]), **known[["linf", "mk", "cv_linf"]]
        )
        one, many = common.seconds(partial(fit, n=0), 31), common.seconds(fit)
        rows.append(
            {
                "case": case,
                "SPR, R": round(float(their_spr), 3),
                "SPR, lfanb": round(fit(n=0).estimates["spr"], 3),
                "R (ms)": round(1000 * float(their_time)),
                "one call (ms)": round(1000 * one, 2),
                "times faster": round(float(their_time) / one),
                "each of 1,001 fits (ms)": round(many / 1.001, 3),
                "times faster, per fit": round(1001 * float(their_time) / many),
            }
        )
    common.publish(
        __file__,
        "LBSPR beside the R package",
        "CPU time on one core, warm. R is `LBSPRfit` of LBSPR 0.1.9 with its compiled likelihood, run in the same "
        "minute; it includes standard errors. *One call* is `fit_lbspr(n=0)`, with its checks and its result. The "
        "default call refits 1,000 draws as well. The target is 50 times faster. R's SPR is higher because it takes "
        "selection a class below the mid-length.",
        pd.DataFrame(rows),
    )
