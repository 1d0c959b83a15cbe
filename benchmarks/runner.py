"""Runs epifront and the peers, and measures their time, memory and result."""

import json
import os
import re
import subprocess
import time
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Callable, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
ROOT = Path(__file__).resolve().parent.parent
OUTBREAK = ROOT / "inputs/outbreak.yaml"


@dataclass
class Timing:
    whole: float  # Seconds of the whole process.
    peak_bytes: float
    printed: str
    solve: float = float("nan")
    attempts: int = 0  # Steps, with the rejected ones.
    infectious: Optional[Array] = None  # I_h at the end.

    def error(self, reference: "Timing") -> float:
        assert self.infectious is not None and reference.infectious is not None
        return float(np.max(np.abs(self.infectious - reference.infectious)))


def medians(count: int, *measures: Callable[[], Timing]) -> list[Timing]:
    """The median of each. They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[measure() for measure in measures] for _ in range(count)]
    return [sorted(timings, key=attrgetter("whole"))[count // 2] for timings in zip(*rounds)]


def last_frame(folder: Path, name: str) -> Array:
    """One array of a one-rank run's last frame, which VTK wrote raw after its XML."""
    data = sorted(folder.glob("fields/frame_*.vti"))[-1].read_bytes()
    offset = re.search(rb'Name="%s".*?offset="(\d+)' % name.encode(), data, re.DOTALL)
    assert offset is not None
    start = data.index(b"_", data.index(b"<AppendedData")) + 1 + int(offset[1])
    return np.frombuffer(data, np.float64, int.from_bytes(data[start:start + 8], "little") // 8, start + 8)


class Runner:
    def __init__(self, build: Path, scratch: Path) -> None:
        self.build = build
        self.scratch = scratch

    def process(self, command: Sequence[object], ranks: int = 1) -> Timing:
        launcher = ["mpirun", "--oversubscribe", "-n", ranks] if ranks > 1 else []
        log, peak = self.scratch / "log", self.scratch / "peak_kilobytes"
        # A child of this script would inherit the script's own peak memory. One of GNU time starts small.
        meter = ["/usr/bin/time", "--format=%M", f"--output={peak}"]
        os.sync()  # So that the last run's files are not being written behind this one.
        with log.open("w") as output:
            began = time.perf_counter()
            status = subprocess.call([str(word) for word in [*meter, *launcher, *command]], stdout=output,
                                     stderr=output, stdin=subprocess.DEVNULL, cwd=self.scratch)
            seconds = time.perf_counter() - began
        if status != 0:
            raise SystemExit(f"{command} failed:\n{log.read_text()}")
        return Timing(seconds, 1024 * int(peak.read_text()), log.read_text())

    def command(self, *words: object, ranks: int = 1, preload: Sequence[object] = ()) -> Timing:
        subprocess.run(["rm", "-rf", self.scratch / "out"], check=True)
        return self.process([*preload, self.build / "epifront", *words], ranks)

    def run(self, cells: int, *settings: str, case: Path = OUTBREAK, ranks: int = 1, fields: str = "[]",
            preload: Sequence[object] = ()) -> Timing:
        overrides = [f"mesh.cells=[{cells}, {cells}]", f"output.fields={fields}", *settings]
        words = [word for override in overrides for word in ("--set", override)]
        timing = self.command("run", case, "-o", "out", *words, ranks=ranks, preload=preload)
        summary = json.loads((self.scratch / "out/summary.json").read_text())
        timing.solve = summary["solve_seconds"]
        timing.attempts = summary["steps"] + summary["rejected_steps"]
        if fields == "[I_h]":
            timing.infectious = last_frame(self.scratch / "out", "I_h")
        return timing

    def peer(self, command: Sequence[object], options: Sequence[object] = ()) -> Timing:
        """A peer takes the file for its I_h after its own arguments, and prints `solve SECONDS`."""
        timing = self.process([*command, "peer.bin", *options])
        if solve := re.search(r"^solve (\S+)$", timing.printed, re.MULTILINE):
            timing.solve = float(solve[1])
        timing.infectious = np.fromfile(self.scratch / "peer.bin")
        return timing

    def chebyshev(self, cells: int, step: float) -> Timing:
        return self.peer([self.build / "benchmarks/chebyshev", cells, step])

    def triad(self, ranks: int) -> float:
        """In bytes a second."""
        return 1e9 * float(self.process([self.build / "benchmarks/triad"], ranks).printed)
