"""Turns columns with names, times or labels into numeric coordinates.

A fit keeps a `Schema` of its X, and reads later places by it. pandas is never imported here: its
objects are known by their attributes.
"""

import datetime
import itertools
import numbers
import reprlib
from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from isocore.arrays import Floats
from isocore.estimators import checks
from isocore.estimators.checks import is_missing


class Schema(TypedDict):
    """Plain data, as it is pickled with a fit.

    A column's kind is None for numbers, `("labels", labels)` for labels in their order
    (alphabetical for groups), or `("times", dtype, zoned)` for dates or durations that are counted
    in the unit of that dtype.
    """

    names: tuple[Any, ...] | None
    kinds: tuple[tuple[Any, ...] | None, ...]


def learn(X: Any, increasing: Any = True) -> tuple[Any, Schema | None]:
    """X as numbers, and how to read later places. Plain numbers need no schema.

    A column whose entry in `increasing` is None may hold labels without an order.
    """
    grouped = [rising is None for rising in checks.one_each(increasing)]
    expected = Schema(names=None, kinds=(("labels", ()),) * len(grouped)) if any(grouped) else None
    names, columns = _names_and_columns(X, expected)
    if columns is None:
        return X, None
    if expected is not None and len(grouped) != len(columns):
        checks.directions(increasing, len(columns))  # raises
    kinds = itertools.starmap(_kind, itertools.zip_longest(columns, grouped[: len(columns)]))
    schema = Schema(names=names, kinds=tuple(kinds))
    try:
        return _as_numbers("X", columns, schema), schema
    except ValueError as error:
        raise ValueError(
            f"{error}. Give labels as an ordered pandas Categorical, or give None for this column "
            "in increasing to fit each label separately"
        ) from None


def by_position(name: str, value: Any, X: Any = None) -> Any:
    """An argument with one entry for each column of X, from a mapping or a Series by their names.

    Columns without names are numbered from 0. Any other kind of `value` is returned as it is.
    """
    if not hasattr(value, "keys"):
        return value
    is_series = hasattr(value, "iloc") and hasattr(value, "to_frame")
    if not is_series and not isinstance(value, Mapping):
        return value
    keys, entries = tuple(value.keys()), value.tolist() if is_series else list(value.values())
    if is_frame(X):
        names = tuple(getattr(X, "column_names", X.columns) if _is_arrow(X) else X.columns)
    else:
        names = (X.name,) if getattr(X, "name", None) is not None else ()
    for columns in names, tuple(range(len(keys))):
        if len(keys) == len(columns) and set(keys) == set(columns):
            return [entries[keys.index(column)] for column in columns]
    if is_series and not names:
        message = f"{name} has names, but the columns have none. They are matched by position"
        checks.warn(message)
        return entries
    wanted = _listed(names) if names else "by its number from 0, as they have no names"
    raise ValueError(f"{name} must name each column once ({wanted}); got {_listed(keys)}")


def describe(schema: Schema | None, column: int, value: float) -> str:
    """One coordinate in the user's terms, for a message."""
    names, kind = (None, None) if schema is None else (schema["names"], schema["kinds"][column])
    shown: Any = int(value) if value.is_integer() else float(value)
    if kind is not None:
        shown = kind[1][shown] if kind[0] == "labels" else str(np.array(int(value), kind[1]))
    return f"{shown!r} in column {(names[column] if names else column)!r}"


def read(name: str, X: Any, schema: Schema | None) -> Any:
    """Later places as numbers, with their columns in the order of the fit's."""
    if schema is None:
        return X
    known, width = schema["names"], len(schema["kinds"])
    if known and _is_row(X, known):
        X = X.to_frame().T.infer_objects()
    names, columns = _names_and_columns(X, schema)
    if columns is None:
        return X
    if known is not None and names is not None and names != known:
        columns = _in_order_of_names(name, names, columns, known)
    if len(columns) != width:
        raise ValueError(f"{name} must have shape (n, {width}); got shape {np.shape(X)}")
    return _as_numbers(name, columns, schema)


def aligned(weights: Any, y: Any) -> Any:
    """A frame of weights, with its rows and columns in the order of the same labels in y."""
    if all(is_frame(table) and not _is_arrow(table) for table in (weights, y)):
        for axis, (own, wanted) in enumerate(zip(weights.axes, y.axes, strict=False)):
            if own.is_unique and len(own) == len(wanted) and set(own) == set(wanted):
                weights = weights.reindex(wanted, axis=axis)
    return weights


def is_frame(X: Any) -> bool:
    return hasattr(X, "columns") and (hasattr(X, "iloc") or _is_arrow(X))


def _is_arrow(X: Any) -> bool:
    """Whether X is a table of polars or pyarrow."""
    return type(X).__module__.partition(".")[0] in ("polars", "pyarrow") and hasattr(X, "to_pandas")


def _is_row(X: Any, known: tuple[Any, ...]) -> bool:
    """Whether X is a Series that holds one place, labelled with the fit's names."""
    if not hasattr(X, "to_frame") or not hasattr(X, "iloc"):
        return False
    named = isinstance(known[0], str) or len(X) == len(known) > 1
    return named and all(column in X.index for column in known)


def _names_and_columns(
    X: Any, schema: Schema | None
) -> tuple[tuple[Any, ...] | None, list[Any] | None]:
    """X's names and columns. The columns are None if X has no names, times or labels to convert."""
    converts = schema is not None and any(schema["kinds"])
    if type(X) is np.ndarray and X.dtype.kind in "fiub" and not converts:
        return None, None
    if _is_arrow(X):
        X = X.to_pandas()
    if is_frame(X):
        return tuple(X.columns), [X.iloc[:, j] for j in range(X.shape[1])] or None
    width = 1 if schema is None else len(schema["kinds"])
    if width == 1 and _categories(X) is not None:
        return None, [X]
    try:
        array = np.asanyarray(X) if isinstance(X, np.ma.MaskedArray) else np.asarray(X)
        if array.dtype.kind in "US" and converts and not isinstance(X, np.ndarray):
            array = np.asarray(X, dtype=object)  # numbers beside text must stay numbers
    except (TypeError, ValueError):
        return None, None
    if array.ndim > 2 or not (converts or array.dtype.kind in "MmO"):
        return None, None
    if array.ndim < 2:
        array = array.reshape((1, -1) if array.size == width else (-1, 1))
    columns = list(array.T)
    plain = not converts and not any(map(_kind, columns))
    return None, None if plain else columns


def _in_order_of_names(
    name: str, names: tuple[Any, ...], columns: list[Any], known: tuple[Any, ...]
) -> list[Any]:
    if len(set(known)) == len(known) and all(names.count(column) == 1 for column in known):
        return [columns[names.index(column)] for column in known]
    both = f"{name} has the columns {_listed(names)}, and the fit has {_listed(known)}"
    pairs = zip(names, known, strict=False)
    moved = any(isinstance(new, str) and new != old and new in known for new, old in pairs)
    if moved or len(names) != len(known):
        raise ValueError(f"{both}. Give each of the fit's columns once, under its name")
    checks.warn(f"{both}. They are matched by position")
    return columns


def _listed(items: tuple[Any, ...]) -> str:
    return ", ".join(map(reprlib.repr, items[:8])) + (", ..." if len(items) > 8 else "")


def _categories(column: Any) -> Any:
    dtype = getattr(column, "dtype", None)
    return dtype.categories if dtype is not None and getattr(dtype, "ordered", False) else None


def _kind(column: Any, grouped: bool | None = False) -> tuple[Any, ...] | None:
    """The column's entry in `Schema.kinds`."""
    labels = _categories(column)
    # Categories that are rising numbers or times keep their values, so that one can predict
    # between them.
    if labels is not None and not (
        labels.dtype.kind in "fiubMm" and labels.is_monotonic_increasing
    ):
        return "labels", tuple(labels.tolist())
    times, zoned = _times(column)
    if times is not None:
        return "times", times.dtype.name, zoned
    if grouped and np.asarray(column).dtype.kind not in "fiub":
        try:
            found = [item for item in dict.fromkeys(column.tolist()) if not is_missing(item)]
        except TypeError as error:
            raise ValueError(f"X must hold numbers or labels; got an {error}") from None
        if not all(isinstance(item, numbers.Real) for item in found):
            return "labels", tuple(sorted(found, key=str))
    return None


def _times(column: Any) -> tuple[NDArray[Any] | None, bool]:
    """The column as NumPy times, if it holds times, and whether they were turned into UTC."""
    dtype: Any = getattr(column, "dtype", None)
    if getattr(dtype, "kind", "O") not in "MmO":
        return None, False
    if getattr(dtype, "tz", None) is not None:
        return np.asarray(column, dtype=f"datetime64[{dtype.unit}]"), True
    array, zoned = np.asarray(column), False
    if array.dtype.kind == "O":
        given = [item for item in array if not is_missing(item)]
        if not given or (first := _as_numpy_time(given[0])) is None:
            return None, False
        zones = {getattr(item, "tzinfo", None) is not None for item in given}
        if len(zones) > 1:
            raise ValueError("times must all have a time zone, or none of them")
        missing, zoned = type(first)("NaT"), zones.pop()
        array = np.array([missing if is_missing(item) else _as_numpy_time(item) for item in array])
    if array.dtype.kind not in "Mm":
        return None, False
    if np.datetime_data(array.dtype)[0] in "YM":  # months differ in length
        array = array.astype(f"{array.dtype.kind}8[{'D' if array.dtype.kind == 'M' else 's'}]")
    return array, zoned


def _as_numpy_time(item: Any) -> np.datetime64 | np.timedelta64 | None:
    item = getattr(item, "start_time", item)  # of a period
    item = getattr(item, "asm8", item)  # of a pandas time
    if isinstance(item, datetime.datetime) and item.tzinfo is not None:
        item = item.astimezone(datetime.UTC).replace(tzinfo=None)
    if isinstance(item, datetime.date):
        return np.datetime64(item)
    if isinstance(item, datetime.timedelta):
        return np.timedelta64(item)
    return item if isinstance(item, np.datetime64 | np.timedelta64) else None


def _as_numbers(name: str, columns: list[Any], schema: Schema) -> NDArray[Any]:
    """The columns as one array of floats. Missing entries are NaN, and masked ones stay masked."""
    out = np.empty((len(columns[0]), len(columns)))
    titles = schema["names"] or range(len(columns))
    for j, (column, kind, title) in enumerate(zip(columns, schema["kinds"], titles, strict=True)):
        where = f"{name}'s column {reprlib.repr(title)}"
        if kind is None:
            out[:, j] = checks.real(where, column)
        elif kind[0] == "labels":
            out[:, j] = _label_positions(where, column, kind[1])
        else:
            out[:, j] = _time_counts(where, column, np.dtype(kind[1]), kind[2])
    if isinstance(columns[0], np.ma.MaskedArray):
        return np.ma.array(out, mask=np.column_stack(list(map(np.ma.getmaskarray, columns))))
    return out


def _label_positions(where: str, column: Any, labels: tuple[Any, ...]) -> Floats:
    position = {label: k for k, label in enumerate(labels)}
    items = column.tolist()
    out = np.array([position.get(item, np.nan) for item in items], dtype=np.float64)
    for row in np.flatnonzero(np.isnan(out)):
        if not is_missing(item := items[row]):
            raise ValueError(
                f"{where} must hold the fit's labels ({_listed(labels)}); "
                f"got {reprlib.repr(item)} at index {row}"
            )
    return out


def _time_counts(where: str, column: Any, dtype: np.dtype[Any], zoned: bool) -> Floats:
    """Times as counts of the unit of `dtype`. One instant gives one number, whatever its unit."""
    times, has_zone = _times(column)
    what = "dates" if dtype.kind == "M" else "durations"
    if times is None:
        counts = checks.real(f"{where}, if not {what},", column)
        if counts.size:
            message = f"{where} holds numbers, where the fit had {what}. They are read as {dtype}"
            checks.warn(message)
        return counts
    if times.dtype.kind != dtype.kind:
        raise ValueError(f"{where} must hold {what}, as in the fit; got {times.dtype}")
    if has_zone != zoned:
        raise ValueError(f"{where} must have {'a' if zoned else 'no'} time zone, as in the fit")
    own, wanted = (np.ones((), t.str.replace("M8", "m8")) for t in (times.dtype, dtype))
    ticks = times.astype(np.int64)
    if own >= wanted:
        counts = ticks * float(own / wanted)
    else:
        whole, rest = np.divmod(ticks, int(wanted // own))
        counts = whole + rest * float(own / wanted)
    return np.where(np.isnat(times), np.nan, counts)
