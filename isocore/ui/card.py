"""The card that says in words what was chosen at the pinned place."""

import math
from collections.abc import Sequence

import streamlit as st

from isocore import Block
from isocore.figures.style import LOOKS
from isocore.simulate.example import SIDES, Example, Selection


def place(at: Sequence[float]) -> str:
    return "(" + ",\N{NO-BREAK SPACE}".join(f"{round(x, 3):g}" for x in at) + ")"


def _mean(count: float, where: str, mean: float) -> str:
    if count == 1:
        return f"The one point {where} is **{mean:.3f}**."
    return f"The {count:,.0f} points {where} average **{mean:.3f}**."


def _block(method: str, block: Block) -> str:
    lower, upper = place(block.lower), place(block.upper)
    story = {
        "maxmin": f"Max chose the corner {lower}. Min answered with {upper}.",
        "minmax": f"Min chose the corner {upper}. Max answered with {lower}.",
        "nested": f"They took turns axis by axis, and met at {lower} and {upper}.",
    }
    return (
        f"{LOOKS[method].key()}. {story[method]} {_mean(block.weight, 'between them', block.mean)}"
    )


def _lse(selection: Selection) -> str:
    if selection.row is None:
        return (
            f"{LOOKS['lse'].says()}. It is fitted at the points only. Halfway between its values "
            f"below and above here is **{selection.lse:.3f}**."
        )
    mean = _mean(selection.level.sum(), "in its level set", selection.lse)
    return f"{LOOKS['lse'].key()}. Least squares may pool any staircase shape. {mean}"


def _summary(example: Example, selection: Selection) -> str:
    low, high = (selection.blocks[side].mean for side in SIDES)
    truth = "has no value" if math.isnan(selection.truth) else f"is **{selection.truth:.3f}**"
    words = f"At **{place(selection.at)}** the truth {truth}"
    if selection.row is None:
        words += ", and there is no data. "
    else:
        words += f" and the data {example.values('data')[selection.row]:.3f}. "
    if abs(high - low) <= example.round_off:
        words += "The order of play makes no difference here."
    elif high > low:
        words += f"The gap is **{high - low:.3f}**: whoever moves second gains."
    else:
        words += (
            f"Max-min is **{low - high:.3f}** above min-max, which can happen only off the data."
        )
    if selection.row is not None and example.intervals is not None:
        start, end = (side[selection.row] for side in example.intervals)
        words += (
            f" A 95% interval for f is {start:.2f} to {end:.2f}. Its coverage is asymptotic, and "
            "is not promised at edges, jumps or flat parts."
        )
    return words


def show(example: Example, selection: Selection) -> None:
    st.markdown(_summary(example, selection))
    stories = [*map(_block, selection.blocks, selection.blocks.values()), _lse(selection)]
    for column, story in zip(st.columns(len(stories)), stories, strict=True):
        column.markdown(story)
