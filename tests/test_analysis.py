"""The default analysis, its charts and its report."""

import pickle
import re

import altair as alt
import numpy as np
import pandas as pd
import pytest

import lfanb
from lfanb.views.plotting import figures_of

TRUTH = lfanb.Growth(45, 0.9, 0.4)
HOSTILE = "<script>alert(1)</script> & {{ 7 * 7 }}"


@pytest.fixture(scope="module")
def stock():
    lfq = lfanb.simulate(TRUTH, n=400, z=2.4, seed=3)
    return lfanb.LengthFrequencies(
        lfq.lengths, lfq.dates, lfq.counts, unit="cm", notes=[HOSTILE], name=HOSTILE
    )


@pytest.fixture(scope="module")
def analysis(stock):
    return lfanb.analyse(stock, temperature=26, n=50)


def test_carries_the_combined_estimate_through_to_the_stock(analysis):
    assert analysis.carried == "combined" and {"cohorts", "elefan"} <= set(analysis.fits)
    assert analysis.growth == analysis.fits["combined"].growth
    table = analysis.summary()
    assert table.loc["k", "estimate"] == pytest.approx(TRUTH.k, rel=0.15)
    assert table.loc["z", "lower"] < 2.4 < table.loc["z", "upper"]
    assert table.loc["m", "estimate"] == pytest.approx(
        lfanb.natural_mortality(analysis.growth, "then_refit"), rel=0.05
    )
    assert list(analysis.draws) == list(table.index)
    np.testing.assert_array_equal(analysis.draws["k"], analysis.fits["combined"].draws["k"])


def test_the_same_seed_gives_the_same_analysis(stock, analysis):
    pd.testing.assert_frame_equal(
        lfanb.analyse(stock, **analysis.settings, threads=1).summary(), analysis.summary()
    )


def test_says_when_methods_disagree(stock):
    result = lfanb.analyse(stock, methods=["cohorts", "elefan"], n=0, max_age=0.6, carry="elefan")
    assert result.growth == result.fits["elefan"].growth and "as you asked" in result.notes[0]
    assert any("The methods disagree" in warning for warning in result.warnings)


def test_one_sample_serves_when_growth_is_known(stock):
    with pytest.raises(lfanb.InputError, match="single sample"):
        lfanb.analyse(stock.pool("all"))
    result = lfanb.analyse(stock.pool("all"), growth=TRUTH, m=1.4)
    assert not result.fits
    assert result.estimates["z"] == pytest.approx(2.4, rel=0.25)
    assert (
        result.summary().loc["k", "lower"] < 0.8 * TRUTH.k
    )  # a typed curve is doubted, unless told otherwise
    exact = lfanb.analyse(stock.pool("all"), growth=TRUTH, m=1.4, growth_sd=0)
    assert np.isnan(exact.summary().loc["k", "lower"])


def test_data_without_a_catch_curve_still_give_growth():
    rising = lfanb.LengthFrequencies(np.arange(10, 16), ["2020-01-01"], [1, 3, 9, 30, 90, 200], unit="cm")
    result = lfanb.analyse(rising, growth=TRUTH, z_from="catch_curve")
    assert result.assessment is None and any("Mortality is left out" in each for each in result.warnings)
    by_default = lfanb.analyse(rising, growth=TRUTH)
    assert by_default.status == "uncertain" and "ends abruptly" in by_default.verdict


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"temprature": 26}, "Did you mean temperature"),
        ({"methods": ["elefant"]}, "'elefan'"),
        ({"methods": ["elefan"], "carry": "clm"}, "carry"),
        ({"methods": ["elefan"], "n": 0, "m": -1}, "m must be at least"),
        ({"linf": (60, 40)}, "reversed"),
    ],
)
def test_wrong_arguments_are_errors_not_warnings(stock, options, words):
    with pytest.raises(lfanb.InputError, match=words):
        lfanb.analyse(stock, **options)


def test_every_chart_is_valid_and_shows_offline(analysis):
    elefan = analysis.fits["elefan"]
    others = [lfanb.sensitivity(elefan, {"window": [7]}), lfanb.k_scan(analysis.data, 45), {HOSTILE: elefan}]
    for subject in (analysis, analysis.data, analysis.growth, elefan, *others):
        for kind in figures_of(subject):
            chart = lfanb.plot(subject, kind)
            assert isinstance(chart, alt.TopLevelMixin) and chart.to_dict()["title"]
    assert "<svg" in lfanb.plot(elefan).properties(width=300)._repr_mimebundle_()["image/svg+xml"]
    assert alt.renderers.active == "default"
    with pytest.raises(lfanb.InputError, match="'curves'"):
        lfanb.plot(analysis, "curve")


def test_notebook_display_keeps_text_as_text(analysis):
    for subject in (analysis, analysis.data):
        assert "&lt;script&gt;" in subject._repr_html_() and "<script" not in subject._repr_html_()


@pytest.mark.browser
def test_report_opens_offline_with_its_charts(analysis, chromium, tmp_path):
    path = lfanb.report(analysis, tmp_path / "new folder" / "report.html")
    page, requests = chromium.new_page(offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert page.locator("h1").inner_text() == HOSTILE and page.locator("script").count() == 0
    heights = page.eval_on_selector_all(
        "figure svg", "charts => charts.map(c => c.getBoundingClientRect().height)"
    )
    assert len(heights) >= 4 and min(heights) > 60
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")
    text = page.locator("body").text_content()
    assert all(warning in text for fit in (analysis, *analysis.fits.values()) for warning in fit.warnings)
    ids = re.findall(r' id="([^"]+)"', path.read_text(encoding="utf-8"))
    assert len(ids) == len(set(ids))


def test_doubts_about_the_data_reach_the_warnings(stock):
    rows = stock.to_frame().stack().rename("count").reset_index()
    lfq = lfanb.read(pd.concat([rows.assign(sex="F"), rows.assign(sex="M", count=rows["count"] + 1)]))
    (doubt,) = pickle.loads(pickle.dumps(lfq)).rebin(2 * lfq.width).warnings
    assert doubt.startswith("Pooled over") and doubt in lfq.notes and f"Warning: {doubt}" in repr(lfq)
    assert doubt in lfanb.analyse(lfq, growth=TRUTH).warnings


def test_the_same_result_gives_the_same_report(males, tmp_path):
    fit = lfanb.fit_elefan(males)
    assert len({lfanb.report(fit, tmp_path / "report.html").read_bytes() for _ in range(2)}) == 1


@pytest.mark.parametrize(
    "options",
    [
        {"growth": lfanb.Growth(20, 1)},
        {"growth": lfanb.Growth(20, 1), "landing_size": 22},
        {"growth": lfanb.Growth(22, 1), "gear": (22, 24), "z_from": "lbspr"},
        {"linf": (18, 20), "methods": "elefan", "n": 0, "landing_size": 22},
    ],
)
def test_too_low_a_linf_is_not_blamed_on_the_gear(males, options):
    said = " ".join(lfanb.analyse(males, m=1, **options).warnings)
    assert re.search(r"Linf (\(\d+\) )?is (probably )?too low", said) and "gear's L50" not in said


@pytest.mark.parametrize("options", [{}, {"z_from": "lbspr"}, {"period": 1989}])
def test_two_chances_of_a_dome_are_explained_and_there_is_no_third(females, options):
    fit = lfanb.fit_cohorts(females, seasonal=True, pulses=1)
    stock = lfanb.assess(females, fit, m=2.2, n=200, **options)
    own, other = f"{stock.chance_of_dome:.0%}", f"{fit.chance_of_dome:.0%}"
    assert own != other and f"dome-shaped selection {other}" in " ".join(fit.notes)
    quoted = [re.findall(r"\d+%", note) for note in stock.notes if "that large animals escape" in note]
    assert quoted == [[own], [own, other]]
    assert not any(
        "cohort model finds" in note for note in lfanb.assess(females, fit, m=2.2, dome=True).notes
    )
