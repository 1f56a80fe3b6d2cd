"""Steps 1, 2 and 4: the game on a line, on a grid, and with the paper's two values."""

import numpy as np
import streamlit as st

from isocore.figures.gap import line, matrix
from isocore.lessons import grids
from isocore.lessons.game import SIDES, Game, gaps, widest
from isocore.lessons.notation import number, place
from isocore.ui import chart
from isocore.ui.gap import params, parts, words
from isocore.ui.gap.words import MAX, MAXMIN, MIN, MINMAX


def on_a_line() -> None:
    param = params.line()
    y = param.get()
    game = Game(y, params.point(y).get())
    picture, controls = parts.stage(
        "On a line, it does not matter who goes first",
        f"We want a fit that never falls. To find it at x = {place(game.at)}, average a block of "
        f"neighbours, chosen in a game: {MAX} picks the left end and wants a high mean, and {MIN} "
        "picks the right end and wants a low one. Each bar is one opening with the best reply to "
        "it, drawn at the height of its mean. The bold bar is the best opening.",
        "Click another point, or change a value. Can you make the two answers differ?",
    )
    with picture:
        chart.show(line.openings(game), "line", "The data, with every opening and its reply")
        parts.movable("line", game, range(len(SIDES)))
    with controls:
        parts.editor(param)
        parts.more(param, y)
    parts.tell(
        f"**Both orders give {number(game.best('maxmin').mean)}.** On a line they always agree, "
        "because the players' moves do not interfere: Max adds values on the left, and Min on the "
        "right.",
        *words.stories(game),
    )
    parts.take_away(game)


def on_a_grid() -> None:
    param = params.grid(grids.SMALLEST)
    y = param.get()
    game = Game(y, params.point(y).get())
    picture, controls = parts.stage(
        "On a grid, the second player can gain",
        f"Now a block is a rectangle round the white dot. {MAX} picks its lower left corner (a row "
        f"of the matrix), and {MIN} its upper right corner (a column). Opening, Max expects the "
        f"lowest mean of a row {MAXMIN.says('●')} and takes the best of those: "
        f"{MAXMIN.says('max-min')}. Min expects the highest of a column {MINMAX.says('■')}, and "
        f"takes the least: {MINMAX.says('min-max')}.",
        "Point at a mean to see its block. Then change one value below to "
        f"{'close the' if game.gap else 'open a'} gap. A click on the data moves the dot.",
    )
    with picture:
        parts.show_matrix(matrix.solved(game), "grid", game)
        parts.movable("grid", game)
    with controls:
        parts.editor(param)
        parts.more(param, y)
    parts.tell(words.verdict(game), *words.stories(game))
    parts.take_away(game)


def in_the_paper() -> None:
    y = grids.read_grid(grids.PAPER)
    game, theirs = Game(y, params.point(y).get()), Game(y, widest(y))
    low, high = (number(theirs.best(side).mean) for side in SIDES)
    picture, controls = parts.stage(
        f"The paper's example: {low} against {high}",
        f"Deng and Zhang show a {y.shape[0]} × {y.shape[1]} grid where, at {place(theirs.at)}, "
        f"{MAXMIN.says('max-min')} is {low} and {MINMAX.says('min-max')} is {high}. We do not have "
        "their data: this grid was built to give the same two values.",
        f"Click the other cells. The gap is open at {np.count_nonzero(gaps(y))} of the {y.size}: "
        "look for the saddle point at the rest.",
    )
    with picture:
        parts.show_matrix(matrix.solved(game), "paper", game)
        parts.movable("paper", game)
    with controls:
        parts.more(None, y)
        st.button("Edit a copy in step 2", on_click=params.open_grid, args=(y, 2))
    parts.tell(words.verdict(game), *words.stories(game))
    parts.take_away(game)
