"""Step 3: the user opens, and the app makes the best reply."""

from functools import partial
from typing import Any

import streamlit as st

from isocore.figures.gap import matrix
from isocore.figures.style import LOOKS
from isocore.lessons import grids, reproduce
from isocore.lessons.game import Game
from isocore.lessons.notation import Place, number, place
from isocore.ui import chart, state
from isocore.ui.gap import params, parts, words

_SIDES = {"max": "maxmin", "min": "minmax"}
_RULES = {
    "maxmin": ("high", "lower left", "●", "at or below and to the left of"),
    "minmax": ("low", "upper right", "■", "at or above and to the right of"),
}


def _click(game: Game, side: str, corner: state.Param[Any], click: chart.Click) -> None:
    openings, at = game.openings(side), (round(click.x), round(click.y))
    if click.trace == matrix.MATRIX_TRACE:
        move = at[1] if side == "maxmin" else at[0]
        if 1 <= move <= len(openings):
            corner.put(openings[move - 1])
    elif at in openings:
        corner.put(at)
    else:
        st.toast(f"Your corner must lie {_RULES[side][3]} the white dot. Pick a marked cell.")


def _outcome(game: Game, side: str, opening: Place) -> None:
    play, best, second = game.reply(side, opening), game.best(side), words.PLAYERS[side][1]
    says, short = LOOKS[side].says, abs(game.difference(best.mean, play.mean))
    yours = (
        f"You opened with {place(opening)}, and {second} replied with "
        f"{words.moves(side, play)[1]}. {words.average(game, side, play)}"
    )
    judged = (
        f"**You can do {number(short)} better.** The best opening ★ is "
        f"{words.moves(side, best)[0]}, which secures {says(number(best.mean))}."
        if short
        else f"**No opening does better** ★. The {says(LOOKS[side].label.lower())} estimate here "
        f"is {says(number(best.mean))}."
    )
    other = "minmax" if side == "maxmin" else "maxmin"
    swapped = LOOKS[other].says(number(game.best(other).mean))
    verdict = (
        f"Had {second} opened, you could have got {swapped} or better. Going first costs "
        f"**{number(game.gap)}**, and that is the gap."
        if game.gap
        else f"Had {second} opened, the best play would also give {swapped}: there is no gap here."
    )
    parts.tell(verdict, yours, judged)


def step() -> None:
    param, first = params.grid(grids.TO_PLAY), state.choice("first", _SIDES)
    y, side = param.get(), _SIDES[first.get()]
    game, corner = Game(y, params.point(y).get()), state.numbers("corner", (), 1, y.shape)
    opening = corner.get() if corner.get() in game.openings(side) else None
    (you, rival), (aim, which, mark, _) = words.PLAYERS[side], _RULES[side]
    picture, controls = parts.stage(
        "Play it",
        f"You are {LOOKS[side].says(you)}, and want a {aim} mean. You pick the block's {which} "
        f"corner. {rival} sees your move, and picks the opposite corner to spoil it. The block "
        "must hold the white dot.",
        f"Click a cell marked {LOOKS[side].says(mark)}, or pick it here. Then swap sides.",
    )
    with picture:
        parts.show_matrix(matrix.played(game, side, opening), "play", game)
        chart.pin("play", partial(_click, game, side, corner))
    with controls:
        st.pills(
            "Your corner",
            game.openings(side),
            format_func=place,
            **state.bind(f"corner:{side}:{game.at}:{y.shape}", opening, corner.put),
        )
        st.segmented_control(
            "You open as",
            list(_SIDES),
            format_func=str.title,
            required=True,
            **first.widget("corner"),
        )
        parts.more(param, y)
    if opening is None:
        count = len(game.openings(side))
        parts.tell(
            f"**Your move.** You have {count} corner{'s' * (count > 1)} to choose from. The means "
            "stay hidden until you have chosen."
        )
        parts.take_away(game)
    else:
        _outcome(game, side, opening)
        parts.take_away(game, reproduce.play(y, game.at, side, opening))
