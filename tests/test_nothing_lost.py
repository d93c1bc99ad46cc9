"""Limits, forks, full disks and damaged caches cost neither the run nor earlier work."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import lfanb
from lfanb.core.files import write_together
from lfanb.views import rendering
from lfanb.views.plotting import figures_of, finished, spec_of

ENVIRONMENT = os.environ | {"PYTHONPATH": os.path.dirname(lfanb.__path__[0])}
SPEC = {"data": {"values": [{"x": 1}]}, "mark": "point", "encoding": {"x": {"field": "x"}}}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and ulimit -v")


def python(*arguments, limit=None, **options):
    command = [sys.executable, *map(str, arguments)]
    command = ["sh", "-c", f'ulimit -v {limit} && exec "$@"', "sh", *command] if limit else command
    options = {"env": ENVIRONMENT, "capture_output": True, "text": True, "timeout": 600} | options
    run = subprocess.run(command, **options)
    assert run.returncode == 0, run.stderr
    return run


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("failure", [OSError(errno.EACCES, "In use"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", range(8))  # three writes, two files stepping aside, three renames
def test_files_are_replaced_together_or_not_at_all(tmp_path, monkeypatch, step, failure):
    steps = iter(range(99))

    def failing(method):
        def call(*args):
            if next(steps) == step:
                raise failure
            return method(*args)

        return call

    write_together({tmp_path / "a": "old", tmp_path / "b": "old"})
    new = {tmp_path / name: "new" for name in "abc"}
    for name in ("write_bytes", "replace"):
        monkeypatch.setattr(Path, name, failing(getattr(Path, name)))
    with pytest.raises((lfanb.InputError, KeyboardInterrupt)):
        write_together(new)
    assert contents(tmp_path) == {"a": "old", "b": "old"}
    write_together(new | {tmp_path / "a": None})
    assert contents(tmp_path) == {"b": "new", "c": "new"}


@linux_only
@pytest.mark.browser
def test_the_command_finishes_with_its_charts_under_a_limit_on_addresses(tmp_path, males, chromium):
    catch = males.to_frame().stack().rename("count").reset_index().assign(site="north")
    catch.to_csv(tmp_path / "catch.csv", index=False)
    command = ["-m", "lfanb", "analyse", "catch.csv", "--growth", "36,1.9", "--m", "1", "--out"]
    python(*command, "one", limit=6_000_000, cwd=tmp_path)
    python(*command, "many", "--by", "site", limit=6_000_000, cwd=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"catch.csv", "one", "many"}
    assert "north,ok" in (tmp_path / "many/summary.csv").read_text("utf-8")
    page = chromium.new_page()
    for report in (tmp_path / "one/report.html", *tmp_path.glob("many/stocks/*/report.html")):
        assert "data-chart=" in report.read_text("utf-8") and report.with_name("summary.csv").exists()
        page.goto(report.as_uri())
        page.locator("[data-chart]").first.wait_for(state="detached")
        assert page.locator("svg.marks").count() >= report.read_text("utf-8").count("<p data-chart=")


@linux_only
def test_a_forked_child_draws_after_its_parent():
    python(
        "-c",
        "import os\n"
        "from lfanb.views.rendering import to_svg\n"
        f"first = to_svg({SPEC})\n"
        "if not os.fork():\n"
        f"    raise SystemExit(to_svg({SPEC}) != first)\n"
        f"assert os.wait()[1] == 0 and to_svg({SPEC}) == first",
        timeout=120,
    )


def test_a_renderer_that_dies_is_replaced_and_one_that_hangs_is_given_up(monkeypatch):
    drawing = rendering.to_svg(SPEC)
    rendering._renderer()._child.kill()
    assert rendering.to_svg(SPEC) == drawing
    monkeypatch.setattr(rendering, "_PATIENCE", 1e-3)
    with pytest.raises(rendering.RendererError):
        rendering._Renderer().call("vegalite_to_svg", SPEC)


def test_building_quickly_changes_no_chart(males):
    fit = lfanb.bootstrap_elefan(males, 30)
    for figure in figures_of(fit).values():
        assert spec_of(figure) == finished(figure.draw()).to_dict()


def test_a_damaged_cache_mends_itself(tmp_path):
    (tmp_path / "doubling.py").write_text(
        "from lfanb.core.running import kernel\n\n@kernel()\ndef double(x):\n    return 2 * x\n"
    )
    # Each import makes the kernel anew, as a new process would.
    script = """
import importlib, pathlib, doubling
def hits():
    assert importlib.reload(doubling).double(2) == 4
    return len(doubling.double.stats.cache_hits)
assert (hits(), hits()) == (0, 1)
for pattern in ("*.nbi", "*.nbc"):
    for damage in (lambda old: b"", lambda old: old[: len(old) // 2], lambda old: bytes(len(old))):
        (path,) = pathlib.Path("cache").rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert (hits(), hits()) == (0, 1)
"""
    python("-c", script, cwd=tmp_path, env=ENVIRONMENT | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")})


def test_a_first_analysis_takes_elefan_from_another_core(tmp_path):
    script = """
import numpy as np, psutil, lfanb
from lfanb.analysis.first_run import on_two_cores
from lfanb.cohorts.kernels import log_likelihood
from lfanb.core.running import limit_threads
from lfanb.elefan import scoring, sweep
with limit_threads(2), on_two_cores(["cohorts", "elefan"]):
    log_likelihood(np.ones((1, 2)), np.full((1, 2), 0.5), 10.0)
    lfanb.bootstrap_elefan(lfanb.example("prawn_males"), 70, window=None)
    assert not psutil.Process().children()
for kernel in (scoring._explained_sums, sweep._climb, sweep._sweep_lanes):
    assert kernel.stats.cache_hits and not kernel.stats.cache_misses, kernel
"""
    run = python("-c", script, env=ENVIRONMENT | {"NUMBA_CACHE_DIR": str(tmp_path)})
    assert "Preparing ELEFAN, on another core" in run.stderr
