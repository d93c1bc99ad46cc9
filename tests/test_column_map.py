"""A click on a column in the Data panel corrects how the file is read."""

import pandas as pd
from sheets import COUNTS, MID_MONTHS, TALLY, WIDE, as_source, assert_table

import lfanb


def panel_of(table):
    panel = lfanb.DataPanel(table)
    assert panel.wait(60)
    return panel


def click(panel, name, role):
    panel.column_map.menus[name].value = role
    assert panel.wait(60)
    return {name: menu.value for name, menu in panel.column_map.menus.items()}


def test_each_role_can_be_moved():
    rows = [(day, "FM"[n % 2], x + 2, x, n) for day, x, n in TALLY]
    panel = panel_of(pd.DataFrame(rows, columns=["Date", "Sex", "TL", "FL", "N"]))
    assert panel.column_map.roles == {
        "Date": "date",
        "Sex": "unused",
        "TL": "length",
        "FL": "unused",
        "N": "count",
    }
    assert click(panel, "FL", "length")["TL"] == "unused"
    assert_table(panel.lfq)
    assert panel.lfq.length_type == "fork" and "length='FL'" in panel.code.replace('"', "'")
    assert (
        click(panel, "Sex", "group")["Sex"] == "group"
        and panel.lfq.counts.sum() == COUNTS[COUNTS % 2 == 0].sum()
    )
    click(panel, "Sex", "unused")
    assert click(panel, "N", "unused")["N"] == "unused" and panel.lfq.counts.sum() == len(TALLY)


def test_a_file_that_is_refused_can_be_read_by_clicks():
    rows = [(day.month, day.year, x, n) for day, x, n in TALLY]
    panel = panel_of(pd.DataFrame(rows, columns=["Kuukausi", "Vuosi", "Pituus", "Kpl"]))
    assert panel.lfq is None and panel.job.problem
    for name, role in {"Kuukausi": "month", "Pituus": "length", "Vuosi": "year", "Kpl": "count"}.items():
        roles = click(panel, name, role)
    assert list(roles.values()) == ["month", "year", "length", "count"]
    assert_table(panel.lfq, days=MID_MONTHS)


def test_samples_are_one_entry_and_take_their_sizes_and_period():
    panel = panel_of(pd.read_csv(as_source(WIDE)))
    assert list(panel.column_map.menus) == ["length", "2021-02-15 to 2021-12-15"]
    panel.sample_sizes.value, panel.sample_period.value = "20", "quarter"
    assert panel.wait(60) and panel.lfq.sample_sizes.round().tolist() == [20] * 6
    assert panel.lfq.sample_period == "quarter"
