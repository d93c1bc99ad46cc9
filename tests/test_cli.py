"""The command line, as a user types it."""

import json
import os
import shutil
import socket
import subprocess
import sys
from inspect import signature
from pathlib import Path

import dask
import numpy as np
import pandas as pd
import pytest

import lfanb
from lfanb.analysis.pipeline import _by_step
from lfanb.app import cli
from lfanb.app.flags import GROWTH, READING, STOCK
from lfanb.app.stock_settings import read_settings
from lfanb.app.wording import as_flags
from lfanb.growth.result import as_text

MANY = "analyse catch.csv --by species --by sex --growth 36,1.9 --workers 1 --out out"


@pytest.fixture
def lfanb_says(tmp_path, monkeypatch, capsys, males, females):
    """Runs a command beside catch.csv, and returns its exit code, output and errors."""
    tables = {("prawn", "M"): males.to_frame(), ("prawn", "F"): females.to_frame()}
    catch = pd.concat({key: table.stack() for key, table in tables.items()}, names=["species", "sex"])
    catch.rename("count").to_csv(tmp_path / "catch.csv")
    monkeypatch.chdir(tmp_path)

    def run(command):
        try:
            code = cli.main(command.split())
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def undrawn(monkeypatch):
    monkeypatch.setattr("lfanb.many.reports.report_html", lambda analysis, title, **_: title)
    monkeypatch.setattr("lfanb.many.index_page._figures", lambda points: ())


def add_row(row):
    with open("catch.csv", "a") as file:
        print(row, file=file)


def test_analyse_writes_what_the_library_gives(lfanb_says, males):
    flags = "--methods elefan --n 0 --linf 30,45 --k 1:3 --no-guard --m 2.4 --maturity 20,24 --seed 3"
    code, out, _ = lfanb_says(f"analyse --example prawn_males {flags} --out new/folder")
    options = {"linf": (30, 45), "k": (1, 3), "guard": False, "m": 2.4, "maturity": (20, 24), "seed": 3}
    expected = lfanb.analyse(males, methods="elefan", n=0, **options)
    assert code == 0 and as_text(expected, as_flags, "report.html", "summary.csv") in out
    assert Path("new/folder/summary.csv").read_text("utf-8") == expected.summary().to_csv(lineterminator="\n")
    assert "<svg" in Path("new/folder/report.html").read_text("utf-8")


def test_every_flag_is_an_argument_of_the_library():
    assert set(READING) - set(signature(lfanb.read).parameters) == {"no_count", "no_date"}
    routed = _by_step(dict.fromkeys(GROWTH | STOCK))  # raises for a name that no step takes
    assert set(STOCK) <= set(routed["stock"])


@pytest.mark.parametrize("command", ["--help", "analyse --help", "show --help", "lab --help", "--version"])
def test_help(lfanb_says, command):
    code, out, _ = lfanb_says(command)
    assert code == 0 and out.startswith(("usage: lfanb", f"lfanb {lfanb.__version__}"))


def test_show(lfanb_says, males):
    code, out, _ = lfanb_says("show catch.csv --where sex=M --unit mm")
    assert code == 0 and out.split()[-2:] == ["total", f"{males.counts.sum():,.0f}"]
    assert all(str(date) in out for date in males.dates)


def test_show_says_what_each_column_became(lfanb_says):
    Path("own.csv").write_text("Yr,Mo,FL,TL,n\n2021,2,9,10.5,3\n2021,2,10,11.5,1\n2021,4,11,12.5,2\n")
    out = lfanb_says("show own.csv --date Yr,Mo")[1]
    assert "'Yr' year 'Mo' month 'TL' length 'n' count not used: 'FL'" in " ".join(out.split())
    assert "--length TL or --length FL" in out
    assert "one undated sample" in lfanb_says("show own.csv --no-date")[1]


def test_show_lists_the_stocks_and_prints_no_control_codes(lfanb_says):
    add_row("ling\x1b[2J,F,20,1988-06-01,0")
    code, out, _ = lfanb_says("show catch.csv --by species --by sex")
    assert code == 0 and "Stocks by species and sex: 3" in out and "\nprawn, M: " in out
    assert "F: cannot be read" in out and "\x1b" not in out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("analyse", "either a file or --example"),
        ("show catch.csv --example prawn_males", "either a file or --example"),
        ("analyse absent.csv", "absent.csv"),
        ("show --example cod", "prawn_males"),
        ("show --example prawn_males --width 2", "--width is for reading a file"),
        ("show catch.csv --where sex", "COLUMN=VALUE"),
        ("show catch.csv --length size", "size"),
        ("show catch.csv --count count --no-count", "not both"),
        ("analyse --example prawn_males --growth 36", "LINF,K"),
        ("analyse --example prawn_males --linf 50,30", "linf"),
        ("analyse --example prawn_males --workers 0", "workers"),
        ("analyse --example prawn_males --out catch.csv/results", "not a folder"),
        ("analyse catch.csv --scheduler cluster.json", "Add --by"),
        ("analyse catch.csv --by site", "site"),
        ("analyse catch.csv --by sex --by sex", "twice"),
        ("analyse catch.csv --by sex --m paully", "pauly"),
        ("analyse catch.csv --by sex --out catch.csv", "Cannot write"),
        ("analyse catch.csv --by sex --per-stock absent.csv", "Cannot read absent.csv"),
        ("analyse catch.csv --by sex --scheduler absent.json", "scheduler file"),
        ("analyse catch.csv --by sex --scheduler catch.csv", "not a Dask scheduler file"),
        ("analyse catch.csv --by sex --scheduler cluster.json --workers 2", "not both"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(lfanb_says, command, message):
    code, _, err = lfanb_says(command)
    assert code == 2 and err.startswith("lfanb: ") and err.count("\n") == 1 and message in err
    assert os.listdir() == ["catch.csv"]


@pytest.mark.parametrize("command", ["", "analyse catch.csv --k fast", "analyse catch.csv --temp 20"])
def test_a_bad_flag_gives_a_short_message(lfanb_says, command):
    code, _, err = lfanb_says(command)
    assert code == 2 and err.count("\n") == 2


def test_the_input_is_never_overwritten(lfanb_says):
    os.rename("catch.csv", "summary.csv")
    for flags in ("--where sex=M", "--by sex"):
        code, _, err = lfanb_says(f"analyse summary.csv {flags}")
        assert code == 2 and "overwrit" in err and os.listdir() == ["summary.csv"]


def test_a_scheduler_that_is_not_running(lfanb_says):
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        Path("cluster.json").write_text(json.dumps({"address": address}))
        for scheduler in (address, "cluster.json"):
            code, _, err = lfanb_says(f"analyse catch.csv --by sex --scheduler {scheduler}")
            assert code == 2 and f"Cannot reach a Dask scheduler at {address}" in err


def test_a_scheduler_without_dask(lfanb_says, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, err = lfanb_says("analyse catch.csv --by sex --scheduler cluster.json")
    assert code == 2 and "dask[distributed]" in err


def test_many_stocks_from_year_to_year(lfanb_says, undrawn, females):
    Path("own.csv").write_text("sex,m\nF,2\n")
    assert lfanb_says(f"{MANY} --m 1 --per-stock own.csv")[0] == 0
    assert pd.read_csv("out/summary.csv", index_col="sex")["m"].to_dict() == {"F": 2, "M": 1}

    add_row(f"prawn,F,{females.lengths[9]},{females.dates[0]},1")
    add_row("ling,F,20.5,1988-06-01,0")
    os.rename("catch.csv", "next.csv")
    code, out, err = lfanb_says(f"{MANY} --m 1 --per-stock own.csv".replace("catch", "next"))
    assert code == 1 and "ling, F: failed" in err
    assert "1 of 3 stocks are finished and unchanged" in out and "prawn, F" in out and "prawn, M" not in out


def test_labels_of_one_column_are_plain_text(lfanb_says, undrawn):
    add_row("prawn,=1+1,20.5,1988-06-01,0")
    lfanb_says(MANY.replace("--by species ", ""))
    assert set(pd.read_csv("out/summary.csv")["sex"]) == {"'=1+1", "F", "M"}


def test_exit_code_when_every_stock_fails(lfanb_says, undrawn, monkeypatch):
    monkeypatch.setattr("lfanb.many.jobs.Job.run", lambda job: 1 / 0)
    code, _, err = lfanb_says(MANY)
    assert code == 2 and err.count("failed") == 2


def test_ctrl_c(lfanb_says, monkeypatch):
    def interrupt(job):
        raise KeyboardInterrupt

    monkeypatch.setattr("lfanb.many.jobs.Job.run", interrupt)
    code, _, err = lfanb_says(MANY)
    assert code == 130 and "Run it again" in err


def settings_in(text, tmp_path):
    (tmp_path / "own.csv").write_text(text, "utf-8-sig")
    keys = [("Hake", "F"), ("Hake", "M"), ("Cod", "F")]
    return read_settings(tmp_path / "own.csv", ["species", "sex"], keys, GROWTH | STOCK)


def test_settings_for_each_stock(tmp_path, caplog):
    text = "Species;sex;--linf;m-sd;seasonal\nhake;;60,90;0.2;no\n\n;f;;0.3;\nling;;;0.1;\n"
    hake = {"linf": (60, 90), "m_sd": 0.2, "seasonal": False}
    expected = {("Hake", "F"): hake | {"m_sd": 0.3}, ("Hake", "M"): hake, ("Cod", "F"): {"m_sd": 0.3}}
    assert settings_in(text, tmp_path) == expected
    assert "row 5: no stock" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "must have a column named species or sex"),
        ("species,colour\nhake,grey", "'colour'"),
        ("species,linf\nhake,60,90", "row 2: '90' has no heading"),
        ("species,tmax\nhake,old", "row 2: 'old' is no value of tmax"),
        ("species,dome\nhake,maybe", "yes or no"),
    ],
)
def test_faulty_settings(tmp_path, text, message):
    with pytest.raises(lfanb.InputError, match=message):
        settings_in(text, tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="sets the cache's place as Linux does")
@pytest.mark.parametrize("has_home", [True, False])
def test_a_package_folder_that_cannot_be_written(tmp_path, has_home):
    package = shutil.copytree(
        lfanb.__path__[0], tmp_path / "lfanb", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "tiny.py").write_text("from .core.running import kernel\n@kernel()\ndef one(): return 1\n")
    # Permissions do not stop root, but a file in the place of a folder stops anyone.
    for folder in {path.parent for path in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    home = tmp_path / "home"
    (home.mkdir if has_home else home.touch)()
    before = set(package.rglob("*"))
    inherited = {
        name: value for name, value in os.environ.items() if name not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
    }
    code = "import lfanb.app.cli, lfanb.tiny; lfanb.tiny.one(); exit(lfanb.app.cli.main())"
    subprocess.run(
        [sys.executable, "-c", code, "show", "--example", "prawn_males"],
        cwd=tmp_path,
        env=inherited | {"HOME": str(home)},
        check=True,
        timeout=120,
    )
    assert set(package.rglob("*")) == before
    assert bool(list(home.glob(".cache/numba/*/tiny.one*.nbi"))) == has_home


@pytest.fixture
def analysed(monkeypatch, undrawn):
    """The analyses of a run over many stocks, by title."""
    found = {}
    monkeypatch.setattr(
        "lfanb.many.reports.report_html",
        lambda analysis, title, **_: found.update({title: analysis}) or title,
    )
    return found


@pytest.fixture
def opened(lfanb_says):
    """Writes opened.csv, where females mature at 28 and are twice as heavy as males, which mature at 20."""
    lengths = np.linspace(12, 36, 97)
    table = pd.concat(
        pd.DataFrame(
            {"sex": sex, "length": lengths, "stage": 1 + 2 * (lengths > l50), "weight": a * lengths**3}
        )
        for sex, l50, a in (("F", 28, 0.002), ("M", 20, 0.001))
    )
    table.to_csv("opened.csv", index=False)
    return table


OPENED = "--m 1 --maturity opened.csv --mature-from 3 --length-weight opened.csv"


def biology_in(analysis):
    maturity, weights = (analysis.settings[name].estimates for name in ("maturity", "length_weight"))
    return round(maturity["l50"]), round(weights["a"], 4)


def test_each_stock_has_its_own_maturity_and_weights(lfanb_says, analysed, opened):
    assert lfanb_says(f"{MANY} {OPENED}")[0] == 0
    assert biology_in(analysed["prawn, F"]) == (28, 0.002) and biology_in(analysed["prawn, M"]) == (20, 0.001)

    analysed.clear()
    opened.assign(weight=opened["weight"] * np.where(opened["sex"] == "M", 3, 1)).to_csv(
        "opened.csv", index=False
    )
    lfanb_says(f"{MANY} {OPENED}")
    assert list(analysed) == ["prawn, M"]


@pytest.mark.parametrize("choice", ["--where species=prawn --where sex=M", "--where sex=M --by species"])
def test_where_chooses_by_the_columns_that_a_table_has(lfanb_says, analysed, opened, monkeypatch, choice):
    monkeypatch.setattr("lfanb.app.outputs.Outputs.write", lambda _, x, __: analysed.update(prawn=x) or "ab")
    assert lfanb_says(f"analyse catch.csv {choice} --growth 36,1.9 --workers 1 {OPENED}")[0] == 0
    assert biology_in(analysed["prawn"]) == (20, 0.001)


def test_a_table_that_names_no_stock_serves_them_all(lfanb_says, analysed, opened):
    opened[opened["sex"] == "F"].drop(columns="sex").to_csv("opened.csv", index=False)
    assert lfanb_says(f"{MANY} {OPENED}")[0] == 0
    assert [biology_in(analysis) for analysis in analysed.values()] == [(28, 0.002)] * 2


@pytest.mark.parametrize(
    ("longest", "remark"), [(0, "has no rows for prawn, M"), (19, "not used for prawn, M")]
)
def test_a_stock_without_enough_rows_does_not_get_anothers(
    lfanb_says, analysed, opened, caplog, longest, remark
):
    opened[(opened["sex"] == "F") | (opened["length"] < longest)].to_csv("opened.csv", index=False)
    assert lfanb_says(f"{MANY} {OPENED}")[0] == 0 and remark in caplog.text
    assert "spr" in analysed["prawn, F"].estimates and "spr" not in analysed["prawn, M"].estimates


def test_a_stocks_own_settings_come_before_the_table(lfanb_says, analysed, opened, caplog):
    Path("own.csv").write_text("sex,maturity,mature_from\nF,25,\nM,opened.csv,3\nX,1,\n")
    assert lfanb_says(f"{MANY} --m 1 --maturity absent.csv --per-stock own.csv")[0] == 0
    assert caplog.text.count("no stock has these labels") == 1
    assert analysed["prawn, F"].settings["maturity"] == 25
    assert round(analysed["prawn, M"].settings["maturity"].estimates["l50"]) == 20


@pytest.mark.parametrize(("sheets", "expected"), [("FM", [28, 20]), (["all"], [28, 28])])
def test_stocks_by_sheet_take_the_sheet_of_their_name(lfanb_says, analysed, opened, sheets, expected):
    with pd.ExcelWriter("catch.xlsx") as book:
        for sex, rows in pd.read_csv("catch.csv").groupby("sex"):
            rows.to_excel(book, sheet_name=sex, index=False)
    with pd.ExcelWriter("opened.xlsx") as book:
        for name, (_, rows) in zip(sheets, opened.groupby("sex"), strict=False):
            rows.to_excel(book, sheet_name=name, index=False)
    lfanb_says(f"analyse catch.xlsx --by sheet --growth 36,1.9 --workers 1 {OPENED.replace('csv', 'xlsx')}")
    assert [biology_in(analysed[sex])[0] for sex in "FM"] == expected


def test_each_stock_has_its_own_ages_and_tags(lfanb_says, analysed, caplog):
    rng, years = np.random.default_rng(0), np.linspace(0.3, 2, 60)

    def write(**curves):
        ages, tags = [], []
        for sex, (linf, k) in curves.items():
            noise = np.random.default_rng(linf).normal(1, 0.03, years.size)
            ages.append(
                pd.DataFrame({"sex": sex, "age": years, "length": linf * -np.expm1(-k * years) * noise})
            )
            increment = (linf - starts) * -np.expm1(-k * years) * noise
            tags.append(pd.DataFrame({"sex": sex, "length": starts, "years": years, "increment": increment}))
        pd.concat(ages).to_csv("ages.csv", index=False)
        tags[0].to_csv("tags.csv", index=False)

    starts = rng.uniform(15, 35, years.size)
    command = "analyse catch.csv --by species --by sex --workers 1 --out out --methods elefan --n 0 --m 2"
    command += " --ages ages.csv --tags tags.csv"
    write(F=(50, 1.6), M=(37, 2.0))
    assert lfanb_says(command)[0] == 0 and "tags.csv has no rows for prawn, M" in caplog.text
    linf = pd.read_csv("out/summary.csv", index_col="sex")["linf"]
    assert linf.to_dict() == pytest.approx({"F": 50, "M": 37}, rel=0.05)
    assert [x.settings["ages"].length.size for x in analysed.values()] == [60, 60]
    assert "tags" in analysed["prawn, F"].settings and "tags" not in analysed["prawn, M"].settings

    assert "2 of 2 stocks are finished and unchanged" in lfanb_says(command)[1]
    analysed.clear()
    write(F=(50, 1.6), M=(40, 1.6))
    assert lfanb_says(command)[0] == 0 and list(analysed) == ["prawn, M"]
    assert pd.read_csv("out/summary.csv", index_col="sex")["linf"]["M"] > linf["M"] + 1


@pytest.mark.parametrize(
    ("text", "message"),
    [("age,length\n1,20\n", "no column 'sex'"), ("sex,age,length\nX,1,20\n", "No row belongs")],
)
def test_ages_that_belong_to_no_stock(lfanb_says, text, message):
    Path("ages.csv").write_text(text)
    code, _, err = lfanb_says("analyse catch.csv --by sex --ages ages.csv")
    assert code == 2 and message in err and not Path("index.html").exists()


def test_a_flag_that_suits_only_some_stocks_fails_the_others_alone(lfanb_says, analysed, opened):
    catch = pd.read_csv("catch.csv")
    catch[(catch["sex"] == "F") | (catch["date"] < "1989")].to_csv("catch.csv", index=False)
    assert lfanb_says(f"{MANY} {OPENED} --period 1989")[0] == 1 and list(analysed) == ["prawn, F"]
    code, _, err = lfanb_says(f"{MANY} {OPENED} --spr-limit 30")
    assert code == 2 and err.startswith("lfanb: --spr-limit")
