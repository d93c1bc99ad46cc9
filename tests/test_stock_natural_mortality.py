import numpy as np
import pandas as pd
import pytest

import lfanb
from lfanb import Growth, InputError, natural_mortality
from lfanb.growth.life_history import life_history
from lfanb.stock.natural_mortality import ESTIMATORS, total_cm_line


@pytest.mark.parametrize(
    ("linf", "k", "temperature", "m"),
    [(24.25, 0.39, 15, 0.77), (11.6, 0.95, 26.8, 2.21), (21, 0.8, 18, 1.39)],
)
def test_published_values_of_pauly(linf, k, temperature, m):
    assert natural_mortality(Growth(linf, k), temperature=temperature) == pytest.approx(m, abs=0.006)


@pytest.mark.parametrize(
    ("method", "m"),
    {
        "pauly": 0.69,
        "hoenig": 1.43,
        "jensen": 0.345,
        "gislason": 2.71,
        "alverson_carney": 2.30,
        "charnov": 2.06,
        "rikhter_efanov": 1.58,
    }.items(),
)
def test_bay_anchovy_of_kenchington(method, m):
    """Kenchington's (2014) worked example, as quoted in the tests of the R package FSA."""
    known = {"temperature": 17, "tmax": 3, "maturity_age": 0.83, "length": 3}
    assert natural_mortality(Growth(12.93, 0.23), method, **known) == pytest.approx(m, abs=0.006)


@pytest.mark.parametrize(
    ("method", "m"),
    {
        "then_growth": 0.723,
        "then_tmax": 0.729,
        "roff": 0.990,
        "hamel_cope": 0.675,
        "jensen_maturity": 0.825,
    }.items(),
)
def test_other_estimators(method, m):
    """The first three are TropFishR's values."""
    assert natural_mortality(Growth(24.25, 0.39), method, tmax=8, maturity_age=2) == pytest.approx(
        m, abs=6e-4
    )


def fit_in(unit, linf):
    growth = Growth(linf, 0.39)
    data = lfanb.LengthFrequencies([1, 2], ["2021-01-15"], [3, 4], unit=unit)
    return lfanb.Result(method="", estimates=growth.to_dict(), growth=growth, data=data)


@pytest.mark.parametrize(
    ("unit", "linf", "options"),
    [
        ("cm", 24.25, {}),
        ("mm", 242.5, {"length_type": "total"}),
        ("mm", 50.0, {"length_type": "carapace", "to_total_cm": (4.25, 0.4)}),
        (None, 48.5, {"to_total_cm": 0.5}),
    ],
)
def test_lengths_are_converted(unit, linf, options):
    assert natural_mortality(fit_in(unit, linf), temperature=15, **options) == pytest.approx(0.7665, abs=1e-4)


@pytest.mark.parametrize(
    ("unit", "length_type"),
    [("mm", None), ("mm", "carapace"), ("cm", "carapace"), (None, None), (None, "total")],
)
def test_other_lengths_never_enter_unconverted(unit, length_type):
    with pytest.raises(InputError, match="to_total_cm"):
        natural_mortality(fit_in(unit, 50), temperature=15, length_type=length_type)
    assert natural_mortality(fit_in(unit, 50), "jensen", length_type=length_type) == pytest.approx(0.585)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs temperature="),
        ({"temperature": -1}, "above 0 °C"),
        ({"temperature": 77}, "at most 45"),
        ({"temperature": np.nan}, "finite"),
        ({"method": "guess"}, "'then_growth'"),
        ({"method": "then_tmax"}, "needs tmax="),
        ({"method": "rikhter_efanov", "maturity_age": 30}, "beyond the range"),
        ({"temperature": 20, "to_total_cm": (1, 2, 3)}, "intercept, slope"),
        ({"temperature": 20, "to_total_cm": (-90, 1)}, "intercept"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        natural_mortality(Growth(50, 0.4), **options)


def test_the_errors_are_the_measured_ones(shared):
    measured = pd.read_csv(shared / "reference/status/m_errors.csv", index_col=0)
    for name in measured.index.intersection(list(ESTIMATORS)):
        assert ESTIMATORS[name].sd == pytest.approx(measured.at[name, "rmse_less_m_error"], abs=0.06)
        assert ESTIMATORS[name].bias == pytest.approx(measured.at[name, "mean_log_ratio"], abs=0.01)
    line = (
        pd.read_csv(shared / "reference/status/prior_regressions.csv")
        .query("model.str.startswith('lnM')")
        .iloc[0]
    )
    refit = natural_mortality(Growth(50, 0.4), "then_refit")
    assert np.log(refit) == pytest.approx(
        line["a"] + line["b"] * np.log(0.4) + line["c"] * np.log(50), abs=1e-3
    )


def test_a_pool_leans_on_the_surest_estimator():
    growth = Growth(50, 0.4)
    longevity, from_k = natural_mortality(growth, "hamel_cope", tmax=30), natural_mortality(growth, "jensen")
    both = natural_mortality(growth, ["hamel_cope", "jensen"], tmax=30)
    assert longevity < both < longevity**0.8 * from_k**0.2
    assert natural_mortality(growth, "pooled", tmax=30) == pytest.approx(longevity, rel=0.05)
    assert natural_mortality(growth, "pooled") == pytest.approx(0.52, abs=0.04)


@pytest.mark.parametrize("kind", ["fork", "standard", "mantle", "carapace"])
def test_the_kind_of_length_in_the_data_is_heeded(kind):
    growth = Growth(50, 0.4)
    plain = lfanb.simulate(growth, months=3)
    lfq = lfanb.LengthFrequencies(plain.lengths, plain.dates, plain.counts, unit="cm", length_type=kind)
    with pytest.raises(InputError, match=f"{kind} lengths"):
        natural_mortality(lfanb.Result(method="", estimates={}, growth=growth, data=lfq), temperature=15)
    assert lfanb.assess(lfanb.combine({"a": lfq, "b": plain}), growth, n=0).status == "unknown"


@pytest.mark.parametrize(("unit", "size"), [("mm", 10), (" MM", 10), ("µm", 1e4), ("m", 0.01)])
def test_m_and_the_prior_of_growth_read_a_unit_alike(unit, size):
    assert total_cm_line(unit, "total", None) == pytest.approx((0, 1 / size))
    lfq = lfanb.LengthFrequencies([10 * size, 11 * size], ["2020-01-01"], [5, 5], unit=unit)
    assert life_history(lfq).units == ((pytest.approx(1 / size), 1),)
