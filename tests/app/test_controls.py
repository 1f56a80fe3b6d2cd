"""Explore, Losses and Rates under AppTest."""

import json
import re

import pytest
from apps import NONSENSE, charts, open_page, press, printed, rerun, words

from isocore.simulate.rates import STUDIES
from isocore.ui.controls import DESIGNS, SCENARIO

PARAMETERS = {
    "app.py": (*SCENARIO, "solver", "view", "show", "axis", "at"),
    "pages/losses.py": (*SCENARIO, "compare", "q", "coverage", "axis", "layer"),
    "pages/rates.py": (*SCENARIO, "study", "d", "pieces", "uses", "q"),
}


def control(app, label):
    (found,) = (
        w
        for kind in (app.selectbox, app.number_input, app.slider)
        for w in kind
        if w.label == label
    )
    return found


def finished(app):
    assert app.session_state["live:run"].ended.wait(100)
    return rerun(app)


def titles(app):
    data = charts(app)[0]
    return " ".join(note["text"] for note in json.loads(data["figure"])["layout"]["annotations"])


def test_explore_opens_on_experiment_one_with_a_gap_pinned():
    app = open_page("app.py")
    assert control(app, "The paper's experiments").value == "I"
    assert "The gap is" in words(app)
    assert "at" in app.query_params
    assert "cvxpy" in titles(app)


def test_one_pick_loads_an_experiment_or_a_named_scenario():
    app = open_page("app.py", solver="exact")
    control(app, "The paper's experiments").select("VI")
    assert (control(rerun(app), "Design").value, control(app, "True f").value) == (
        "lattice3",
        "log",
    )
    press(app, "Where the LSE wins")
    assert control(app, "The paper's experiments").value == "VII"
    assert "triangle" in words(app)
    before = titles(app)
    assert titles(press(app, "New draw")) != before


@pytest.mark.parametrize(
    "query",
    [
        {"size": "1x1"},
        {"size": "1x40", "show": "nested,average"},
        {"size": "2x1", "view": "blocks"},
        {"sigma": "0", "truth": "constant"},
        {"sigma": "0", "truth": "hardest", "range": "0"},
        {"design": "lattice3", "size": "1x1x1", "view": "solid"},
        {"design": "lattice3", "size": "1x5x3", "axis": "1", "truth": "hill"},
        {"design": "random", "size": "1", "show": "average"},
        {"design": "random3", "size": "1", "at": "0,1,0", "view": "blocks"},
        {"design": "random3", "size": "2", "truth": "wave"},
    ],
    ids=str,
)
def test_the_smallest_settings_work(query):
    app = open_page("app.py", **query)
    assert not app.error
    assert "Max chose the corner" in words(app)
    app = finished(open_page("pages/losses.py", replications="3", coverage="1", **query))
    assert not app.error
    assert app.dataframe


@pytest.mark.parametrize("design", DESIGNS)
def test_a_size_past_the_limit_is_clamped_and_the_largest_works(design):
    app = open_page("app.py", design=design, size="x".join(["9999"] * len(DESIGNS[design].size)))
    assert app.sidebar.number_input[0].value == DESIGNS[design].largest
    assert "Max chose the corner" in words(app)


@pytest.mark.parametrize("script", PARAMETERS)
def test_nonsense_in_every_url_parameter_gives_a_working_page(script):
    for text in NONSENSE:
        app = open_page(script, replications="2", **dict.fromkeys(PARAMETERS[script], text))
        app = app if script == "app.py" else finished(app)
        assert not app.error
        assert charts(app)


def test_the_source_on_explore_gives_the_numbers_on_the_screen():
    for query in ({"show": "nested"}, {"design": "random", "size": "40", "at": "0.5,0.5"}):
        app = open_page("app.py", noise="skewed", seed="4", **query)
        output = printed(app.code[0].value)
        losses = [f"{float(loss):.4f}" for loss in re.findall(r"loss (\S+)", output)]
        assert losses == re.findall(r"loss ([\d.]+)", titles(app))
        means = re.findall(r"mean=([^,]+)", output)
        assert len(means) == 2
        assert all(f"**{float(mean):.3f}**" in words(app) for mean in means)


def test_the_source_on_losses_gives_the_numbers_on_the_screen():
    app = finished(open_page("pages/losses.py", size="9x8", replications="12", q="1"))
    risks = [f"{float(line.split()[1]):.4g}" for line in printed(app.code[0].value).splitlines()]
    assert risks == [cell.split()[0] for cell in app.dataframe[0].value.iloc[:, 1]]
    app = finished(open_page("pages/losses.py", compare="paper", replications="3"))
    output = printed(app.code[0].value)
    assert all(cell in output for cell in app.dataframe[0].value["Max-min"])


@pytest.mark.parametrize("study", STUDIES)
def test_every_study_shows_slopes_beside_the_theory(study):
    for d in STUDIES[study].dimensions:
        app = finished(
            open_page("pages/rates.py", study=study, d=str(d), replications="2", sigma="0")
        )
        assert app.dataframe[0].value["Max-min"].str.contains("±").any()
        assert "rates, not constants" in words(app)


@pytest.mark.parametrize("script", PARAMETERS)
def test_a_formula_is_taken_and_its_mistake_pointed_out_on_every_page(script):
    app = open_page(script, truth="formula", formula="x1 - x2", size="6x5", replications="2")
    assert "not monotone" in app.sidebar.info[0].value
    app.sidebar.text_input[0].set_value("x1 + z")
    rerun(app)
    assert "unknown name" in app.sidebar.error[0].value
    assert app.sidebar.code[0].value == "x1 + z\n     ^"
    assert app.sidebar.text_input[0].value == "x1 + z"


def test_a_truth_that_is_not_monotone_shows_its_target():
    assert "Target" in titles(open_page("app.py", truth="hill"))


def test_a_run_that_would_take_minutes_is_refused_beforehand():
    app = open_page("pages/losses.py", size="200x200", replications="50000")
    assert "Choose at most" in app.warning[0].value
    assert "live:run" not in app.session_state


def test_a_pin_where_the_formula_has_no_value_still_gets_its_blocks():
    app = open_page("app.py", design="random", truth="formula", formula="log(x1)", at="0,0.5")
    assert "the truth has no value" in words(app)
    assert "Max chose the corner" in words(app)


def test_losses_too_large_for_a_float_are_explained():
    app = open_page("pages/losses.py", truth="formula", formula="-1e6 * x1", q="100")
    assert "Choose a smaller q" in finished(app).error[0].value
