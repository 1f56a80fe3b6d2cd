"""What the lessons compute, against the definitions."""

import itertools

import naive
import numpy as np
import pytest

import isocore
from isocore.figures.graph_layout import layout
from isocore.lessons import amend, between, game, graph, graph_examples, grids, survey
from isocore.lessons.game import SIDES, Game
from isocore.lessons.graph_fits import METHODS, Fits


def small_grids(count):
    rng = np.random.default_rng(0)
    for _ in range(count):
        y = rng.integers(0, 5, rng.integers(2, 5, 2)).astype(float)
        yield y, tuple(int(rng.integers(n)) + 1 for n in y.shape)


def small_graphs(count):
    """With cycles, loops, lone vertices and vertices without data."""
    rng = np.random.default_rng(1)
    for _ in range(count):
        n = int(rng.integers(1, 8))
        edges = rng.integers(n, size=(rng.integers(10), 2))
        edges = np.where(rng.random((len(edges), 1)) < 0.85, np.sort(edges), edges)
        y = rng.integers(10, size=n).astype(float)
        y[1:][rng.random(n - 1) < 0.2] = np.nan
        yield graph.Graph(tuple("abcdefg"[:n]), tuple(map(tuple, edges.tolist())), y)


def test_the_matrix_and_its_best_plays_are_the_definitions():
    for y, at in small_grids(60):
        played, X = Game(y, at), naive.lattice_points(y.shape) + 1
        means = naive.means_between(X, y.ravel(), np.ones(y.size), *naive.corners(X, at))
        np.testing.assert_allclose(played.means, means, atol=1e-12)
        for side, replies in zip(SIDES, (means.min(axis=1), means.max(axis=0)), strict=True):
            assert played.best(side).mean == pytest.approx(naive.value(means, side))
            assert [play.mean for play in played.replies(side)] == pytest.approx(replies)
            assert played.best(side) in played.replies(side)
        saddle = played.best_replies("maxmin") & played.best_replies("minmax")
        assert saddle.any() == (played.gap == 0)


def test_the_ready_grids_show_what_their_steps_say():
    def ends(text):
        y = grids.read_grid(text)
        return [Game(y, game.widest(y)).best(side).mean for side in SIDES]

    assert ends(grids.SMALLEST) == [1, 2]
    assert ends(grids.PAPER) == pytest.approx([0.4, 0.725])
    assert np.diff(ends(grids.TO_PLAY)) > 0
    assert not game.gaps(grids.read_line(grids.LINE)).any()
    y = grids.read_grid(grids.STAIRS)
    assert not game.is_rectangle(game.staircases(y, game.widest(y)).level)


def test_the_staircases_are_a_saddle_point_among_all_upper_and_lower_sets():
    for y, at in small_grids(40):
        found, cell = game.staircases(y, at), (at[0] - 1, at[1] - 1)
        steps = itertools.combinations_with_replacement(range(y.shape[1] + 1), y.shape[0])
        uppers = [np.arange(y.shape[1]) >= np.c_[list(step[::-1])] for step in steps]
        assert any((found.upper == upper).all() for upper in uppers)
        assert any((found.lower != upper).all() for upper in uppers)
        low = min(y[found.upper & ~upper].mean() for upper in uppers if not upper[cell])
        high = max(y[found.lower & upper].mean() for upper in uppers if upper[cell])
        assert [low, high] == pytest.approx([found.value] * 2)


@pytest.mark.parametrize(
    ("x", "means"), [(-0.2, [1, 1]), (0, [1, 1]), (0.5, [2, 1]), (1, [2, 2]), (1.2, [2, 2])]
)
def test_the_order_reverses_only_between_the_two_points(x, means):
    assert [between.chosen(side, x).mean for side in SIDES] == means


def test_the_survey_places_each_estimator_and_the_search_widens_the_gap():
    found = survey.summary(8, 1.0)
    assert found.zones["average"].tolist() == [0, 0, 1, 0, 0]
    assert found.zones["nested"][1:4].sum() == pytest.approx(1)
    assert found.zones["lse"][[0, 4]].all()
    assert survey.summary(8, 0.25).share < found.share < survey.summary(32, 1.0).share
    start, end = survey.search(1)
    assert game.gaps(end).max() > max(1, game.gaps(start).max())


def test_a_grid_survives_its_text_and_is_cut_to_the_limits():
    for y, _ in small_grids(10):
        np.testing.assert_array_equal(grids.read_grid(grids.write(y - 2.25)), y - 2.25)
    cut = grids.read_grid("/".join(["1e9,2,3,4,5,6"] * 7))
    assert (cut.shape, cut.max()) == ((grids.MOST, grids.MOST), grids.LARGEST)


def test_on_the_amended_graph_both_block_estimators_are_the_lse():
    for shown in small_graphs(150):
        held, amended = shown.has_data, amend.amend(shown)
        below = naive.graph_order(shown.edges, len(held))[np.ix_(held, held)]
        lse = naive.exact_lse(below, shown.y[held], np.ones(held.sum()))
        for values in Fits(amended).values.values():
            np.testing.assert_allclose(values[: len(held)][held], lse, atol=1e-10)


def test_a_graph_with_too_many_upper_sets_is_not_amended():
    with pytest.raises(ValueError, match="more than 150 upper sets"):
        amend.amend(graph.read("", ",".join(f"v{k} = {k}" for k in range(30))))


def test_the_ringed_vertices_hold_the_pin_and_average_to_its_value():
    for shown in small_graphs(60):
        fits = Fits(shown)
        for method, vertex in itertools.product(METHODS, np.flatnonzero(shown.has_data).tolist()):
            choice = fits.choice(method, vertex)
            assert choice.members[vertex]
            assert np.nanmean(shown.y[choice.members]) == pytest.approx(choice.value)


def test_vertices_are_drawn_apart_and_arrows_outside_cycles_point_up():
    for shown in small_graphs(60):
        places = layout(shown).places
        assert len(np.unique(places.round(3), axis=0)) == len(places)
        assert all(places[a, 1] < places[b, 1] for a, b in shown.edges if not shown.below[b, a])


def test_the_diamond_is_the_smallest_grid():
    _, edges, values = graph_examples.example("diamond")
    fits = Fits(graph.read(edges, values))
    for method in METHODS:
        grid = isocore.fit_lattice(grids.read_grid(grids.SMALLEST), method=method)
        np.testing.assert_allclose(fits.values[method], grid.values.ravel(), atol=1e-12)


@pytest.mark.parametrize(
    ("edges", "values", "message"),
    [
        ("a -> b\nb c", "a = 1", "Edges, line 2: “b c” is not an edge"),
        ("a <- b", "a = 1", "is not an edge"),
        ("a ->", "a = 1", "lacks a name"),
        ("a -> b", "a 1", "Values, line 1.*no equals sign"),
        ("a -> b", "a = inf", "needs a number"),
        ("a -> b", "a = 1\na = 2", "line 2.*second value"),
        ("a -> b", "a = ?", "no vertex has data"),
        ("a -> " + "b" * 13, "a = 1", "longer than 12"),
        (" -> ".join(map(str, range(31))), "0 = 1", "31 vertices"),
        ("-" * 3001, "a = 1", "longer than 3,000"),
    ],
    ids=range(10),
)
def test_a_mistake_in_a_list_is_named_with_its_line(edges, values, message):
    with pytest.raises(ValueError, match=message):
        graph.read(edges, values)
