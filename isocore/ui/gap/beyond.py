"""Steps 5 and 6: staircases close the gap, and between data points it turns over."""

import streamlit as st

from isocore.figures.gap import line, stairs
from isocore.lessons import between, grids, reproduce
from isocore.lessons.game import SIDES, Game, Staircases, is_rectangle, staircases
from isocore.lessons.notation import number, place
from isocore.ui import chart, page, state
from isocore.ui.gap import params, parts
from isocore.ui.gap.words import LSE, MAX, MAXMIN, MIN, MINMAX


def _against_blocks(game: Game, found: Staircases) -> str:
    low, high = (game.best(side).mean for side in SIDES)
    under, over = game.difference(low, found.value), game.difference(found.value, high)
    if under > 0 or over > 0:
        where = (
            f"**outside**, {number(max(under, over))} {'below' if under > 0 else 'above'} them "
            f"both. Staircases helped {'Min' if under > 0 else 'Max'} more"
        )
    elif under and over:
        where = "**inside** the gap"
    else:
        where = "**at one end** of the gap" if game.gap else "**equal** to both"
    return (
        f"With rectangles at {place(game.at)}, {MAXMIN.says(f'max-min is {number(low)}')} and "
        f"{MINMAX.says(f'min-max is {number(high)}')}. The "
        f"{LSE.says(f'LSE, {number(found.value)}')}, is {where}."
    )


def with_staircases() -> None:
    param = params.grid(grids.STAIRS)
    y = param.get()
    game = Game(y, params.point(y).get())
    found = staircases(y, game.at)
    picture, controls = parts.stage(
        "With staircases there is no gap",
        f"Give both players more moves. {MAX} may pick any *upper set*: with each of its cells it "
        f"holds all above and to the right. {MIN} may pick any *lower set*. Both must hold the "
        "white dot, and the score is the mean of their overlap. This game always has a saddle "
        f"point, and its value is the least-squares estimate, the {LSE.says()}.",
        "Click other cells. Must the LSE lie between max-min and min-max? Guess, then look.",
    )
    with picture:
        chart.show(stairs.sets(game, found), "stairs", "An upper set, a lower set, their overlap")
        parts.movable("stairs", game, range(3))
    with controls:
        outside = grids.read_grid(grids.OUTSIDE)
        st.button("Show a case outside", on_click=params.open_grid, args=(outside, 5, (1, 1)))
        parts.editor(param)
        parts.more(param, y)
    value, count = LSE.says(number(found.value)), int(found.level.sum())
    overlap = f"{count} values averaging {value}" if count > 1 else f"the one value {value}"
    shape = (
        "Here it is a rectangle." if is_rectangle(found.level) else "No rectangle has its shape."
    )
    parts.tell(
        _against_blocks(game, found),
        f"Against this upper set, Min cannot push the mean below {value}. Against this lower set, "
        f"Max cannot push it above {value}. So neither minds going first.",
        f"The overlap is the LSE's *level set*: {overlap}. {shape}",
    )
    parts.take_away(game)


def _between_words(x: float) -> list[str]:
    low, high = (between.chosen(side, x).mean for side in SIDES)
    (left, right), at = map(number, between.X), number(x)
    if low == high:
        return [
            f"**At x = {at} both give {number(low)}.** They differ only strictly between {left} "
            f"and {right}, where there is data on both sides and none at x."
        ]
    return [
        f"**At x = {at}, max-min is {number(low - high)} above min-max: the opener gains.** "
        "At a data point that cannot happen, for the point itself keeps every block from being "
        f"empty. Their average, the usual choice, is {number((low + high) / 2)}.",
        f"{MAXMIN.key()}. Max puts the left end at {at}, past the low point. To reach any "
        f"data Min must stretch to {right}, and the mean is {MAXMIN.says(number(low))}.",
        f"{MINMAX.key()}. Min puts the right end at {at}, short of the high point. Max "
        f"must stretch back to {left}, and the mean is {MINMAX.says(number(high))}.",
    ]


def between_points() -> None:
    param = state.number("x", 0.5, between.LOW, between.HIGH)
    x = round(param.get(), 2) + 0.0
    picture, controls = parts.stage(
        "Between data points the order reverses",
        f"Back on a line, with the paper's two points: y = {number(between.Y[0])} at x = "
        f"{number(between.X[0])}, and y = {number(between.Y[1])} at x = {number(between.X[1])}. We "
        "ask for the fit at any x. An empty block has no mean, so **a block must hold some data**, "
        "and the opener can turn that rule against the other player.",
        "Slide x onto a data point, and past it. Where do the two answers agree?",
    )
    with picture:
        chart.show(line.two_points(x), "between", "Max-min and min-max as functions of x")
        keys = chart.Keys((x, 0), (between.STEP, 0), (between.LOW, 0), (between.HIGH, 0))
        chart.pin("between", lambda click: param.put(round(click.x, 2)), keys=keys)
    controls.slider(
        "x", between.LOW, between.HIGH, step=between.STEP, **state.bind("x", x, param.put)
    )
    parts.tell(*_between_words(x))
    page.take_away("gap", between.table, reproduce.two_points(x))
