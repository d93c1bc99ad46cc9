"""The starter notebook and the options with which JupyterLab starts."""

import ast
import json
import re
import tomllib
from pathlib import Path

import nbformat
import pytest

import lfanb
from lfanb.app import lab

JS = Path(__file__).parents[1] / "js"


@pytest.fixture
def commands(tmp_path, monkeypatch):
    """The commands that would have started JupyterLab, in an empty working directory."""
    started = []

    class Server:
        def __init__(self, command, env):
            started.append(command)

        def __enter__(self):
            return self

        def __exit__(self, *error):
            pass

        def wait(self):
            return 7

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lab.subprocess, "Popen", Server)
    return started


@pytest.mark.parametrize("name", ["catch.csv", 'it\'s "odd" $& \\n.csv', "-x año #1%.xlsx", "FILE.csv"])
def test_the_notebook_names_the_file_as_text(commands, name):
    Path(name).touch()
    assert lab.open_lab(Path(name)) == 7
    notebook = nbformat.read(Path(name).with_suffix(".ipynb"), as_version=4)
    nbformat.validate(notebook)
    (opening,) = [
        node for node in ast.walk(ast.parse(notebook.cells[1].source)) if isinstance(node, ast.Call)
    ]
    assert [ast.literal_eval(argument) for argument in opening.args] == [name]


def test_an_edited_notebook_is_kept_and_an_untouched_one_reused(commands):
    Path("catch.csv").touch()
    lab.open_lab(Path("catch.csv"))
    Path("catch.ipynb").write_text("mine")
    lab.open_lab(Path("catch.csv"))
    lab.open_lab(Path("catch.csv"))
    assert Path("catch.ipynb").read_text() == "mine"
    assert sorted(path.name for path in Path().glob("*.ipynb")) == ["catch-2.ipynb", "catch.ipynb"]
    assert "--LabApp.default_url=/lab/tree/catch-2.ipynb" in commands[-1]


def test_a_missing_file_starts_nothing(commands):
    with pytest.raises(lfanb.InputError, match=r"no file .*absent\.csv"):
        lab.open_lab(Path("absent.csv"))
    assert not commands and not list(Path().iterdir())


def test_the_server_is_local_unless_told_otherwise(commands):
    lab.open_lab(None)
    lab.open_lab(None, lab_arguments=["--ip", "localhost"])
    assert {"--ServerApp.ip=127.0.0.1", "--LabApp.news_url=None"} <= set(commands[0])
    assert "--ServerApp.ip=127.0.0.1" not in commands[1] and commands[1][-2:] == ["--ip", "localhost"]


def test_tutorials_are_copied_but_never_over_a_users_copy(commands, tmp_path, monkeypatch):
    bundled = tmp_path / "site" / "lfanb" / "assets" / "tutorials"
    bundled.mkdir(parents=True)
    for name in "a", "b":
        (bundled / f"{name}.ipynb").write_text("ours")
    monkeypatch.setattr(lab, "ASSETS", bundled.parent)
    Path("lfanb-tutorials").mkdir()
    Path("lfanb-tutorials/a.ipynb").write_text("edited")
    lab.open_lab(None, tutorials=True)
    assert [path.read_text() for path in sorted(Path("lfanb-tutorials").iterdir())] == ["edited", "ours"]
    assert "--LabApp.default_url=/lab/tree/lfanb-tutorials" in commands[0]


def test_the_built_extension_is_whole_and_of_this_version():
    built = json.loads((JS / "labextension" / "package.json").read_text())
    name = tomllib.loads((JS.parent / "pyproject.toml").read_text())["project"]["name"]
    assert (built["name"], built["version"]) == (name, lfanb.__version__)
    assert (JS / "labextension" / built["jupyterlab"]["_build"]["load"]).is_file()


def test_every_link_of_the_copied_tutorials_leads_somewhere(commands):
    lab.open_lab(None, tutorials=True)
    links = [
        (page.parent / target, page)
        for page in Path("lfanb-tutorials").rglob("*.ipynb")
        for cell in nbformat.read(page, as_version=4).cells
        if cell.cell_type == "markdown"
        for target in re.findall(r"\]\((?!https?:)([\w./-]+\.\w+)[#)]", cell.source)
    ]
    assert any("guide" in target.parts for target, page in links if page.parent.name == "lfanb-tutorials")
    assert [(target, page) for target, page in links if not target.is_file()] == []


def test_a_notebook_with_notes_is_opened_again(commands):
    Path("prawns.lfanb").touch()
    lab.open_lab(Path("prawns.lfanb"))
    notebook = nbformat.read("prawns.ipynb", as_version=4)
    notebook.cells[-1].source = "M is from tags."
    nbformat.write(notebook, "prawns.ipynb")
    lab.open_lab(Path("prawns.lfanb"))
    assert commands[0] == commands[1] and "M is from tags." in Path("prawns.ipynb").read_text()
