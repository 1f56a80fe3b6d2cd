"""Visitors that speak Streamlit's websocket protocol, so that thirty need no browser."""

import asyncio
import sys
import time
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

BARE = (sys.executable, "-m", "streamlit", "run", "benchmarks/bare.py")


class Visit(NamedTuple):
    seconds: float  # until the first chart
    text: str  # all that the page was sent


def _fragments_run(message: ForwardMsg) -> Any:
    """The fragments that a run is confined to. Older Streamlits list them in another field."""
    if hasattr(message.metadata, "run"):
        return message.metadata.run.fragment_ids
    return message.new_session.fragment_ids_this_run


class Tab:
    """It reruns fragments when asked to, as a browser does."""

    def __init__(self, address: str, link: str) -> None:
        self.address, self.link = address.replace("http", "ws", 1), urlsplit(link)
        self.timers: dict[str, asyncio.Task[None]] = {}
        self.sent: list[str] = []
        self.seconds: float | None = None

    async def _ask(self, socket: Any, fragment: str = "") -> None:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_name = self.link.query, self.link.path.strip("/")
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        await socket.send(message.SerializeToString())

    async def _poll(self, socket: Any, fragment: str, interval: float) -> None:
        while True:
            await asyncio.sleep(interval)
            await self._ask(socket, fragment)

    def _stop_timers(self) -> None:
        while self.timers:
            self.timers.popitem()[1].cancel()

    def _read(self, socket: Any, message: ForwardMsg, start: float) -> None:
        kind, element = message.WhichOneof("type"), message.delta.new_element
        if kind == "new_session" and not _fragments_run(message):
            self._stop_timers()
        elif kind == "stop_auto_rerun":
            for fragment in self.timers.keys() & set(message.stop_auto_rerun.fragment_ids):
                self.timers.pop(fragment).cancel()
        elif kind == "page_info_changed":
            self.link = self.link._replace(query=message.page_info_changed.query_string)
        elif kind == "auto_rerun" and message.auto_rerun.fragment_id not in self.timers:
            fragment, interval = message.auto_rerun.fragment_id, message.auto_rerun.interval
            self.timers[fragment] = asyncio.create_task(self._poll(socket, fragment, interval))
        elif element.HasField("exception"):
            raise RuntimeError(element.exception.message)
        data = element.bidi_component.json
        self.sent += [element.markdown.body, data]
        if self.seconds is None and ('"figure"' in data or element.HasField("plotly_chart")):
            self.seconds = time.perf_counter() - start

    async def open(self, stay: bool = False) -> Visit:
        """Until the page is whole, or with `stay` until the task is cancelled."""
        start = time.perf_counter()
        options: dict[str, Any] = {"max_size": None, "proxy": None, "ping_interval": None}
        async with connect(f"{self.address}/_stcore/stream", open_timeout=120, **options) as socket:
            try:
                await self._ask(socket)
                async for frame in socket:
                    message = ForwardMsg.FromString(frame)
                    self._read(socket, message, start)
                    whole = message.HasField("script_finished") and not self.timers
                    if whole and not stay and message.script_finished != _CUT_SHORT:
                        break
            finally:
                self._stop_timers()
        if self.seconds is None:
            raise RuntimeError(f"{self.link.geturl()} showed no chart")
        return Visit(self.seconds, "\n".join(self.sent))


_CUT_SHORT = ForwardMsg.FINISHED_EARLY_FOR_RERUN


async def together(address: str, links: list[str]) -> list[Visit]:
    return await asyncio.gather(*(Tab(address, link).open() for link in links))
