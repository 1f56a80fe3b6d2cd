"""The error that carries its own remedies, and the phrasing that messages share."""

from collections.abc import Mapping, Sequence


class Ambiguous(ValueError):
    """The file can be read in more than one way, and only the user knows which is meant.

    `option` is the argument that settles it: "sheet" of `read_table`, "decimal" or "dates" of
    `Notation`, or "order" of the `Predictor` named by `column`. `choices` maps each value to a
    description. For "order" its keys are the labels, all of which are to be put in order.
    """

    def __init__(
        self, message: str, option: str, choices: Mapping[str, str], column: str | None = None
    ) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)
        self.column = column


def shortened(text: str, most: int) -> str:
    """A user's text on one line of at most `most` characters."""
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def quoted(text: str) -> str:
    """A user's text, short and on one line, with control characters spelled out."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(texts: Sequence[str], most: int = 12) -> str:
    """The first few texts, quoted, and how many more there are."""
    shown = ", ".join(quoted(text) for text in texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most:,} more"


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
