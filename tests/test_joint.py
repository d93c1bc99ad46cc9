"""Ages, tags and published curves joined to the lengths."""

import aged_stocks
import numpy as np
import pandas as pd
import pytest
from scipy.special import softmax
from scipy.stats import norm

import lfanb
from lfanb.analysis.combined import combine_fits
from lfanb.analysis.joint import join, longevity_doubts
from lfanb.analysis.next_steps import what_to_collect
from lfanb.analysis.sources import read_sources
from lfanb.app.cli import main
from lfanb.growth.aged_animals import OUTLIERS, AgedAnimals
from lfanb.growth.posterior import Plane, posterior
from lfanb.growth.published import published_of
from lfanb.growth.result import growth_draws
from lfanb.growth.tagged_animals import TaggedAnimals

TRUTH = lfanb.Growth(60, 0.5, 0.3)


@pytest.fixture(scope="module")
def lfq():
    return lfanb.simulate(TRUTH, z=1.1, f=0.4)


@pytest.fixture(scope="module")
def fits(lfq):
    """Lengths that are clear, and sure of themselves."""
    cohorts = {"cohorts": lfanb.fit_cohorts(lfq, seasonal=False, pulses=1, dome=False)}
    return {"combined": combine_fits(lfq, cohorts), **cohorts}


def joined(lfq, fits, ages=None, tags=None, prior=None, **options):
    return join(lfq, fits, read_sources(lfq, ages, tags, prior), **options)


def aged(n=30, k=0.5, t0=0.0, seed=0, oldest=None):
    rng = np.random.default_rng(seed)
    age = rng.uniform(0.35 / k, oldest or 3 / k, n)
    return pd.DataFrame({"age": age, "length": 60 * -np.expm1(-k * (age - t0)) * rng.lognormal(0, 0.07, n)})


def tagged(n=30, k=0.5, seed=0):
    rng = np.random.default_rng(seed)
    length, years = rng.uniform(18, 50, n), rng.uniform(0.3, 2, n)
    grown = (60 - length) * -np.expm1(-k * years) * rng.normal(1, 0.15, n) + rng.normal(0, 0.5, n)
    return pd.DataFrame({"length": length, "years": years, "increment": grown})


def holds(fit, row, truth):
    return fit.summary().loc[row, "lower"] < truth < fit.summary().loc[row, "upper"]


def ratio(fit, row="k"):
    return fit.summary().loc[row, "upper"] / fit.summary().loc[row, "lower"]


@pytest.mark.parametrize("way", [-3.0, 0.0, 3.0])
def test_the_kernel_is_the_normal_density_bent_by_the_picking(lfq, way):
    animals = AgedAnimals(lfanb.read_ages(aged(oldest=4), by_length=way > 0), lfq, seasonal=True)
    curve, own = (np.array([58.0]), np.array([0.45])), np.array([[0.1, 0.2, -0.3, 0.5, 0.4, way, 0.6, -0.2]])
    (age, length, *_), picking = animals.animals.T, animals.picking
    rows = animals.curves(*curve, own)
    rows[:, 5:7], own[:, 6:] = 0, 0
    mean, sd = (values[0] for values in animals.predicted(age, *curve, own))
    chosen = int(rows[0, -1])
    grid = np.linspace(0, picking.top, picking.chances.shape[1])
    totals = softmax(norm.logpdf(grid, mean[:, None], sd[:, None]), axis=1) @ picking.chances[chosen]
    sound = norm.pdf(length, mean, sd) * np.interp(length, grid, picking.chances[chosen]) / totals
    expected = np.log((1 - OUTLIERS) * sound + OUTLIERS / picking.top).sum()
    assert animals.log_likelihood(rows) == pytest.approx(expected, abs=0.25)


def test_the_sampler_agrees_with_plain_monte_carlo():
    animals, rng = TaggedAnimals(lfanb.read_tags(tagged(4))), np.random.default_rng(0)
    plane, prior = Plane((40, 120), (0.05, 3)), published_of((60, 0.4)).log_density
    drawn = posterior(plane, prior, prior, [animals], 4000, rng)
    linf, k = plane.draw(prior(*plane.grid()), 200_000, rng)
    weights = softmax(animals.log_density(linf, k, rng.standard_normal((k.size, animals.size))))
    for ours, theirs in ((np.log(drawn.k), np.log(k)), (np.log(drawn.linf), np.log(linf))):
        sd = np.sqrt(np.cov(theirs, aweights=weights))
        assert ours.mean() == pytest.approx(weights @ theirs, abs=0.15 * sd)
        assert ours.std() == pytest.approx(sd, rel=0.12)


@pytest.mark.parametrize("sample", [aged_stocks.random_ages, aged_stocks.stratified_ages, aged_stocks.tags])
def test_intervals_hold_on_rough_stocks(sample):
    held = 0
    for seed in range(2000, 2006):
        stock = aged_stocks.stock(seed, months=4)
        table = sample(stock, 30, np.random.default_rng(seed))
        fit = joined(stock.lfq, {}, **{"ages" if "age" in table else "tags": table})
        held += holds(fit, "k", stock.growth.k) and holds(fit, "linf", stock.growth.linf)
    assert held >= 5


def test_sampling_by_length_is_noticed_and_undone(shared):
    """Menhaden of one age span most lengths, so quotas make a plain curve far too steep."""
    import real_stocks

    truth, lfq = real_stocks.index().loc["menhaden_00s"], real_stocks.lengths("menhaden_00s")
    known = pd.read_csv(shared / "real_stocks" / "menhaden_00s.ages.csv")
    table = aged_stocks.by_length_class(known, 150, np.random.default_rng(0), known["weight"])[
        ["age", "length"]
    ]
    fit, told_wrong = joined(lfq, {}, table), joined(lfq, {}, lfanb.read_ages(table, by_length=False))
    assert any("sampling by length" in note for note in fit.notes)
    assert real_stocks.score(fit, truth).error < 0.15 < 0.2 < real_stocks.score(told_wrong, truth).error


def test_sources_that_agree_narrow_the_answer(lfq, fits):
    fit = joined(lfq, fits, aged(), tagged(), [(58, 0.55), (66, 0.4)])
    assert list(fit.sources) == ["ages", "tags", "lengths", "published"] and not fit.warnings
    assert holds(fit, "k", 0.5) and holds(fit, "linf", 60) and fit.grade == "good"
    assert ratio(fit) < min(ratio(fit.sources[name]) for name in ("ages", "tags", "published"))


@pytest.mark.parametrize("k", [0.25, 1.0])
@pytest.mark.parametrize(("kind", "sample"), [("ages", aged), ("tags", tagged)])
def test_sure_lengths_do_not_outvote_animals(lfq, fits, kind, sample, k):
    fit = joined(lfq, fits, **{kind: sample(60, k=k)})
    assert fits["combined"].grade == "good" and fit.conflicts == ((kind, "lengths"),)
    assert holds(fit, "k", k) and not holds(fit, "k", 0.5)
    assert f"{fits['combined'].growth.k:.3f}" in fit.warnings[0] and "conflict" in fit.warnings[0]


def test_ages_and_tags_in_conflict_leave_the_interval_wide(lfq):
    fit = joined(lfq, {}, aged(100, k=0.3), tagged(100, k=0.7))
    assert ("ages", "tags") in fit.conflicts and fit.grade != "good" and ratio(fit) > 2


def test_ages_in_months_are_named(lfq, fits):
    assert "months or days" in joined(lfq, fits, aged() * [12, 1]).warnings[0]


@pytest.mark.parametrize("wrong", [(60, 0.25), (60, 1.0), (120, 0.5), (30, 0.5)])
def test_a_wrong_prior_is_overruled_and_flagged(lfq, fits, wrong):
    fit = joined(lfq, fits, prior=wrong)
    assert fit.growth.k == pytest.approx(0.5, rel=0.15) and fit.conflicts == (("lengths", "published"),)


def test_published_curves_are_soft_and_trade_off():
    linf, k = published_of([(60, 0.5)] * 50).draw(4000, np.random.default_rng(0))
    assert np.log(k).std() > 0.1 and np.polyfit(np.log(linf), np.log(k), 1)[0] == pytest.approx(
        -1.25, abs=0.25
    )


def test_a_vague_fit_is_a_vaguer_prior():
    draws = growth_draws(60, 0.5 * np.random.default_rng(0).lognormal(0, 0.8, 500))
    vague = lfanb.Result(method="", estimates=TRUTH.to_dict(), growth=TRUTH, draws=draws)
    spreads = [
        np.log(published_of(prior).draw(4000, np.random.default_rng(0))[1]).std() for prior in (TRUTH, vague)
    ]
    assert spreads[1] > 1.5 * spreads[0]


def test_outliers_are_named_and_change_little(lfq):
    spoilt = pd.concat([aged(), pd.DataFrame({"age": [99, 1.0, 4.0], "length": [25, 58, 420]})])
    clean, fit = joined(lfq, {}, aged()), joined(lfq, {}, spoilt)
    assert fit.growth.k == pytest.approx(clean.growth.k, rel=0.1) and fit.oldest == clean.oldest
    assert fit.aged["outlier"].sum() == 3 and any("length 25 at age 99" in note for note in fit.notes)


def test_ageing_error_widens_the_interval(lfq):
    exact, rough = (joined(lfq, {}, lfanb.read_ages(aged(), ageing_error=error)) for error in (0, 0.3))
    assert ratio(rough) > 1.1 * ratio(exact)


def test_ages_give_t0_and_the_month_of_birth(lfq, fits):
    """Length zero is in April, a quarter of a year before birth."""
    fit = joined(lfq, fits, aged(80, t0=-0.25, oldest=3))
    assert holds(fit, "t0", -0.25) and fit.estimates["t_birth"] == pytest.approx(0.55, abs=0.12)
    table = aged(40)
    dated = joined(lfq, {}, table.assign(date=lfanb.data.time.calendar_dates(2010.87 + table["age"])))
    assert any("born around November." in note for note in dated.notes)


def test_whole_years_with_dates_anchor_the_curve(lfq):
    table = aged(80)
    caught = 2015.3 + table["age"]
    rings = table.assign(age=np.floor(caught) - 2015, date=lfanb.data.time.calendar_dates(caught))
    fit = joined(lfq, {}, rings)
    assert holds(fit, "k", 0.5) and fit.growth.t_anchor == pytest.approx(0.3, abs=0.15)
    assert "t_birth" not in fit.estimates


def test_bounds_hold(lfq):
    fit = joined(lfq, {}, aged(), linf=62, k=(0.2, 0.45))
    assert set(fit.draws["linf"]) == {62} and fit.draws["k"].between(0.2, 0.45).all()
    assert joined(lfq, {}, tags=tagged(), linf=62, k=0.4).growth.k == pytest.approx(0.4)


@pytest.mark.parametrize(
    "given",
    [
        {"ages": {"age": [2], "length": [38]}},
        {"ages": {"age": [0] * 5, "length": [18, 20, 21, 19, 20]}},
        {"ages": {"age": [1, 2, 3, 4], "length": [50, 40, 30, 20]}},
        {"tags": {"length": [30, 30], "years": [0, 0], "increment": [0, 0]}},
    ],
)
def test_scant_or_senseless_evidence_is_never_graded_good(lfq, given):
    fit = joined(lfq, {}, **given)
    assert np.isfinite(fit.draws).all(axis=None) and fit.grade != "good" and fit.warnings


def test_thousands_of_ages_are_thinned_without_bias(lfq):
    fit = joined(lfq, {}, lfanb.read_ages(aged(20_000), by_length=False, ageing_error=0))
    assert fit.growth.k == pytest.approx(0.5, rel=0.05) and len(fit.aged) <= 2001


def test_an_old_animal_contradicts_a_high_mortality(lfq):
    fit = joined(lfq, {}, aged(oldest=20))
    assert "tmax=" in next(longevity_doubts(fit, {"m": 0.8}, None))
    assert "above tmax=8" in next(longevity_doubts(fit, {"m": 0.3}, 8))
    assert not list(longevity_doubts(fit, {"m": 0.3}, 20))


@pytest.fixture(scope="module")
def analysis(lfq):
    options = {"ages": aged(), "tags": tagged(), "prior": TRUTH, "maturity": (30, 35)}
    return lfanb.analyse(lfq, methods=["elefan"], n=0, progress=False, **options)


def test_the_joint_curve_reaches_the_stock_and_the_verdict(analysis):
    joint = analysis.fits["combined"]
    assert analysis.carried == "combined" and analysis.growth == joint.growth and holds(analysis, "z", 1.1)
    assert list(analysis.draws) == list(analysis.summary().index)
    assert len(analysis.draws[["k", "t0"]].merge(joint.draws[["k", "t0"]].drop_duplicates())) == len(
        analysis.draws
    )
    assert analysis.next_steps.table.index[0] == "longevity" and "greatest age" in analysis.verdict


def test_a_joint_analysis_is_saved_repeated_and_reported(analysis, tmp_path):
    loaded = lfanb.load(lfanb.save(analysis, tmp_path / "study.lfanb"))
    again = lfanb.analyse(loaded.data, **loaded.settings, progress=False)
    pd.testing.assert_frame_equal(again.summary(), analysis.summary())
    page = lfanb.report(loaded, tmp_path / "report.html").read_text("utf-8")
    assert all(
        words in page for words in ("Aged animals", "tagged animals", "each source says", "Bellwood, D.R.")
    )


@pytest.mark.parametrize(("k_sd", "m_sd", "best"), [(0.5, 0.05, "ages"), (0.03, 0.8, "longevity")])
def test_the_best_thing_to_collect_is_what_the_answer_hangs_on(lfq, k_sd, m_sd, best):
    k, m, linf = np.random.default_rng(0).lognormal(0, [k_sd, m_sd, 0.03], (1500, 3)).T
    draws = pd.DataFrame({"linf": 60 * linf, "k": 0.5 * k, "m": 0.7 * m, "spr": 0.3 + 0.1 * np.log(m / k)})
    steps = what_to_collect(lfq, draws, TRUTH)
    assert steps.table.index[0] == best and steps.table["narrowing"].iloc[0] > 0.5
    assert steps.table["collect"].iloc[0] in steps.advice
    assert "longevity" not in what_to_collect(lfq, draws, TRUTH, longevity_known=True).table.index


def analyse_fish(flags):
    return main(["analyse", "fish.csv", *flags.split()])


@pytest.fixture
def two_sexes(tmp_path, monkeypatch):
    """One undated file of lengths, in which some animals are aged. Females have K 0.3, and males 0.8."""
    monkeypatch.chdir(tmp_path)
    sexes = [
        aged(400, k).assign(sex=sex, date="2021-06-01") for sex, k in (("F", 0.3), ("M", 0.8), ("U", 0.5))
    ]
    table = pd.concat(sexes).round(1)
    table.assign(age=table["age"].where((table.index < 40) & (table["sex"] != "U"))).to_csv(
        "fish.csv", index=False
    )


def test_the_command_takes_ages_from_the_file_of_lengths(two_sexes, capsys):
    assert analyse_fish("--where sex=M --ages fish.csv --prior 60,0.7 --prior 58,0.9") == 0
    assert pd.read_csv("summary.csv", index_col=0).loc["k", "estimate"] == pytest.approx(0.8, rel=0.2)
    assert "40 aged animals and 2 published curves" in " ".join(capsys.readouterr().out.split())


def test_the_command_gives_each_stock_its_own_ages(two_sexes, caplog):
    assert analyse_fish("--by sex --ages fish.csv --prior 60,0.5 --workers 1") == 0
    table = pd.read_csv("summary.csv", index_col=0)
    assert table["k"].tolist() == pytest.approx([0.3, 0.8, 0.5], rel=0.3)
    assert "fish.csv has no rows for U" in caplog.text


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--birthday 07-01", "Add --ages"),
        ("--ages fish.csv --ageing-error 5", "--ageing-error must be at most"),
        ("--tags fish.csv", "given as --tags"),
        ("--prior 60", "must be a Growth, a fit or a pair"),
        ("--prior fish.csv --prior 60,0.4", "one file"),
        ("--by sex --ages unsexed.csv", "no column 'sex'"),
    ],
)
def test_the_command_refuses_bad_evidence(two_sexes, capsys, flags, says):
    aged().to_csv("unsexed.csv", index=False)
    assert analyse_fish(flags) == 2
    assert says in " ".join(capsys.readouterr().err.split())


def test_another_kind_of_length_is_named(lfq):
    total = lfanb.LengthFrequencies(lfq.lengths, lfq.dates, lfq.counts, length_type="total")
    assert "fork lengths" in joined(total, {}, aged().rename(columns={"length": "FL"})).warnings[0]
    assert not joined(total, {}, aged().rename(columns={"length": "TL"})).warnings


def test_increments_in_another_unit_are_doubted(lfq):
    assert "one unit" in joined(lfq, {}, tags=tagged() * [1, 1, 7]).warnings[0]
