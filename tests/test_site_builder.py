"""The site's builder, on projects of a few notebooks."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from conftest import _unavailable
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).resolve().parents[1]
SOURCE = '''#| export
def weigh(
    length: float,  # in cm
    b: float = 3,  # the exponent
) -> float:  # grams
    """The weight at a length."""
'''
SETTINGS = """
project: {type: website}
website: {sidebar: {contents: [index.ipynb, auto: tutorials/*.ipynb, auto: data/*.ipynb]}}
reading-order: tutorials/first
"""

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the builder is checked on Linux and macOS")


def write(root, name, text, *code):
    path = root / "nbs" / f"{name}.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=[new_markdown_cell(text), *map(new_code_cell, code)]), path)


def python(root, code, *arguments, **variables):
    # The project's own lfanb/ holds only the list of names, so it must not be the one imported.
    environment = {**os.environ, "PYTHONSAFEPATH": "1", "PYTHONPATH": str(ROOT), **variables}
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True)


def build(root, *options, **variables):
    return python(root, "from lfanb.docs.building import main; main()", *options, **variables)


@pytest.fixture
def project(tmp_path):
    (tmp_path / "lfanb").mkdir()
    (tmp_path / "lfanb" / "__init__.pyi").write_text("from .data.weights import weigh as weigh\n")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    write(tmp_path, "index", "# Home\n\nCall `lfanb.weigh(10)`.")
    for folder in (tmp_path, tmp_path / "nbs"):
        (folder / "_quarto.yml").write_text(SETTINGS)
    return tmp_path


@pytest.fixture
def quarto():
    if not shutil.which("quarto"):
        _unavailable("needs Quarto on the PATH")


def test_notebooks_become_pages(project, quarto):
    write(
        project, "data/weights", "# Weights\n\n> From lengths\n\nKept.", "#| default_exp data.weights", SOURCE
    )
    write(project, "tutorials/added", "# Not listed")
    write(
        project,
        "tutorials/first",
        "# First\n\nSee [the weights](../data/weights.ipynb).",
        "import os\nassert not os.listdir()\n6 * 7",
        "#| eval: false\nnever_run()",
        "#| hide\nprint('unseen')",
        "#| echo: false\n#| output: asis\nprint('## Gener' + 'ated')",
    )
    run = build(
        project, "--workers=1", SITE_URL="https://example.org/scales/", GITHUB_REPOSITORY="owner/scales"
    )
    assert run.returncode == 0, run.stderr
    home, first, weights = (
        (project / "_site" / f"{name}.html").read_text("utf-8")
        for name in ("index", "tutorials/first", "data/weights")
    )
    download = re.search('href="data:application/json,(.*?)"', first)[1]
    first = first.replace(download, "")
    assert "data/weights.html#weigh" in home
    assert re.findall(r'href="./tutorials/(\w+).html" class="sidebar', home) == ["first", "added"]
    assert [
        text for text in (">42<", "never_run", "Generated</h2>", "gh/owner/scales/HEAD") if text not in first
    ] == []
    assert [text for text in ("unseen", "#|", "'ated") if text in first + weights] == []
    assert [
        text for text in ("Kept.", 'id="weigh"', "<code>b=3</code>", "grams") if text not in weights
    ] == []
    assert "(https://example.org/scales/data/weights.html)" in unquote(download)


def test_every_failing_notebook_is_reported(project, quarto):
    faults = {
        "assert 1 == 2, 'wrong sum'": "AssertionError: wrong sum",
        "def (": "SyntaxError",
        "import numpy\nnumpy.log(0)": "RuntimeWarning: divide by zero",
        "class A:\n    def _repr_html_(self): return {}[1 + 1]\nA()": "KeyError(2)",
        "import os\nos._exit(0)": "fault_4.ipynb failed",
    }
    for number, code in enumerate(faults):
        write(project, f"data/fault_{number}", "# Faulty", code)
    run = build(project)
    assert run.returncode == 1
    assert run.stderr.count("failed as shown") == len(faults)
    assert [message for message in faults.values() if message not in run.stderr] == []
    assert not (project / "_site").exists()


def test_a_notebook_runs_again_only_for_new_code_and_is_stopped_if_it_hangs(project):
    write(project, "data/clock", "# Clock", "import time\ntime.time()")
    script = """
from fastcore.nbio import read_nb
from lfanb.docs.running import outputs_of
notebook = read_nb("nbs/data/clock.ipynb")
first = outputs_of(notebook)
notebook.cells[0].source = "# New prose"
assert outputs_of(notebook) == first
notebook.cells[1].source += " + 0"
assert outputs_of(notebook) != first
notebook.cells[1].source = "import time; time.sleep(99)"
outputs_of(notebook, timeout=1)
"""
    assert python(project, script).stderr.endswith("took more than 1 s.\n")


def test_without_quarto_the_builder_says_how_to_get_it(project):
    run = build(project, PATH=str(project))
    assert run.returncode == 1
    assert "conda-forge quarto" in run.stderr
