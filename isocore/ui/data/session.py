"""What one visitor's session holds. No cache that visitors share ever sees a table."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

_Value = TypeVar("_Value")


def held(source: str) -> dict[str, Any]:
    """All that is kept for one source of data. It outlives a visit to another page."""
    kept: dict[str, Any] = st.session_state.setdefault(f"data:{source}", {})
    return kept


def remember(source: str, name: str, key: object, compute: Callable[[], _Value]) -> _Value:
    """The latest value of this name, or its `ValueError`, computed again when `key` changes."""
    memory = held(source).setdefault("memory", {})
    if name not in memory or memory[name][0] != key:
        memory.pop(name, None)
        try:
            memory[name] = key, compute()
        except ValueError as error:
            memory[name] = key, error.with_traceback(None)
    value = memory[name][1]
    if isinstance(value, ValueError):
        raise value.with_traceback(None)
    return value
