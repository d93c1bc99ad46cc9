"""How quickly the workbench answers, measured in Chromium against a real JupyterLab."""

import shutil
import tempfile
from pathlib import Path

import common
import numpy as np
import pandas as pd
from lab_driver import Lab, expect, lab_server
from playwright.sync_api import sync_playwright

import lfanb

# Times an event to the end of the first frame that is painted after the watched part of the page has changed.
_STOPWATCH = """(part, event) => {
    window.lap = new Promise((resolve, reject) => window.addEventListener(event, ({ timeStamp }) => {
        setTimeout(() => reject(new Error("Nothing changed within a minute.")), 60000);
        const watcher = new MutationObserver(() => {
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
        });
        watcher.observe(part, { subtree: true, childList: true, attributeFilter: ["d"] });
    }, { once: true, capture: true }));
}"""


def timed(part, event, act):
    part.evaluate(_STOPWATCH, event)
    act()
    return part.page.evaluate("window.lap")


def drag_laps(lab, part, start, step, moves=20):
    """One lap for each movement of a held pointer."""
    mouse, laps = lab.page.mouse, []
    mouse.move(*start)
    mouse.down()
    for move in range(1, moves + 1):
        place = np.add(start, np.multiply(step, 2 + move))
        laps.append(timed(part, "pointermove", lambda place=place: mouse.move(*place)))
        lab.page.wait_for_timeout(60)  # so that one lap's tail is not counted in the next
    mouse.up()
    return laps


def refit_laps(lab, releases):
    """Each release puts the lower bound of K above the estimate, so the curve must change."""
    mouse, laps = lab.page.mouse, []
    for release in range(releases):
        with lab.changing():
            mouse.move(*lab.thumb("K lower bound"))
            mouse.down()
            mark = lab.point(lab.bench.locator(".lfanb-mark").nth(1))
            mouse.move(mark[0] + 6 + release, mark[1], steps=3)
            laps.append(timed(lab.chart("Growth curve").locator(".lfanb-plot"), "pointerup", mouse.up))
        with lab.changing():
            lab.press("Reset bounds")
    return laps


def growth_laps(lab, releases):
    lab.answered()
    lab.tab("Growth")
    lab.chart("Response surface")
    lab.settle()
    refit = refit_laps(lab, releases)
    pin, plot = lab.control("Old end of the curve"), lab.chart("Growth curve").locator(".lfanb-plot")
    figures = lab.bench.locator(".widget-html:visible", has_text="Score Rn")
    with lab.changing():
        curve = drag_laps(lab, plot, lab.point(pin), (0, 1))
    with lab.changing():
        score = drag_laps(lab, figures, lab.point(pin), (0, -1))
    return {
        "A dragged curve follows": curve,
        "Its score follows": score,
        "A released bound shows its refit": refit,
    }


def brush_laps(lab):
    lab.tab("Uncertainty")
    lab.run("ELEFAN bootstrap")
    expect(lab.chart("Their curves")).to_contain_text("1,000 of 1,000")
    lab.chart("Z")
    lab.settle()
    cloud = lab.chart("Draws").locator(".lfanb-stage")
    lab.drag(lab.point(cloud, 0.2, 0.05), 80, 200)
    expect(lab.chart("Their curves")).not_to_contain_text("1,000 of 1,000")
    hint = lab.chart("Their curves").locator("figcaption")
    start = lab.point(lab.chart("Draws").locator(".lfanb-brush"))
    return {"A brush over 1000 draws lights their curves": drag_laps(lab, hint, start, (6, 0), moves=6)}


def main():
    large = lfanb.simulate(lfanb.Growth(120, 0.25, 0.3), months=120, n=2000, width=1, seed=0)
    rows = []
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        large.to_csv(Path(name, "large.csv"))
        with lab_server(Path(name)) as address:
            lab = Lab(playwright.chromium.launch(executable_path=shutil.which("chromium")), address)
            lab.page.locator(".jp-CodeCell").wait_for()
            if not lab.page.evaluate("jupyterapp.hasPlugin('lfanb:workbench')"):  # as in an editable install
                lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.ready")
                lab.command("notebook:run-all-cells")
            with lab.changing():
                lab.control("File").select_option("Prawn females (example)")
            measured = {"prawn females": growth_laps(lab, 6) | brush_laps(lab)}
            lab.tab("Data")
            lab.control("File").select_option("large.csv")
            expect(lab.bench.locator(".lfanb-title")).to_contain_text("120 samples")
            measured[f"120 samples, {large.lengths.size} classes"] = growth_laps(lab, 3)
    for data, cases in measured.items():
        rows += [
            (case, data, len(laps), round(np.median(laps)), round(max(laps))) for case, laps in cases.items()
        ]
    common.publish(
        __file__,
        "The workbench's response",
        pd.DataFrame(rows, columns=["What", "Data", "Trials", "Median (ms)", "Slowest (ms)"]),
        "Times run from the pointer's event to the end of the first frame painted with the change, by the browser's "
        "clock. Headless Chromium, JupyterLab and the kernel share the machine, and the routines are compiled.",
    )


if __name__ == "__main__":
    main()
