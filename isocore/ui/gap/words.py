"""Sentences about a game, true for whatever data it is played on."""

from isocore.figures.style import LOOKS
from isocore.lessons.game import SIDES, Game, Play
from isocore.lessons.notation import number, place

MAXMIN, MINMAX, LSE = (LOOKS[method] for method in (*SIDES, "lse"))
MAX, MIN = MAXMIN.says("Max"), MINMAX.says("Min")
PLAYERS = {"maxmin": ("Max", "Min"), "minmax": ("Min", "Max")}


def moves(side: str, play: Play) -> tuple[str, str]:
    """The opening, then the reply."""
    lower, upper = (
        "x\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}" * (len(corner) == 1) + place(corner)
        for corner in (play.lower, play.upper)
    )
    return (lower, upper) if side == "maxmin" else (upper, lower)


def average(game: Game, side: str, play: Play) -> str:
    values, mean = game.block(play.lower, play.upper).ravel(), LOOKS[side].says(number(play.mean))
    if values.size == 1:
        return f"The block is the one value {mean}."
    if values.size > 6:
        return f"The block's {values.size} values average {mean}."
    *rest, last = map(number, values)
    return f"The block's values, {', '.join(rest)} and {last}, average {mean}."


def story(game: Game, side: str) -> str:
    play, (first, second) = game.best(side), PLAYERS[side]
    opening, reply = moves(side, play)
    return (
        f"{LOOKS[side].key()}. {first} opens with {opening}, and {second} replies "
        f"with {reply}. {average(game, side, play)}"
    )


def stories(game: Game) -> list[str]:
    return [story(game, side) for side in SIDES]


def verdict(game: Game) -> str:
    low, high = (LOOKS[side].says(number(game.best(side).mean)) for side in SIDES)
    if game.gap:
        return (
            f"**The gap at {place(game.at)} is {number(game.gap)}.** No block is both the lowest "
            "of its row and the highest of its column (a *saddle point*), so whoever moves second "
            f"gains: the mean is {low} if Min does, and {high} if Max does. Unlike on a line, the "
            "moves interfere: which cells a wider block takes in depends on how tall the other "
            "player made it."
        )
    return (
        f"**There is no gap at {place(game.at)}.** A block with the mean {low} is both the lowest "
        "of its row and the highest of its column. At such a *saddle point* neither player gains "
        "by moving second."
    )
