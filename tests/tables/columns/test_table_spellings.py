"""Open bands, periods, times, answers and missing marks, in their many spellings."""

import math
import random
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from isocore.tables.columns.column import Notation, column_like, number_column, predictor_column
from isocore.tables.columns.numbers import PLAIN
from isocore.tables.messages import Ambiguous
from isocore.tables.reading.read import read_table
from isocore.tables.table import are_plain_numbers


def table_of(cells):
    return read_table("\n".join(f'"{cell}";n' for cell in ["x", *cells.split("|")]), header=1)


def column(cells, order=None, **notation):
    return predictor_column(table_of(cells), "x", Notation(**notation), order)


@pytest.mark.parametrize(
    ("cells", "values", "undo"),
    [
        ("0-|15-|25-|65-", [0, 15, 25, 65], "sign"),
        ("65–|0–", [65, 0], "sign"),
        ("12.50-|3.20|100.00", [-12.5, 3.2, 100], "band"),
        ("1.200,50-|4,10-", [-1200.5, -4.1], "band"),
        ("5-|10|2", [-5, 10, 2], "band"),
    ],
)
def test_a_trailing_minus_is_read_as_the_column_shows_and_can_be_overruled(cells, values, undo):
    found = column(cells)
    assert found.values.tolist() == values
    assert [note.flag for note in found.notes] == [f"--minus {undo}"]
    assert ", line " in found.notes[0]
    assert column(cells, minus=undo).values.tolist() != values


@pytest.mark.parametrize("cells", ["61|62|63|64|65-", "15-|25-|65-", "45.00-|55.00-|65.00-"])
def test_a_minus_that_could_be_either_needs_a_choice(cells):
    with pytest.raises(Ambiguous, match="-65 or a band that starts at 65") as caught:
        column(cells)
    assert [column(cells, minus=way).values[-1] for way in caught.value.choices] == [-65, 65]


def test_an_answer_about_bands_leaves_a_ledger_s_response_negative():
    found = number_column(table_of("12.50-|3.20"), "x", Notation(minus="band"))
    assert found.values.tolist() == [-12.5, 3.2]


@pytest.mark.parametrize(
    "cells",
    [
        "-14|15-64|65-",
        "83|84|85+",
        "2019Q4|2020Q1|2020Q2",
        "Q4 2019|Q1 2020|Q2 2020",
        "4Q19|1Q20|2Q20",
        "4. Quartal 2019|1. Quartal 2020|2. Quartal 2020",
        "Q1|Q2|Q4",
        "H2 2019|H1 2020|H2 2020",
        "2019M12|2020M01|2020M10",
        "2019 Dec|2020 Jan|2020 Apr",
        "Dec-98|Jan-99|Feb-00",
        "2020-W9|2020-W53|2021-W01",
        "JAN|FEB|APR",
        "June|Aug.|Sept",
        "Mär|Okt|Dez",
        "Mon|Tue|Fri",
        "Wednesday|Friday|Saturday",
        "1868/71|1871/74|1874/77",
        "1998-99|1999-00|2000-01",
        "2011-13|2012-14|2013-15",
        "FY98/99|FY99/00|FY00/01",
        "8:15|9:30|14:00",
        "12:15 AM|9:30 AM|12:05 PM|2pm",
        "0:00:59|0:01:00|24:00",
        "59:30|1:02:10|1:10:00",
        "8:00-9:00|9:00-10:00|10:00-11:00",
    ],
)
def test_bands_periods_and_times_are_in_their_natural_order(cells):
    first, *rest = cells.split("|")
    found = column("|".join([*rest[::-1], first]))
    assert (np.diff(found.values) < 0).all()
    assert len(found.notes) <= 1


def test_periods_and_times_keep_their_distances():
    assert column("1970Q1|1970Q2|1971Q1").values.tolist() == [0, 90, 365]
    assert column("1970-W02").values.tolist() == [4]
    assert column("9:30|2:15 PM").values.tolist() == [9.5, 14.25]


def test_a_given_order_overrules_the_clock():
    assert column("1:00|23:00", order=["23:00", "1:00"]).values.tolist() == [1, 0]


@pytest.mark.parametrize("cells", ["Sun|Mon|Tue", "Spring|Summer|Winter", "1:20|1:80|1:160"])
def test_a_cycle_without_an_evident_start_needs_an_order(cells):
    with pytest.raises(Ambiguous, match="no evident order"):
        column(cells)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("2019Q3|2019Q4|2019Q5", "'2019Q5' in column 'x', line 4"),
        ("2019-W52|2019-W53", "line 3, is not a date"),
        ("2019Q3|2019M10", "two lengths"),
        ("9:30|10:15|9:3O", "line 4, is not a time"),
        *((f"1|2|3|{slip}", "line 5, is not a number") for slip in ("1O", "4..", "4*", "x", "4--")),
    ],
)
def test_a_slip_is_an_error(cells, message):
    with pytest.raises(ValueError, match=message):
        column(cells)


@pytest.mark.parametrize(
    "marks",
    [
        "..|...|…|:|: c|/|—",
        "*|***",
        "[x]|[c]|(D)|(NA)|n.a.|Suppressed",
        "x|x|F|F|np|np",
        "#DIV/0!|#VALUE!|#NAME?|#REF!|#WERT!|#NV|Err:502|#####",
    ],
)
def test_marks_among_numbers_are_missing_values(marks):
    np.testing.assert_equal(column(f"1|{marks}").values, [1, *[np.nan] * len(marks.split("|"))])


def test_stars_and_letters_among_labels_are_labels():
    assert column("F|M|F", order=["F", "M"]).values.tolist() == [0, 1, 0]
    assert column("**|*", order=["*", "**"]).values.tolist() == [1, 0]
    with pytest.raises(Ambiguous, match="'F', 'T2'"):
        column("F|F|T2")


def test_yes_is_one_and_no_is_zero_in_any_case():
    found = number_column(table_of("No|YES|NA|yes|n|TRUE"), "x", Notation())
    np.testing.assert_equal(found.values, [0, 1, np.nan, 1, 0, 1])
    with pytest.raises(ValueError, match="'yse' in column 'x', line 4, is neither"):
        number_column(table_of("no|yes|yse"), "x", Notation())


@pytest.mark.parametrize(
    ("first", "second", "values"),
    [
        ("1,5|2", "1,234", [1.234]),
        ("23/01/1970", "01/02/1970", [31]),
        ("0-|15-", "15-", [15]),
        ("Jan|Feb|Mar", "MAR|jan", [2, 0]),
    ],
)
def test_a_second_table_is_read_by_the_rules_of_the_first(first, second, values):
    assert column_like(table_of(second), column(first), Notation()).values.tolist() == values


def test_every_digit_of_a_number_counts_as_python_counts_it():
    rng = random.Random(0)
    texts = [f"{rng.uniform(-1, 1) * 10 ** rng.randint(-320, 300):+.19e}" for _ in range(500)]
    texts += ["3.", "-.5", "007", "9007199254740993", "1e-999"]
    assert column("|".join(texts)).values.tolist() == [*map(float, texts)]


@settings(max_examples=1000)
@given(st.text("0123456789+-.,eExdnaif_ %", max_size=5), st.sampled_from([0, 150]))
@example("inf", 0)
@example("nan", 150)
@example("1e999", 0)
def test_the_quick_test_for_plain_numbers_accepts_only_what_the_pattern_does(text, before):
    cells = pd.Series(["1.5"] * before + [text], dtype="str")
    plain = bool(re.fullmatch(PLAIN, text)) and math.isfinite(float(text))
    assert are_plain_numbers(cells) == plain
