"""Time, the growth curve, results and the promises that every method inherits from them."""

import dataclasses
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lfanb
from lfanb.core.files import write_whole
from lfanb.data.time import calendar_dates, decimal_years
from lfanb.growth.result import growth_draws


@given(st.integers(-40_000, 40_000))
def test_dates_survive_decimal_years(days):
    date = np.datetime64(days, "D")
    assert calendar_dates(decimal_years(date)) == date


def test_seasonal_curve_by_hand():
    # From 0.25 to 0.75 with ts = 0, the sine falls from 1 to -1, which takes C / pi off the half year.
    growth = lfanb.Growth(80, 0.5, t_anchor=0.25, c=0.75, ts=0)
    assert growth.length(2020.75, 2020) == pytest.approx(80 * (1 - np.exp(-0.5 * (0.5 - 0.75 / np.pi))))
    assert growth.length("2020-01-01", 2020) == 0
    assert (growth.phi_prime, growth.winter_point) == pytest.approx((np.log10(3200), 0.5))


@pytest.mark.parametrize("arguments", [(0, 1), (50, -1), (50, np.nan), ("50", 1), (50, 1, 0, -0.1)])
def test_impossible_curves_are_refused(arguments):
    with pytest.raises(lfanb.InputError):
        lfanb.Growth(*arguments)


def test_times_of_year_wrap_in_intervals():
    draws = growth_draws(50.0, 1.0, np.linspace(-0.1, 0.1, 401))
    result = lfanb.Result(method="draws", estimates=lfanb.Growth(50, 1, 0.99).to_dict(), draws=draws)
    assert draws["t_anchor"].between(0, 1, inclusive="left").all()
    assert tuple(result.summary().loc["t_anchor"]) == pytest.approx((0.99, 0.905, 1.095))


def test_data_and_results_cannot_be_changed(males):
    fit = pickle.loads(pickle.dumps(lfanb.bootstrap_elefan(males, 5)))
    with pytest.raises(ValueError, match="read-only"):
        fit.data.counts[0, 0] = 9
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.rn = 1
    with pytest.raises(TypeError):
        fit.settings["window"] = 9
    draws = fit.draws
    draws["k"] = -1.0
    assert (fit.draws["k"] > 0).all()


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(lfanb.InputError, match="Cannot write"):
        write_whole(tmp_path / "taken", "text")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_every_public_name_loads_and_is_documented():
    assert {"read", "analyse", "fit_elefan", "Workbench"} <= set(lfanb.__all__)
    for name in lfanb.__all__:
        assert getattr(lfanb, name).__doc__, name


LAYERS = [
    {"core"},
    {"data"},
    {"reading", "growth"},
    {"elefan", "modes", "cohorts", "lfem", "stock"},
    {"analysis"},
    {"views"},
    {"many"},
    {"app", "docs"},
]


def test_imports_point_one_way():
    rank = {folder: place for place, layer in enumerate(LAYERS) for folder in layer}
    package = Path(lfanb.__file__).parent
    edges = {
        (file.relative_to(package).as_posix(), imported)
        for file in package.glob("*/**/*.py")
        for imported in re.findall(r"^\s*from (?:lfanb\.|\.\.+)(\w+)", file.read_text("utf-8"), re.MULTILINE)
        if imported in rank
    }
    assert len(edges) > 100
    assert [(file, imported) for file, imported in edges if rank[imported] > rank[file.split("/")[0]]] == []
