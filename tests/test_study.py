"""The study file: exact, open, whole, and safe to open whatever it holds."""

import dataclasses
import io
import json
import pickle
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lfanb
from lfanb.analysis import kinds
from lfanb.analysis.records import Reader, Writer
from lfanb.analysis.study import is_study
from lfanb.views.plotting import figures_of

GROWTH = lfanb.Growth(51.6, 1.62, 0.1)
TAGS = {"length": [21, 26, 33, 40, 48, 55], "years": [1, 1, 2, 1, 2, 1], "increment": [13, 11, 15, 7, 7, 2]}


def mesh_catches():
    length, mesh = (grid.ravel() for grid in np.meshgrid(np.arange(12.0, 52), [25, 30, 36, 43]))
    count = np.random.default_rng(0).poisson(60 * np.exp(-(np.log(length / mesh) ** 2) / 0.1))
    return pd.DataFrame({"length": length, "mesh": mesh, "count": count})


def assert_same(ours, theirs, place="result"):
    if isinstance(ours, pd.DataFrame):
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True, check_frame_type=False, obj=place)
    elif isinstance(ours, pd.Series):
        pd.testing.assert_series_equal(ours, theirs, check_exact=True, obj=place)
    elif isinstance(ours, Mapping):
        assert list(ours) == list(theirs), place
        for key in ours:
            assert_same(ours[key], theirs[key], f"{place}[{key!r}]")
    elif dataclasses.is_dataclass(ours):
        assert type(ours) is type(theirs), place
        for part in dataclasses.fields(ours):
            assert_same(getattr(ours, part.name), getattr(theirs, part.name), f"{place}.{part.name}")
    elif isinstance(ours, tuple | list):
        assert type(ours) is type(theirs), place
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair, place)
    elif isinstance(ours, str):
        assert (ours, getattr(ours, "__dict__", {})) == (theirs, getattr(theirs, "__dict__", {})), place
    else:
        np.testing.assert_array_equal(ours, theirs, place)


@pytest.fixture(scope="module")
def analysis(females):
    return lfanb.analyse(females, m=2, maturity=(30, 36), seasonal=False, n=20)


@pytest.fixture(scope="module")
def small(females, tmp_path_factory):
    """The members of a small study."""
    path = lfanb.save(lfanb.fit_elefan(females), tmp_path_factory.mktemp("study") / "small.lfanb")
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(members, folder, edit=lambda contents, members: None):
    members, contents = dict(members), json.loads(members["study.json"])
    edit(contents, members)
    with zipfile.ZipFile(folder / "edited.lfanb", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in (members | {"study.json": json.dumps(contents)}).items():
            archive.writestr(name, content)
    return folder / "edited.lfanb"


def fields(contents, kind):
    return next(record["fields"] for record in contents["records"] if record["kind"] == kind)


def test_an_analysis_comes_back_whole(analysis, tmp_path):
    again = lfanb.load(lfanb.save(analysis, tmp_path / "a.lfanb"))
    assert_same(analysis, again)
    assert repr(lfanb.analyse(again.data, **again.settings)) == repr(analysis)
    assert repr(again) == repr(analysis) and again.fits["elefan"].data is again.data
    assert again.fits["elefan"].surface.equals(analysis.fits["elefan"].surface)
    assert list(figures_of(again)) == list(figures_of(analysis))
    with pytest.raises(ValueError, match="read-only"):
        again.data.counts[0, 0] = 1


@pytest.mark.parametrize(
    "make",
    [
        lambda lfq: lfq,
        lambda lfq: lfanb.LengthFrequencies(lfq.lengths, lfq.dates, lfq.counts / 7, name="año \ud800"),
        lambda lfq: lfanb.simulate(GROWTH, months=3, n=50),
        lambda lfq: lfanb.assess(lfq, GROWTH, m=2, period=("1988-05-01", "1989-04-30"), n=50),
        lambda lfq: lfanb.response_surface(lfanb.fit_elefan(lfq, through=("1988-08-01", 30))),
        lambda lfq: lfanb.fit_tags(TAGS),
        lambda lfq: lfanb.analyse(lfq.pool("all"), linf=52, maturity=(29, 34), gear=mesh_catches()),
        lambda lfq: lfanb.analyse(lfq, growth=GROWTH, m=2, gear=lambda x: 1 / (1 + np.exp(25 - x))),
        lambda lfq: lfanb.fit_length_at_age([1, 2, 3, 4, 5, 6], [10, 18, 23, 27, 29, 31]),
    ],
)
def test_other_results_and_bare_data_come_back(females, tmp_path, make):
    made = make(females)
    again = lfanb.load(lfanb.save(made, tmp_path / "any name.txt"))
    assert_same(made, again)
    assert again.warnings == made.warnings


@given(
    st.recursive(
        st.none() | st.booleans() | st.integers(-(2**63), 2**63) | st.floats() | st.text(),
        lambda inner: (
            st.lists(inner) | st.lists(inner).map(tuple) | st.dictionaries(st.text() | st.integers(), inner)
        ),
        max_leaves=8,
    )
)
def test_plain_values_survive_json(value):
    stored = json.loads(json.dumps(Writer(None).write(value), allow_nan=False))
    assert repr(Reader([], {}.get).read(stored)) == repr(value)


def test_tables_keep_their_types():
    columns = {
        "year": pd.array([1988, None], "Int64"),
        "sex": pd.Categorical(["F", "M"]),
        "date": pd.to_datetime(["1988-05-22", None]),
        "note": ["a", None],
        "mixed": [1, "b"],
    }
    writer = Writer(None)
    table = pd.DataFrame(columns)
    tables = table, table.set_index(["sex", "year"]), table[["date", "note"]][:0], table[[]], table["year"]
    stored = json.loads(json.dumps(writer.write(tables)))
    assert_same(tables, Reader([], writer.arrays.get).read(stored))


def test_a_function_is_kept_as_its_values(females, tmp_path):
    result = lfanb.Result(
        method="", estimates={"k": 1}, data=females, settings={"gear": lambda x: x**2 / 1e4}
    )
    gear = lfanb.load(lfanb.save(result, tmp_path / "a.lfanb")).settings["gear"]
    assert gear(females.lengths) == pytest.approx(females.lengths**2 / 1e4, rel=1e-12)
    assert gear(33.3333) == pytest.approx(1 / 9, rel=1e-5)


def test_the_file_opens_without_lfanb(small, females):
    assert json.loads(small["study.json"])["version"] == 1 and b"lfanb." not in small["study.json"]
    assert np.array_equal(pd.read_csv(io.BytesIO(small["lengths.csv"]), index_col=0), females.counts)
    counts = fields(json.loads(small["study.json"]), "LengthFrequencies")["counts"]["array"]
    assert np.array_equal(np.load(io.BytesIO(small[counts]), allow_pickle=False), females.counts)


def test_a_failed_save_leaves_the_old_file(females, tmp_path):
    path = lfanb.save(females, tmp_path / "a.lfanb")
    before = path.read_bytes()
    for bad in [1], lfanb.Result(method="", estimates={}, settings={"odd": object()}):
        with pytest.raises(lfanb.InputError, match="study"):
            lfanb.save(bad, path)
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_fields_and_classes_may_come_go_and_be_renamed(small, tmp_path, monkeypatch):
    def edit(contents, _):
        fit = fields(contents, "ElefanFit")
        contents["records"].append({"kind": "Gone", "fields": {}})
        fit["dropped"], fit["score"] = {"unknown": "form"}, fit.pop("rn")
        del fit["diagnostics"]
        contents["records"][-2]["kind"] = "OldFit"

    path = rewritten(small, tmp_path, edit)
    assert type(lfanb.load(path)) is lfanb.Result and lfanb.load(path).growth.k > 0
    monkeypatch.setattr(kinds, "RENAMED", {"OldFit": "ElefanFit", "ElefanFit.score": "rn"})
    assert lfanb.load(path).rn > 0 and lfanb.load(path).diagnostics == {}


def npy(array, **header):
    np.save(file := io.BytesIO(), array)
    if header:
        file = io.BytesIO()
        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, **header})
    return file.getvalue()


def with_counts(content):
    return lambda contents, members: members.update(
        {fields(contents, "LengthFrequencies")["counts"]["array"]: content}
    )


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda c, _: c.update(version=2), "newer lfanb, in format 2"),
        (lambda c, _: c.update(version="1"), "damaged"),
        (lambda c, _: c.update(result=7), "holds no result"),
        (lambda c, _: c.pop("records"), "damaged"),
        (lambda c, _: c["records"][0].update(kind="os.system"), "does not know"),
        (lambda c, _: fields(c, "ElefanFit").update(data=c["result"]), "damaged"),
        (lambda c, _: fields(c, "ElefanFit").update(warnings="one"), "warnings of its ElefanFit"),
        (lambda c, _: fields(c, "ElefanFit").update(estimates={"map": {"k": "<b>"}}), "estimates"),
        (lambda c, _: fields(c, "ElefanFit").pop("growth"), "growth of its ElefanFit is missing"),
        (lambda c, _: fields(c, "Growth").update(k=-1), "damaged"),
        (lambda c, _: fields(c, "ElefanProblem").update(window=-5), "damaged"),
        (with_counts(npy(np.ones((3, 2)))), "counts do not match"),
        (with_counts(npy(np.array([print], object))), "other than numbers"),
        (with_counts(npy(0, shape=(10**12, 0))), "other than numbers"),
        (with_counts(npy(0, shape=(9000, 9000))), "damaged"),
        (lambda c, _: c.update(padding=" " * 31_000_000), "too large"),
    ],
)
def test_an_edited_file_is_refused_with_its_cause(small, tmp_path, edit, words):
    with pytest.raises(lfanb.InputError, match=words):
        lfanb.load(rewritten(small, tmp_path, edit))


def test_one_array_named_many_times_counts_each_time(small, tmp_path, monkeypatch):
    monkeypatch.setattr("lfanb.analysis.study._MOST_BYTES", 1_000_000)

    def edit(contents, _):
        contents["workbench"] = {"map": {"many": [fields(contents, "LengthFrequencies")["counts"]] * 500}}

    with pytest.raises(lfanb.InputError, match="too large"):
        lfanb.load(rewritten(small, tmp_path, edit))


def test_a_cut_or_spoilt_file_is_refused_or_unharmed(small, tmp_path):
    path = rewritten(small, tmp_path)
    whole, good = path.read_bytes(), lfanb.load(path)
    for place in np.random.default_rng(0).integers(0, len(whole), 60):
        path.write_bytes(whole[:place])
        with pytest.raises(lfanb.InputError, match="damaged"):
            lfanb.load(path)
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            assert_same(good, lfanb.load(path))
        except lfanb.InputError as error:
            assert path.name in str(error)


def test_other_files_are_named_for_what_they_are(females, tmp_path):
    Path(pickled := tmp_path / "result.pkl").write_bytes(pickle.dumps(females))
    for path in pickled, females.to_csv(tmp_path / "catch.csv"):
        with pytest.raises(lfanb.InputError, match="not a study"):
            lfanb.load(path)
        assert not is_study(path)
    with pytest.raises(lfanb.InputError, match="no file"):
        lfanb.load(tmp_path)
    assert is_study(lfanb.save(females, tmp_path / "renamed.zip"))
