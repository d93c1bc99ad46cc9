"""Gill nets, gears of any shape, and the user's own maturity and weights."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import lfanb
from lfanb import Growth, InputError
from lfanb.stock.gear import known_gear
from lfanb.views.plotting import figures_of

MESHES, LENGTHS = np.array([45, 60, 70, 80, 100]), np.arange(12.5, 56)
GROWTH = Growth(60, 0.4)


def net(length, mesh=75):
    return np.exp(-0.5 * (np.log(np.maximum(length, 1e-9) / (0.4 * mesh)) / 0.16) ** 2)


def survey(seed=0, effort=1):
    expected = 900 * effort * np.exp(-0.09 * LENGTHS[:, None]) * net(LENGTHS[:, None], MESHES)
    return pd.DataFrame(
        np.random.default_rng(seed).poisson(expected), pd.Index(LENGTHS, name="length"), MESHES
    )


def as_long(wide):
    return wide.rename_axis(columns="mesh").stack().rename("count").reset_index()


@pytest.fixture(scope="module")
def nets():
    return lfanb.fit_gillnet(survey())


@pytest.mark.parametrize("power", ["equal", "mesh"])
@pytest.mark.parametrize(
    ("curve", "theirs"),
    {"normal_fixed": "norm.loc", "normal": "norm.sca", "gamma": "gamma", "lognormal": "lognorm"}.items(),
)
def test_select_matches_the_reference(shared, curve, theirs, power):
    folder = shared / "reference" / "status"
    rows = pd.read_csv(folder / "select_holt_estimates.csv").set_index(
        ["routine", "curve", "power", "parameter"]
    )
    mode = rows.loc[("gillnetfit", theirs, power, "mode(mesh1)")]
    found = lfanb.fit_gillnet(folder / "select_holt_catch.csv", curve=curve, power=power)
    assert [found.estimates["mode"], found.deviance] == pytest.approx(
        [mode["estimate"], mode["deviance"]], abs=1e-3
    )
    assert found.degrees_of_freedom == mode["dof"]
    assert found.draws["mode"].std() == pytest.approx(
        mode["se"] * np.sqrt(mode["deviance"] / mode["dof"]), rel=0.1
    )


@pytest.mark.parametrize(("curve", "theirs"), [("binormal", "binorm.sca"), ("bilognormal", "bilognorm")])
def test_two_peaks_fit_at_least_as_well_as_the_reference(shared, curve, theirs):
    """The peer was run from one start, and stopped at a lesser optimum."""
    folder = shared / "reference" / "status"
    rows = pd.read_csv(folder / "select_holt_estimates.csv").query("curve == @theirs and power == 'equal'")
    found = lfanb.fit_gillnet(folder / "select_holt_catch.csv", curve=curve)
    assert rows["deviance"].iloc[0] - 2 < found.deviance < rows["deviance"].iloc[0]
    assert found.estimates["mode"] == pytest.approx(rows["estimate"].iloc[0], abs=0.3)


def test_a_known_curve_is_found(nets):
    summary = nets.summary()
    assert (summary.loc[["mode_per_mesh", "spread"], "lower"] < [0.4, 0.16]).all()
    assert (summary.loc[["mode_per_mesh", "spread"], "upper"] > [0.4, 0.16]).all()
    assert nets.for_meshes(75)(LENGTHS) == pytest.approx(net(LENGTHS), abs=0.03) and not nets.warnings


def test_every_layout_gives_the_same_fit(nets):
    wide, long = survey(), as_long(survey())
    headed = wide.set_axis([f"Mesh {size} mm" for size in MESHES], axis=1).assign(Total=wide.sum(axis=1))
    text = "Lake survey\n" + headed.to_csv(sep=";", decimal=",", index_label="Length (cm)")
    single = long.loc[long.index.repeat(long["count"])].drop(columns="count")
    for table in (
        long,
        long[::-1].rename(columns={"mesh": "Mesh size", "count": "N"}),
        io.StringIO(text),
        single,
    ):
        assert dict(lfanb.fit_gillnet(table, n=0).estimates) == pytest.approx(dict(nets.estimates))


def test_unequal_effort():
    effort = np.array([1, 1, 3, 6, 10])
    wide, by_mesh = survey(effort=effort), dict(zip(MESHES, effort, strict=True))
    column = as_long(wide).assign(effort=lambda table: table["mesh"].map(by_mesh))
    for fit in lfanb.fit_gillnet(wide, effort=by_mesh), lfanb.fit_gillnet(column):
        assert fit.estimates["mode_per_mesh"] == pytest.approx(0.4, abs=0.005)
    assert lfanb.fit_gillnet(wide).estimates["mode_per_mesh"] < 0.37


def test_meshes_that_catch_alike_are_doubted():
    alike = survey().apply(lambda column: np.random.default_rng(column.name).poisson(20, column.size))
    assert "hardly differ" in lfanb.fit_gillnet(alike).warnings[0]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (as_long(survey()).query("mesh == 60"), {}, "2 to 60 meshes"),
        (survey() - 3, {}, "is negative"),
        (pd.DataFrame({"length": [1, 2], "weight": [3, 4]}), {}, "mesh sizes"),
        (survey(), {"curve": "bell"}, "'lognormal'"),
        (survey(), {"effort": [1, 2]}, "one number for each"),
    ],
)
def test_bad_tables(table, options, message):
    with pytest.raises(InputError, match=message):
        lfanb.fit_gillnet(table, **options)


def test_several_gears_add_up():
    trawl = lfanb.Selection(15, 16)
    summed = trawl(LENGTHS) + 3 * net(LENGTHS)
    assert known_gear({trawl: 1, net: 3}, 60)(LENGTHS) == pytest.approx(summed / 4, abs=1e-3)
    assert known_gear([net, net], 60)(LENGTHS) == pytest.approx(net(LENGTHS), abs=1e-3)


def test_per_recruit_with_a_dome_agrees_with_small_steps_of_age():
    ages = np.arange(0.001, 40, 0.002)
    lengths = 60 * (1 - np.exp(-0.4 * ages))
    eggs = np.exp(-0.6 * ages) * lengths**3 * (lengths > 32)
    spr = eggs @ np.exp(-1.5 * 0.002 * net(lengths).cumsum()) / eggs.sum()
    found = lfanb.per_recruit(GROWTH, m=0.6, f=1.5, gear=net, maturity=32, n=0)
    assert found.estimates["spr"] == pytest.approx(spr, rel=0.01)


@pytest.mark.parametrize("z_from", ["combined", "catch_curve"])
def test_a_fitted_net_gives_the_true_f(nets, z_from):
    lfq = lfanb.simulate(GROWTH, z=1.5, f=0.9, gear=net, n=1500, recruitment_sd=0, birth_sd=0.3, cv_linf=0.05)
    found = lfanb.assess(lfq, GROWTH, m=0.6, gear=nets, meshes=75, z_from=z_from, n=200)
    assert found.estimates["f"] == pytest.approx(0.9, abs=0.2)
    assert found.estimates["l50"] == pytest.approx(30 * np.exp(-0.16 * np.sqrt(2 * np.log(2))), rel=0.02)
    with pytest.raises(InputError, match="unit of the table"):
        lfanb.assess(lfq, GROWTH, gear=nets, meshes=7.5)


def examined(size=400, seed=0):
    rng = np.random.default_rng(seed)
    lengths = rng.uniform(15, 50, size).round()
    mature = rng.random(size) < expit(np.log(19) * (lengths - 30) / 6)
    weights = 0.01 * lengths**3.1 * rng.lognormal(0, 0.1, size)
    return pd.DataFrame({"length": lengths, "mature": mature, "weight": weights})


def test_intervals_of_maturity_and_weight_hold_the_truth():
    truth, held = pd.Series({"l50": 30, "l95": 36, "b": 3.1}), []
    for seed in range(30):
        fish = examined(150, seed)
        table = pd.concat(fit(fish, n=300).summary() for fit in (lfanb.fit_maturity, lfanb.fit_length_weight))
        held.append(truth.between(table["lower"][truth.index], table["upper"][truth.index]))
    assert (np.mean(held, axis=0) >= 0.83).all()


def test_every_way_to_write_maturity_gives_the_same_fit():
    fish = examined()
    plain, mature = lfanb.fit_maturity(fish, n=0).estimates, fish["mature"]
    classes = fish.groupby("length")["mature"].agg(mature="sum", examined="size").reset_index()
    for table, options in (
        (fish.assign(mature=mature.map({True: "M", False: "I"})), {}),
        (fish.assign(mature=mature.map({True: "yes", False: "no"})), {}),
        (fish.assign(mature=mature.map({True: "IV", False: "II"})), {"mature_from": 3}),
        (classes, {}),
        (classes.assign(immature=classes["examined"] - classes["mature"]).drop(columns="examined"), {}),
    ):
        assert dict(lfanb.fit_maturity(table, n=0, **options).estimates) == pytest.approx(
            dict(plain), rel=1e-4
        )
    with pytest.raises(InputError, match="mature_from="):
        lfanb.fit_maturity(fish.assign(mature=1 + 3 * mature))
    with pytest.raises(InputError, match="no longer than"):
        lfanb.fit_maturity(fish.assign(mature=~mature))


def test_slips_in_weights_are_left_out_and_kilograms_converted():
    fish = examined()
    plain = lfanb.fit_length_weight(fish).estimates
    fish["Weight (kg)"] = fish.pop("weight") / 1000 * np.where(fish.index == 7, 100, 1)
    found = lfanb.fit_length_weight(fish)
    assert (
        dict(found.estimates) == pytest.approx(dict(plain), rel=0.01)
        and "1 of the weights" in found.warnings[0]
    )


def test_their_doubt_and_their_unit_are_carried_on():
    fish, fishery = examined(40, seed=3), {"m": 0.6, "f": 1.0, "gear": (22, 25), "n": 300}
    fitted = lfanb.fit_maturity(fish)
    exact, doubted = (
        lfanb.per_recruit(GROWTH, **fishery, maturity=one)
        for one in (tuple(fitted.estimates.values()), fitted)
    )
    assert doubted.estimates["spr"] == pytest.approx(exact.estimates["spr"])
    assert np.ptp(exact.draws["spr"]) == 0 and doubted.draws["spr"].std() > 0.002
    in_mm, lfq = (
        fish.assign(**{"length (mm)": 10 * fish["length"]}).drop(columns="length"),
        lfanb.simulate(GROWTH),
    )
    one, other = (
        lfanb.assess(lfq, GROWTH, m=0.5, maturity=it, length_weight=it, n=0) for it in (fish, in_mm)
    )
    assert other.estimates["spr"] == pytest.approx(one.estimates["spr"], rel=1e-3)
    assert other.yield_curve["yield"].max() == pytest.approx(one.yield_curve["yield"].max(), rel=1e-3)


def test_their_charts_are_valid(nets):
    for subject in (
        nets,
        nets.for_meshes(60),
        lfanb.fit_maturity(examined()),
        lfanb.fit_length_weight(examined()),
    ):
        for kind, figure in figures_of(subject).items():
            assert lfanb.plot(subject, kind).to_dict()["title"] == figure.title
