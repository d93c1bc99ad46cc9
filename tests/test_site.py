"""The built site, in Chromium and offline. Run `python3 run.py docs` first."""

import ast
import json
import re
import sys
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlparse
from urllib.request import url2pathname

import pytest
from conftest import _unavailable

import lfanb

ROOT = Path(__file__).resolve().parents[1]
TUTORIALS = sorted((ROOT / "nbs" / "tutorials").glob("*.ipynb"))

# What a reader would meet on a page, once its scripts have run.
SURVEY = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const prose = document.querySelector("main").cloneNode(true);
  prose.querySelectorAll("pre, code, math, .cell-output, script").forEach((node) => node.remove());
  return {
    ids: all("[id]").map((node) => node.id),
    links: [...new Set(all("a[href]").map((link) => link.href))],
    charts: all(".chart").length,
    formulae: all("math").length,
    blank_pictures: all("main img").filter((image) => image.naturalWidth < 20).map((image) => image.alt),
    bad_formulae: all(".math").map((formula) => formula.textContent),  // Pandoc leaves these as text
    raw_markup: prose.textContent.match(/\\$[^$\\n]*[\\\\_^][^$\\n]*\\$|\\]\\(\\S+\\)|\\| *--- *\\||:::/g) ?? [],
    undrawn_outputs: all(".cell-output pre").map((output) => output.textContent.trim())
      .filter((text) => /^alt\\.\\w*Chart\\(|^<[\\w.]+ object at /.test(text)),
    overflow: document.documentElement.scrollWidth > innerWidth ? ["wider than a phone"] : [],
  };
}"""
FAULTS = ("requests", "errors", "blank_pictures", "bad_formulae", "raw_markup", "undrawn_outputs", "overflow")


def survey(browser, site):
    """What Chromium finds on every page of `site`, by the page's address."""
    context = browser.new_context(offline=True, viewport={"width": 400, "height": 800})
    page, events, found = context.new_page(), {"requests": [], "errors": []}, {}

    def note_failure(request):
        if request.failure != "net::ERR_ABORTED":  # as the icon's is, when the next page opens first
            events["requests"].append(request.url)

    page.on("requestfailed", note_failure)
    page.on("pageerror", lambda error: events["errors"].append(error.message))
    for file in sorted(site.rglob("*.html")):
        page.goto(file.as_uri())
        found[file.as_uri()] = {**page.evaluate(SURVEY), **events}
        events.update(requests=[], errors=[])
    context.close()
    return found


def broken_links(pages):
    def works(link):
        address, anchor = urldefrag(link)
        if address in pages:
            return not anchor or unquote(anchor) in pages[address]["ids"]
        return not address.startswith("file:") or Path(url2pathname(urlparse(address).path)).is_file()

    return [(address, link) for address, page in pages.items() for link in page["links"] if not works(link)]


@pytest.fixture(scope="module")
def site():
    if not (ROOT / "_site" / "index.html").exists():
        _unavailable("needs the site: run python3 run.py docs")
    return ROOT / "_site"


@pytest.fixture(scope="module")
def pages(chromium, site):
    return survey(chromium, site)


@pytest.mark.browser
@pytest.mark.parametrize("fault", FAULTS)
def test_no_page_has(pages, fault):
    assert {address: page[fault] for address, page in pages.items() if page[fault]} == {}


@pytest.mark.browser
def test_no_internal_link_is_broken(pages):
    assert broken_links(pages) == []


@pytest.mark.browser
def test_every_notebook_has_a_page_in_the_sidebar(pages, site):
    notebooks = [path for path in (ROOT / "nbs").rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts]
    expected = {(site / path.relative_to(ROOT / "nbs")).with_suffix(".html").as_uri() for path in notebooks}
    assert expected - set(pages[(site / "index.html").as_uri()]["links"]) == set()


@pytest.mark.browser
def test_charts_and_formulae_are_drawn(pages, site):
    assert pages[(site / "growth" / "curve.html").as_uri()]["formulae"] > 0
    for tutorial in TUTORIALS:
        assert pages[(site / "tutorials" / f"{tutorial.stem}.html").as_uri()]["charts"] > 0, tutorial.name


@pytest.mark.browser
def test_the_index_leads_to_every_public_name(pages, site):
    anchors = {urldefrag(link).fragment for link in pages[(site / "guide" / "api.html").as_uri()]["links"]}
    assert set(lfanb.__all__) - anchors == set()


@pytest.mark.browser
def test_search_leads_to_a_page(chromium, site):
    page = chromium.new_page(offline=True)
    page.goto((site / "growth" / "density.html").as_uri())
    page.locator("#quarto-search .aa-Input").press_sequentially("Bhattacharya")
    page.locator(".aa-Item a[href*='modes/bhattacharya.html']").first.click()
    page.wait_for_url("**/modes/bhattacharya.html*")
    assert "Bhattacharya" in page.locator("h1.title:visible").inner_text()
    page.close()


@pytest.mark.browser
def test_a_brush_in_one_chart_changes_its_neighbour(chromium, site):
    page = chromium.new_page(offline=True, viewport={"width": 1366, "height": 900})
    page.goto((site / "growth" / "density.html").as_uri())
    chart = page.locator(".chart[data-spec*='interval']").first
    chart.hover()
    chart.locator("svg").wait_for()
    lines = "(chart) => [...chart.querySelectorAll('.mark-line path')].map((line) => line.outerHTML).join()"
    before, box = chart.evaluate(lines), chart.locator(".mark-symbol.role-mark").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 3, box["y"] + box["height"] / 3)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    page.wait_for_function(
        f"([chart, before]) => ({lines})(chart) != before", arg=[chart.element_handle(), before]
    )
    page.close()


@pytest.mark.browser
def test_the_survey_notices_each_fault(chromium, tmp_path):
    (tmp_path / "page.html").write_text(
        """<!doctype html><script>missing()</script><main>
        <img src="absent.png" alt="a picture"> <span class="math">\\frac{1}</span> $L_\\infty$
        <div class="cell-output"><pre>alt.LayerChart(...)</pre></div> <div style="width: 900px">wide</div>
        <a href="absent.html">a</a> <a href="#nowhere">b</a> <a id="here" href="#here">c</a></main>"""
    )
    found = survey(chromium, tmp_path)
    (page,) = found.values()
    assert [fault for fault in FAULTS if not page[fault]] == []
    assert [link.rpartition("/")[2] for _, link in broken_links(found)] == [
        "absent.html",
        "page.html#nowhere",
    ]


def code_of(notebook):
    cells = json.loads(notebook)["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


@pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial_can_be_downloaded(site, tutorial):
    page = (site / "tutorials" / f"{tutorial.stem}.html").read_text("utf-8")
    download = unquote(re.search(f'download="{tutorial.name}" href="data:application/json,(.*?)"', page)[1])
    assert code_of(download) == code_of(tutorial.read_text("utf-8"))
    assert ".ipynb)" not in download


@pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial_needs_only_the_installed_package(tutorial):
    allowed = {"lfanb", "altair", "IPython", "numpy", "pandas", "scipy", *sys.stdlib_module_names}
    for node in ast.walk(ast.parse(code_of(tutorial.read_text("utf-8")))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            modules = (
                [node.module] if isinstance(node, ast.ImportFrom) else [each.name for each in node.names]
            )
            assert all(name.split(".")[0] in allowed and not name.startswith("lfanb.") for name in modules)
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "lfanb":
            assert node.attr in (*lfanb.__all__, "__version__")
