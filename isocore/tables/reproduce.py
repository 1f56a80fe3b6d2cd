"""A command line and a Python script that give a result again, by the public interface alone."""

import csv
import io
import shlex
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from isocore.tables.job import Result

NUMBERS_FILE = "numbers.csv"


def command(result: Result, file: str, reading: Mapping[str, object]) -> str:
    """For a POSIX shell. `reading` holds the arguments that `read_table` was given."""
    request = result.request
    flags: list[tuple[str, object]] = [("y", request.response)]
    flags += [("x", p.name if p.increasing else f"{p.name}:down") for p in request.predictors]
    flags += [("order", f"{p.name}={_joined(p.order)}") for p in request.predictors if p.order]
    flags += [
        ("weights", request.weights),
        ("method", request.method),
        ("interval", request.interval),
        ("decimal", request.notation.decimal),
        ("dates", request.notation.dates),
        *reading.items(),
    ]
    words = ["isocore", "fit", f"./{file}" if file.startswith("-") else file]
    for name, value in flags:
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            words += [flag] * value
        elif value is not None:
            # Standing alone, a value that starts with a dash would be taken for a flag.
            words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return shlex.join(words)


def _joined(labels: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(labels)
    return line.getvalue().removesuffix("\r\n")


def numbers(result: Result) -> pd.DataFrame:
    """What `fit_points` was given: the predictors, the response and any weights, as columns."""
    data = result.data
    columns = [*data.X.T, np.where(data.used, data.y, np.nan)]
    names = [column.name for column in (*data.predictors, data.response)]
    if data.weight_column is not None:
        columns.append(np.where(data.used, data.weights, 0.0))
        names.append(data.weight_column.name)
    return pd.DataFrame(np.column_stack(columns)[data.placed], columns=names)


def script(result: Result, place: Sequence[float]) -> str:
    """Python that reads `numbers`, fits them, and prints the fit at `place`."""
    data = result.data
    d = len(data.predictors)
    arrays = [f"data[:, :{d}]", f"data[:, {d}]"]
    if data.weight_column is not None:
        arrays.append(f"data[:, {d + 1}]")
    options = [f"increasing={list(data.increasing)}", f'method="{result.request.method}"']
    if result.bins is not None:
        options.append(f"bins={result.bins}")
    return "\n".join(
        [
            "import pandas as pd",
            "import isocore",
            "",
            f'data = pd.read_csv("{NUMBERS_FILE}").to_numpy()',
            f"fit = isocore.fit_points({', '.join(arrays + options)})",
            f"print(fit.predict([{[float(x) for x in place]}])[0])",
        ]
    )
