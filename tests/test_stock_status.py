"""The status, the verdict and the advice, through `analyse` and the command."""

import re

import numpy as np
import pandas as pd
import pytest
from fisheries import fishery
from stock_equilibrium import GROWTH, MATURITY, F, M, catch
from test_stock_gear import examined, net, survey

import lfanb
from lfanb import InputError
from lfanb.app.cli import main
from lfanb.views.plotting import figures_of

KNOWN = {"m": M, "maturity": (MATURITY, 46), "dome": False}
MONTHS = [f"2020-{month:02}-15" for month in range(1, 13)]


def spr_at(f, gear=(24, 26)):
    return lfanb.per_recruit(GROWTH, m=M, f=f, gear=gear, maturity=KNOWN["maturity"], n=0).estimates["spr"]


def width(result, name="spr"):
    return np.ptp(result.summary().loc[name, ["lower", "upper"]])


@pytest.fixture(scope="module")
def typed():
    return lfanb.analyse(catch(), growth=GROWTH, **KNOWN)


@pytest.fixture(scope="module")
def exact():
    return lfanb.analyse(catch(), growth=GROWTH, **KNOWN, m_sd=0, growth_sd=0)


def test_a_steady_stock_is_read_rightly(exact):
    found = exact.estimates
    assert [found["z"], found["m"], found["l50"]] == pytest.approx([M + F, M, 24], rel=0.04)
    assert found["spr"] == pytest.approx(spr_at(F), abs=0.015)
    assert exact.status == "overfishing" and "taken as exact" in exact.verdict


def test_typed_figures_get_a_stated_doubt(typed, exact):
    assert width(exact, "m") == 0 and np.isnan(width(exact, "k"))
    assert width(typed) > 2 * width(exact) and width(typed, "k") == pytest.approx(0.4, abs=0.05)
    notes = " ".join([*typed.notes, *typed.assessment.notes])
    assert "growth_sd=0.2" in notes and "m_sd=0.2" in notes
    assert typed.summary().equals(lfanb.analyse(typed.data, **typed.settings).summary())


@pytest.mark.parametrize(
    ("f", "options", "status"),
    [
        (0.1, {}, "within_limits"),
        (0.43, {}, "uncertain"),
        (0.43, {"spr_limit": 0.7}, "overfishing"),
        (2.0, {"maturity": None}, "overfishing"),
    ],
)
def test_the_status_follows_the_odds(f, options, status):
    found = lfanb.analyse(catch(f), growth=GROWTH, growth_sd=0, m_sd=0.05, **KNOWN | options)
    draws, limit = found.draws, options.get("spr_limit", 0.3)
    chance = (draws["spr"] < limit if "spr" in draws else draws["e"] > 0.5).mean()
    assert found.status == status
    assert (chance >= 0.85, chance <= 0.15) == (status == "overfishing", status == "within_limits")
    assert 2 <= len(re.findall(r"\.(?: [A-Z]|$)", found.verdict)) <= 3


def test_without_m_the_status_is_unknown(females):
    found = lfanb.analyse(females, growth=lfanb.Growth(51.6, 1.62), maturity=29)
    assert found.status == "unknown" and "tmax=" in found.verdict and found.advice is None


@pytest.mark.parametrize("kind", ["even", "jagged"])
def test_noise_gives_no_firm_status(kind):
    rng = np.random.default_rng(1)
    means = 8 if kind == "even" else rng.gamma(0.7, 12, (40, 1)) * np.linspace(1, 0, 40)[:, None]
    noise = lfanb.LengthFrequencies(np.arange(10.5, 50), MONTHS, rng.poisson(means, (40, 12)), unit="cm")
    found = lfanb.assess(noise, lfanb.Growth(65, 0.6), m=0.1, maturity=30, dome=False, n=200)
    assert found.probability("spr", below=0.3) > 0.85
    assert found.status == "uncertain" and found.obstacles[0] in found.verdict
    assert "no firm status" in " ".join(found.warnings)


def test_one_mistyped_length_changes_nothing():
    lfq = lfanb.simulate(GROWTH, z=2.6, f=2.0)
    lengths, counts = (
        np.append(lfq.lengths, lfq.lengths[-1] + 400 * lfq.width),
        np.vstack([lfq.counts, np.eye(12)[0]]),
    )
    clean, stray = (
        lfanb.assess(one, GROWTH, **KNOWN, n=100)
        for one in (lfq, lfanb.LengthFrequencies(lengths, lfq.dates, counts))
    )
    assert clean.status == stray.status == "overfishing"
    assert stray.estimates["spr"] == pytest.approx(clean.estimates["spr"], abs=0.01)


@pytest.mark.parametrize(
    ("growth", "options"),
    [
        (lfanb.Growth(800, 0.5), {}),
        (lfanb.Growth(38, 0.5), {"maturity": 30}),
        (GROWTH, {"m": 500}),
        (GROWTH, {"n": 3}),
    ],
)
def test_inputs_that_cannot_be_right_give_no_firm_status(growth, options):
    found = lfanb.assess(catch(2.0), growth, **KNOWN | {"n": 100} | options)
    assert found.status == "uncertain" and found.obstacles


def test_poor_growth_gives_no_firm_status():
    class Doubtful(lfanb.Result):
        reliable = False

    fit = Doubtful(method="", estimates=GROWTH.to_dict(), growth=GROWTH)
    assert lfanb.assess(catch(2.0), fit, **KNOWN, n=100).status == "uncertain"


@pytest.mark.parametrize(
    ("doubt", "chief"),
    [
        ({"m_sd": 0.4}, "natural mortality"),
        ({"growth_sd": 0.5}, "growth"),
        ({"dome": True}, "gear"),
        ({}, "sample"),
    ],
)
def test_the_verdict_names_what_it_hangs_on(doubt, chief):
    lfq = lfanb.simulate(GROWTH, z=M + F, f=F, l50=35, recruitment_sd=0.1)
    found = lfanb.analyse(lfq, growth=GROWTH, **KNOWN | {"m_sd": 0, "growth_sd": 0} | doubt)
    assert (
        next(iter(found.assessment.influences)) == chief and chief in found.verdict.split("hangs most on")[1]
    )


def test_longevity_narrows_the_answer():
    vague, sure = (lfanb.assess(catch(), GROWTH, maturity=40, tmax=tmax, n=400) for tmax in (None, 9))
    assert width(sure, "m") < 0.8 * width(vague, "m") and width(sure) < 0.8 * width(vague)


def test_advice_agrees_with_a_fishery_that_was_changed(exact):
    stock, advice = exact.assessment, exact.advice.set_index("measure")
    found = stock.estimates
    gear = np.array([found["l50"], found["l75"]])
    assert advice.at["no change", "spr"] == found["spr"]
    assert advice.at["50% less effort", "spr"] == pytest.approx(spr_at(found["f"] / 2, tuple(gear)))
    assert advice.at["50% larger mesh", "spr"] == pytest.approx(spr_at(found["f"], tuple(1.5 * gear)))
    assert advice.filter(like="less effort", axis=0)["chance_within_limit"].max() >= 0.85
    spared, dumped = (stock.what_if(landing_size=40, survival=share).estimates for share in (1, 0))
    assert spared["spr"] == pytest.approx(spr_at(found["f"], 40), abs=0.003)
    assert dumped["spr"] == pytest.approx(found["spr"]) and dumped["yield_change"] < -0.1
    with pytest.raises(InputError, match="effort"):
        stock.what_if(effort=-1)


def test_a_change_through_the_years_reaches_the_verdict():
    rates = {2016 + place: f for place, f in enumerate([0.05, 0.05, 0.1, 0.1, 0.2, 0.3, 1.0, 1.5])}
    tables = [catch(f).counts.sum(axis=1) for f in rates.values()]
    counts = np.rint([3000 * table / table.sum() for table in tables]).T
    lfq = lfanb.LengthFrequencies(catch().lengths, [f"{year}-07-01" for year in rates], counts)
    found = lfanb.assess(lfq, GROWTH, **KNOWN, n=300)
    years = found.by_year.set_index("year")
    assert years.loc[[2016, 2023], "status"].tolist() == ["within_limits", "overfishing"]
    assert years["spr"].tolist() == pytest.approx([spr_at(f) for f in rates.values()], abs=0.15)
    assert found.status != "within_limits" and "has fallen from" in found.verdict
    for kind in figures_of(found):
        assert lfanb.plot(found, kind).to_dict()


def test_a_rough_fishery_from_lengths_alone():
    stock = fishery(1000, "trawl", f_over_m=2.5)
    found = lfanb.analyse(stock.lfq, **stock.told, methods=["cohorts"], carry="combined")
    lower, upper = found.summary().loc["spr", ["lower", "upper"]]
    assert lower < stock.spr < upper and found.status != "within_limits"
    assert np.array_equal(found.draws["k"], found.fits["combined"].draws["k"])
    assert list(found.assessment.z_by_method.index[:2]) == ["LBSPR", "catch curve"]


def test_one_undated_table_through_the_command(tmp_path, capsys):
    lfq = lfanb.simulate(GROWTH, z=2.0, f=1.25, l50=35, birth_sd=0.3, recruitment_sd=0).pool("all")
    pd.DataFrame({"length": lfq.lengths, "count": lfq.counts[:, 0]}).to_csv(
        path := tmp_path / "t.csv", index=False
    )
    table = lfanb.read(path, date=False)
    found = lfanb.analyse(table, linf=80, maturity=(45, 50), mk=1.5)
    alone = lfanb.fit_lbspr(table, linf=80, maturity=(45, 50), mk=1.5, n=0)
    assert found.estimates["spr"] == pytest.approx(alone.estimates["spr"], abs=0.05)
    assert width(lfanb.analyse(table, linf=80, maturity=(45, 50))) > width(found)
    flags = ["--linf", "80", "--maturity", "45,50", "--mk", "1.5", "--out", str(tmp_path)]
    assert main(["analyse", str(path), *flags]) == 0
    assert pd.read_csv(tmp_path / "summary.csv", index_col=0).at["spr", "estimate"] == pytest.approx(
        found.estimates["spr"]
    )
    assert "2000" not in capsys.readouterr().out


def test_files_and_functions_become_settings_that_can_be_saved(tmp_path):
    growth = lfanb.Growth(60, 0.4)
    lfq = lfanb.simulate(growth, z=1.2, f=0.6, gear=net)
    survey().to_csv(nets := tmp_path / "nets.csv")
    examined().to_csv(fish := tmp_path / "fish.csv", index=False)
    for gear in {"gear": nets, "meshes": 75}, {"gear": net}:
        found = lfanb.analyse(lfq, growth=growth, m=0.6, maturity=fish, length_weight=fish, **gear)
        opened = lfanb.load(lfanb.save(found, tmp_path / "study.lfanb"))
        assert opened.verdict == found.verdict and opened.assessment.what_if(mesh=1.1).estimates["spr"] > 0
    assert lfanb.analyse(opened.data, **opened.settings).summary().equals(found.summary())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spr_limit": 30}, "such as 0.3"),
        ({"m": 0.5, "mk": 1.5}, "not both"),
        ({"m": ["jensen", "guess"]}, "Each of m"),
        ({"m": None, "m_sd": -1}, "m_sd"),
        ({"growth_sd": -0.1}, "growth_sd"),
        ({"z_from": "guess"}, "'lbspr'"),
        ({"gear": 100}, "above every animal"),
        ({"meshes": 60}, "gear="),
        ({"maturity": "nowhere.csv"}, "no file"),
        ({"cohorts": 3}, "fit_cohorts"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        lfanb.analyse(catch(), growth=GROWTH, **KNOWN | options)
