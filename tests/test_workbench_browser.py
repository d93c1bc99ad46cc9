"""The installed wheel, in a real JupyterLab that cannot reach the internet."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from lab_driver import Lab, expect, lab_server

import lfanb
from lfanb.app.lab import starter_notebook
from lfanb.app.panels.base import CLOSED
from lfanb.app.widgets.base import module_source
from lfanb.growth.result import readable

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[1]
ODD_NAME = "prawns $& 'año'.csv"


@pytest.fixture(scope="module")
def wheel(chromium, tmp_path_factory):
    """The `python` and `env` of an installation from the wheel."""
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    env["NUMBA_NUM_THREADS"] = "1"  # so that the long bootstrap outlasts the click on Cancel, on any machine
    if python := env.get("LFANB_WHEEL_PYTHON"):
        return {"python": python, "env": env}
    work = tmp_path_factory.mktemp("wheel")
    litter = shutil.ignore_patterns(".*", "node_modules", "__pycache__", "build", "*.egg-info", "_site")
    source, site = shutil.copytree(ROOT, work / "source", ignore=litter), work / "site"
    subprocess.run([sys.executable, "-m", "build", "-wnx", "-o", work, source], check=True, env=env)
    install = ["pip", "install", "--no-deps", "--no-index", "--target", site, *work.glob("*.whl")]
    subprocess.run([sys.executable, "-m", *install], check=True, env=env)
    paths = {"PYTHONPATH": str(site), "JUPYTER_PATH": str(site / "share" / "jupyter")}
    return {"python": sys.executable, "env": env | paths}


@pytest.fixture(scope="module")
def folder(tmp_path_factory, females):
    folder = tmp_path_factory.mktemp("lab")
    table = females.to_frame().rename(columns=lambda date: f"{date:%Y-%m-%d}")
    table.to_csv(folder / "catch.csv")
    table.set_axis(2 * table.index).to_csv(folder / ODD_NAME)  # its Linf is about 100
    table.to_excel(folder / "survey.xlsx")
    return folder


@pytest.fixture(scope="module")
def session(chromium, wheel, folder):
    with lab_server(folder, "catch.csv", "--tutorials", **wheel) as address:
        lab = Lab(chromium, address)
        # `lfanb lab catch.csv` shows the workbench running, with no key pressed.
        expect(lab.bench.locator(".lfanb-title")).to_contain_text("16 samples")
        yield lab


def close_all(lab):
    lab.page.evaluate("""async () => {
        for (const widget of [...jupyterapp.shell.widgets("main")]) if (widget.context) widget.dispose();
        await jupyterapp.serviceManager.sessions.shutdownAll();
    }""")


@pytest.fixture
def lab(session):
    """JupyterLab with no notebook open."""
    close_all(session)
    yield session
    assert not session.blocked and not session.undrawn


def listed(lab, name):
    return lab.page.locator(".jp-DirListing-item").filter(has=lab.page.get_by_text(name, exact=True))


def opened(lab):
    expect(lab.bench.get_by_role("button", name="Copy as Python")).to_be_enabled()
    lab.press("Methods")
    lab.control("Seasonal growth").select_option("No")
    lab.control("Methods").select_option("ELEFAN only")
    lab.enter("Replicates", "0")
    expect(lab.bench.locator(".lfanb-code pre")).to_contain_text("n=0")
    lab.answered()


def on_show(lab):
    """The verdict, the headline figures, and what every control holds, on every tab."""
    return lab.answered(), lab.bench.evaluate("""bench => [
        [...bench.querySelectorAll(".lfanb-of-answer .lfanb-figures")].map((figures) => figures.textContent),
        [...bench.querySelectorAll(":is(.widget-text, .widget-dropdown) :is(input, select)")]
            .map((control) => [control.labels[0].textContent, control.value]),
    ]""")


def cells(lab):
    return lab.page.evaluate("""() => {
        const { model, content } = jupyterapp.shell.currentWidget;
        return [content.activeCellIndex, model.sharedModel.cells.map((cell) => [cell.cell_type, cell.source])];
    }""")


def number(lab, label):
    return lab.figure(label).evaluate("figure => figure.firstChild.textContent")


def curve_path(lab):
    return lab.chart("Growth curve").locator("g.curve_marks path").first.get_attribute("d")


def work_through(lab, folder, wheel):
    """Change a bound, drag the curve, brush the catch curve, save the report, and run the copied code."""
    with lab.changing():
        lab.tab("Growth")
    with lab.changing():
        lab.enter("K lower bound", "1.5")
    with lab.changing():
        lab.drag(lab.thumb("Linf lower bound"), 25)
    lowest = float(lab.control("Linf lower bound").input_value())
    assert float(number(lab, "K")) >= 1.5 and float(number(lab, "Linf")) >= lowest - 0.05
    assert f"linf=({lowest:g}, " in lab.copied_code()

    fitted, k = curve_path(lab), number(lab, "K")
    with lab.changing():
        lab.drag(lab.point(lab.control("Old end of the curve")), 0, 12)
    expect(lab.figure("Score Rn, by hand")).to_be_visible()
    assert curve_path(lab) != fitted and float(number(lab, "K")) < float(k)
    shown = {
        "growth.k": number(lab, "K"),
        "growth.linf": number(lab, "Linf"),
        "score.rn": number(lab, "Score"),
    }

    with lab.changing():
        lab.tab("Stock")
    with lab.changing():
        lab.control("Growth from").select_option("The Growth tab")
    with lab.changing():
        lab.enter("Known M", "1.2")
    expect(lab.figure("M")).to_contain_text("1.20")
    z = number(lab, "Z")
    with lab.changing():
        lab.drag(lab.point(lab.chart("Catch curve"), 0.3), 250)
    expect(lab.control("Catch curve").and_(lab.bench.locator("input"))).not_to_have_value("")
    assert number(lab, "Z") != z
    shown |= {f"stock.estimates['{name.lower()}']": number(lab, name) for name in "ZFE"}

    lab.press("Save report")
    saved = lab.bench.locator(".lfanb-saved")
    expect(saved).to_contain_text("Saved as")
    report = (folder / re.search(r"Saved as (.*\.html)", saved.inner_text())[1]).read_text(encoding="utf-8")
    assert number(lab, "Z") in report

    code = f"{lab.copied_code()}\nprint([float(x) for x in ({', '.join(shown)})])"
    run = subprocess.run(
        [wheel["python"], "-c", code],
        cwd=folder,
        env=wheel["env"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert list(map(readable, json.loads(run.stdout.splitlines()[-1]))) == list(shown.values())


def test_the_wheel_brings_the_tutorials(session, folder):
    copied, ours = (
        sorted(path.name for path in place.glob("*.ipynb"))
        for place in (folder / "lfanb-tutorials", ROOT / "nbs" / "tutorials")
    )
    assert copied == ours and ours
    assert (folder / "lfanb-tutorials" / "manual" / "guide" / "images" / "workbench.png").is_file()


def test_from_an_uploaded_workbook_to_a_verdict_by_keyboard_and_back_after_a_restart(lab, folder, females):
    page, keys = lab.page, lab.page.keyboard
    card = page.locator(".jp-LauncherCard:visible", has_text="lfanb Workbench")
    assert card.locator("img").evaluate("icon => icon.decode().then(() => icon.clientWidth)") > 20
    page.on("filechooser", lambda _: None)  # set up too late, the listener could miss a quick key
    card.press("Enter")
    upload = lab.bench.get_by_role("button", name="Upload or drop a file")
    upload.wait_for()
    # JupyterLab moves the focus once more when it has run the cells.
    page.wait_for_function("jupyterapp.shell.currentWidget.sessionContext.session?.kernel?.status === 'idle'")
    page.wait_for_timeout(2000)

    def send(name, content):
        lab.reach(upload)
        with page.expect_file_chooser() as chooser:
            keys.press("Enter")
        chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})

    send("bad.csv", b"length,2021-01-15,2021-03-15\n10,3,4\n11,-8,2\n")
    expect(lab.bench.get_by_role("alert")).to_contain_text("-8")
    send("prawns.xlsx", (folder / "survey.xlsx").read_bytes())
    assert "Stock status: not known" in lab.answered()
    blank = "lists => lists.filter((list) => list.length && !list.value).map((list) => list.labels[0].textContent)"
    assert lab.bench.locator("select").evaluate_all(blank) == []

    # The verdict names the control that it lacks, and leads there.
    lab.reach(lab.bench.locator(".lfanb-banner").get_by_role("link", name="Known M"), "Shift+Tab")
    keys.press("Enter")
    expect(lab.control("Known M")).to_be_focused()
    for label, text in ("Known M", "2"), ("Mature at size", "30"), ("Mature at size: L95", "36"):
        lab.reach(lab.control(label))
        keys.type(text)
    keys.press("Enter")
    expect(lab.bench.locator(".lfanb-code pre")).to_contain_text("m=2, maturity=(30, 36)")
    before = on_show(lab)
    expect(lab.bench.locator(".lfanb-banner")).to_be_in_viewport(ratio=1)
    expect(lab.figure("SPR")).to_be_in_viewport(ratio=1)

    lab.reach(lab.bench.get_by_role("button", name="Save study"), "Shift+Tab")
    keys.press("Enter")
    expect(lab.bench.locator(".lfanb-saved")).to_contain_text("Saved as prawns.lfanb")
    saved = lfanb.load(folder / "prawns.lfanb")
    assert saved.status != "unknown" and saved.verdict[:40] in before[0]
    assert number(lab, "SPR") == f"{saved.estimates['spr']:.0%}"
    assert (saved.data.counts == females.counts).all()

    def reopened():
        expect(lab.control("File").or_(lab.control("Known M"))).to_have_value("2")
        expect(lab.bench.get_by_label("Count column").locator("option")).not_to_have_count(2)
        assert on_show(lab) == before and "model not found" not in page.content()

    old = lab.bench.element_handle()
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    old.wait_for_element_state("hidden")
    reopened()

    notebook = page.evaluate("jupyterapp.shell.currentWidget.context.path")
    for name in notebook, "prawns.lfanb":
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        close_all(lab)
        lab.command("filebrowser:refresh")
        listed(lab, name).dblclick()
        reopened()


def test_a_panel_of_a_closed_kernel_says_how_to_open_it_and_runs_nothing(lab, folder):
    view = {"application/vnd.jupyter.widget-view+json": {"model_id": "gone"}, "text/plain": CLOSED}
    notebook = nbformat.reads(starter_notebook(None), as_version=4)
    notebook.cells[1].source = "open('ran', 'w')\n" + notebook.cells[1].source
    notebook.cells[1].outputs = [nbformat.v4.new_output("display_data", view)]
    lab.page.evaluate(
        """content => jupyterapp.serviceManager.contents.save("own.ipynb", { type: "notebook", content })""",
        json.loads(
            json.dumps(notebook).replace(
                '"metadata": {}, "outputs"', '"metadata": {"trusted": true}, "outputs"'
            )
        ),
    )
    lab.command("docmanager:open", path="own.ipynb")
    lab.page.wait_for_function(
        "Object.keys(jupyterapp.shell.currentWidget.model?.cells.get(1)?.outputs.get(0).data ?? {}).length === 1"
    )
    expect(lab.page.locator(".jp-OutputArea-output:visible")).to_have_text(CLOSED)
    assert not (folder / "ran").exists()


def test_from_a_csv_on_a_slow_computer(lab, folder, wheel):
    # anywidget gives a script two seconds to load. From here on none makes it.
    lab.page.evaluate("""() => {
        const timeout = AbortSignal.timeout.bind(AbortSignal);
        AbortSignal.timeout = (wait) => timeout(wait === 2000 ? 0 : wait);
    }""")
    listed(lab, ODD_NAME).click(button="right")
    lab.page.locator(".lm-Menu-item", has_text="Open With").click()
    lab.page.locator(".lm-Menu-item", has_text="lfanb Workbench").click()
    opened(lab)
    made = json.loads((folder / ODD_NAME).with_suffix(".ipynb").read_text(encoding="utf-8"))
    ours = json.loads(starter_notebook(ODD_NAME))
    assert ["".join(cell["source"]) for cell in made["cells"]] == [cell["source"] for cell in ours["cells"]]
    work_through(lab, folder, wheel)

    lab.tab("Growth")
    with lab.page.expect_download() as download:
        lab.chart("Response surface").get_by_label("Save as SVG").click()
    labels = re.findall(r">([^<]+)</text>", Path(download.value.path()).read_text(encoding="utf-8"))
    assert {"90", "100", "110"} <= set(labels) and not [
        label for label in labels if re.search(r"\de[+-]", label)
    ]

    lab.press("Copy as Python")
    lab.press("Add to notebook")
    assert cells(lab)[1][-1] == ["code", lab.copied_code()]


def test_keyboard_draws_and_modes_from_a_workbook_in_the_dark(lab):
    listed(lab, "survey.xlsx").click()
    lab.page.keyboard.press("Enter")
    opened(lab)
    lab.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(lab.page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    expect(lab.page.locator("#jupyterlab-splash")).to_have_count(0)
    lab.settle()
    with lab.changing():
        lab.bench.get_by_role("tab", name="Answer").press("ArrowRight")
        lab.page.keyboard.press("Enter")
    lab.reach(lab.control("Young end of the curve"))
    with lab.changing():
        lab.page.keyboard.press("Shift+ArrowLeft")
    expect(lab.figure("Score Rn, by hand")).to_be_visible()
    linf = number(lab, "Linf")
    with lab.changing():
        lab.control("Fix Linf").press("Enter")
    expect(lab.figure("Score Rn, fitted")).to_be_visible()
    assert number(lab, "Linf") == linf
    with lab.changing():
        lab.press("Reset bounds")
    with lab.changing():
        lab.page.mouse.click(*lab.point(lab.chart("Response surface"), 0.6, 0.4))
    expect(lab.figure("Score Rn, by hand")).to_be_visible()

    assert lab.chart("Growth curve").locator("g.curve_marks path").first.get_attribute("stroke") == "#FF8A3D"
    for kind, start in ("SVG", b"<svg"), ("PNG", b"\x89PNG"):
        with lab.page.expect_download() as download:
            lab.chart("Growth curve").get_by_label(f"Save as {kind}").click()
        picture = Path(download.value.path()).read_bytes()
        assert picture.startswith(start) and (kind == "PNG" or b'stroke="#D55E00"' in picture)

    lab.tab("Uncertainty")
    lab.control("Replicates").select_option("5000")
    lab.run("ELEFAN bootstrap")
    expect(lab.bench.locator("progress[value]:visible")).to_be_visible()
    lab.control("Replicates").select_option("200")
    lab.press("Cancel")
    lab.settle()
    assert "bootstrap" not in lab.copied_code()
    with lab.changing():
        lab.run("ELEFAN bootstrap")
    expect(lab.chart("Their curves")).to_contain_text("200 of 200 draws")
    lab.drag(lab.point(lab.chart("Draws"), 0.2, 0.2), 120, 200)
    expect(lab.chart("Their curves")).to_contain_text(re.compile(r"(?<!\d)(1\d\d|[1-9]\d?) of 200 draws"))
    lab.chart("Z")
    lab.page.keyboard.press("Escape")
    expect(lab.chart("Their curves")).to_contain_text("200 of 200 draws")

    with lab.changing():
        lab.tab("Modes")
    lab.page.mouse.click(
        *lab.point(lab.chart("Modes through time").locator(".mark-symbol.role-mark path").first)
    )
    expect(lab.control("Sample")).to_have_value("1988-05-22")
    with lab.changing():
        lab.drag(lab.point(lab.chart("Sample of 1988-05-22"), 0.12), 110)
    assert 'ranges={"1988-05-22": (' in lab.copied_code()

    # No key of any kind of control reaches the notebook.
    notebook, bench = cells(lab), lab.bench.element_handle()
    for tab, target in [
        ("Data", lab.control("Unit")),
        ("Data", lab.control("Show peaks and troughs")),
        ("Growth", lab.control("K lower bound slider")),
        ("Stock", lab.bench.get_by_role("slider")),
        ("Answer", lab.bench.get_by_role("button", name="The species")),
        ("Answer", lab.bench.locator("summary:visible").first),
        ("Answer", lab.bench.get_by_role("tab", name="Answer")),
    ]:
        lab.tab(tab)
        target.focus()
        for key in "ArrowUp", "ArrowDown", "m", "a", "d", "d", "Control+Shift+ArrowDown":
            lab.page.keyboard.press(key)
        assert cells(lab) == notebook and bench.is_visible(), target
    expect(lab.bench.get_by_label("Unit", exact=True)).to_have_value("mm")


@pytest.mark.parametrize("growth", [lfanb.Growth(51.6, 1.62, 0.1, 0.54, 0.68), lfanb.Growth(120, 0.2, 0.95)])
def test_the_browser_draws_the_curve_that_python_scores(chromium, growth):
    times = [1989.0, 1989.4, 1990.3]
    lengths, solved = chromium.new_page().evaluate(
        """async ([source, curve, times]) => {
            const { meanLength, through } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
            const points = times.map((time) => ({ time, length: meanLength(curve, time, 1988 + curve.t_anchor) }));
            return [points.map(({ length }) => length), through({ ...curve, k: 1, t_anchor: 0 }, ...points)];
        }""",
        [module_source("growth.js"), vars(growth), times],
    )
    assert lengths == pytest.approx(growth.length(times, 1988))
    assert solved == pytest.approx(vars(growth))
