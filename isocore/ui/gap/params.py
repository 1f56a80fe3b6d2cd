"""The lesson's state. A grid that the user has edited follows them through the steps with one."""

from typing import Any

from isocore.kernels.base import Floats
from isocore.lessons import game, grids
from isocore.lessons.notation import Place
from isocore.ui import state

NAMES = ("step", "line", "grid", "point", "first", "corner", "x", "cells", "sigma", "search")
STEP = state.whole("step", 1, 1, 7)
_GRID_STEPS = {2, 3, 5}


def line() -> state.Param[Floats]:
    return state.Param("line", grids.read_line(grids.LINE), grids.read_line, grids.write)


def grid(default: str) -> state.Param[Floats]:
    return state.Param("grid", grids.read_grid(default), grids.read_grid, grids.write)


def is_set(name: str) -> bool:
    return bool(state.text(name).get())


def point(y: Floats) -> state.Param[tuple[Any, ...]]:
    return state.numbers("point", game.widest(y), 1, y.shape)


def pin(y: Floats, at: Place) -> None:
    point(y).put(at)
    state.put(corner=None)


def go(step: int) -> None:
    if not (is_set("grid") and {step, STEP.get()} <= _GRID_STEPS):
        state.put(point=None, corner=None)
    STEP.put(step)


def open_grid(y: Floats, step: int, at: Place | None = None) -> None:
    state.put(step=str(step), grid=grids.write(y), corner=None)
    point(y).put(at)
