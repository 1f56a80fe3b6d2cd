"""Thirty visitors open a link in the same instant. They share the server's cores."""

import asyncio
import itertools
import re
import statistics
import time
from collections.abc import Callable

import numpy as np
import psutil

from benchmarks import measure
from benchmarks.crowd import BARE, Tab, Visit, together
from isocore.estimators import warm
from isocore.simulate.draw import draw
from isocore.simulate.scenario import RANDOM_GRID, Scenario
from tests.driver import serve

CLASS, ROUNDS = 30, 5
_fresh = itertools.count(1)


def _same(link: str) -> list[str]:
    return [link.format(next(_fresh))] * CLASS


def _own(link: str) -> list[str]:
    return [link.format(next(_fresh)) for _ in range(CLASS)]


# Every round has a link that the server has not seen, so no round finds its work done.
ROWS: list[tuple[str, Callable[[str], list[str]], str, float]] = [
    ("the same Explore link", _same, "?seed={}", 2.5),
    ("Explore, each with its own seed", _own, "?seed={}", 5),
    ("the same lesson step", _same, "gap?step=2&grid=6,0/0,2.{}", 3),
    ("Your data, on a sample", _same, "data?estimator={{}}", 3),
    ("a random design, each with its own seed", _own, "?design=random&seed={}", 8),
]
# What a class opens first, on a server that has just begun to answer.
FIRST_LINKS = {
    "one Explore link": "?seed=1",
    "the course": "learn",
    "a step of The gap": "gap?step=2",
    "Your data, on a sample": "data",
}
METHODS = ["maxmin", "minmax", "lse", "average", "nested"]


def _is_right(link: str, visit: Visit) -> bool:
    """Whether Explore showed the losses that the library gives for this link."""
    sides = (200, 200) if "200x200" in link else (50, 20)
    scenario = Scenario(RANDOM_GRID[2], 300) if "random" in link else Scenario(sides)
    data = draw(scenario, np.random.default_rng(int(link.rpartition("=")[2])))
    shown = np.array(re.findall(r"(?:loss|error) (\d+\.\d+)", visit.text), float)
    losses = [np.mean((data.fit(method).values - data.truth) ** 2) for method in METHODS[:3]]
    return all(np.isclose(shown, loss, rtol=0, atol=6e-4).any() for loss in losses)


class Classroom:
    def __init__(self, address: str, bare: str, server: psutil.Process) -> None:
        self.address, self.bare, self.server = address, bare, server
        self.peak, self.seen = 0, list[tuple[str, Visit]]()

    async def wait(self, links: list[str], address: str | None = None) -> float:
        """The median wait for the first chart."""
        visits = await together(address or self.address, links)
        self.seen += [pair for pair in zip(links, visits, strict=True) if pair[0].startswith("?")]
        await asyncio.sleep(0.3)
        return statistics.median(visit.seconds for visit in visits)

    async def weigh(self) -> None:
        while True:
            self.peak = max(self.peak, self.server.memory_info().rss)
            await asyncio.sleep(0.1)

    async def table(self) -> None:
        measure.header("thirty visitors open", "wait", "the bare page", "ratio", "target")
        await self.wait([""] * CLASS, self.bare)
        for name, crowd, link, most in ROWS:
            waits = []
            for turn in range(ROUNDS):
                links = [each.format(METHODS[turn]) for each in crowd(link)]
                # The first round is one visitor's, and loads the page's code.
                ours = await self.wait(links if turn else links[:1])
                waits.append((ours, await self.wait([""] * CLASS, self.bare)))
            ours, bare = np.median(waits[1:], axis=0)
            goal = measure.target(name, f"{most:g}x", ours / bare <= most)
            measure.row(name, f"{ours:.2f} s", f"{bare:.2f} s", f"{ours / bare:.1f}x", goal)
        start = time.perf_counter()
        median = await self.wait(_own("?size=200x200&seed={}"))
        took = time.perf_counter() - start
        print(f"\nThirty different 200 × 200 lattices: {median:.1f} s, and {took:.1f} s for all.")

    async def visit(self) -> float:
        waits = [await self.wait([f"?seed={next(_fresh)}"]) for _ in range(15)]
        return statistics.median(waits)

    async def study(self) -> None:
        usual, link = await self.visit(), "losses?compare=paper&replications=8000"
        tabs = [Tab(self.address, link) for _ in range(CLASS)]
        watching = [asyncio.create_task(tab.open(stay=True)) for tab in tabs]
        async with asyncio.timeout(60):
            while any(tab.seconds is None for tab in tabs):
                await asyncio.sleep(0.2)
        ratio = await self.visit() / usual
        if any(text.startswith("Finished") for tab in tabs for text in tab.sent):
            raise SystemExit("The study ended before its watchers left.")
        for task in watching:
            task.cancel()
        await asyncio.sleep(10)
        busy = self.server.cpu_percent(interval=2)
        slower = measure.target("a visit beside a study", "3x", ratio <= 3)
        idle = measure.target("idle after a study", "under 5%", busy < 5)
        print(
            f"With thirty watching the paper's table, an Explore visit takes {ratio:.1f}x its "
            f"usual {usual:.2f} s ({slower}). Ten seconds after they leave, the server uses "
            f"{busy:.0f}% of a core ({idle})."
        )

    async def run(self) -> None:
        weighing = asyncio.create_task(self.weigh())
        await self.table()
        await self.study()
        weighing.cancel()
        right = sum(_is_right(*pair) for pair in self.seen)
        answers = measure.target("visitors' answers", "all", right == len(self.seen))
        memory = measure.target("the class's memory", "1.5 GB", self.peak < 1.5e9)
        print(
            f"{right} of {len(self.seen)} Explore visits show the library's losses ({answers}). "
            f"The server peaks at {self.peak / 1e6:.0f} MB ({memory})."
        )


def _just_after_the_start(link: str, *command: tuple[str, ...]) -> tuple[float, float, int]:
    """A new server's seconds until it answers, its class's median wait, and its bytes."""
    start = time.perf_counter()
    with serve(*command) as (address, server):
        ready = time.perf_counter() - start
        visits = asyncio.run(together(address, [link] * CLASS))
        memory = psutil.Process(server.pid).memory_info().rss
    return ready, statistics.median(visit.seconds for visit in visits), memory


def new_servers() -> None:
    columns = "its start", "wait", "memory", "the bare page's start", "its wait", "ratio", "target"
    measure.header("on a new server, thirty open", *columns)
    for name, link in FIRST_LINKS.items():
        rounds = [
            (*_just_after_the_start(link), *_just_after_the_start("", BARE)) for _ in range(3)
        ]
        ready, ours, memory, bare_ready, bare, _ = np.median(rounds, axis=0)
        goal = measure.target(f"{name}, on a new server", "2x", ours / bare <= 2)
        seconds = [f"{each:.2f} s" for each in (ready, ours, bare_ready, bare)]
        size = f"{memory / 1e6:.0f} MB"
        measure.row(name, *seconds[:2], size, *seconds[2:], f"{ours / bare:.1f}x", goal)


def main() -> None:
    warm.compile_all()
    new_servers()
    with serve() as (address, server), serve(BARE) as (bare, _):
        asyncio.run(Classroom(address, bare, psutil.Process(server.pid)).run())
