"""run.py BUILD FOLDER [PART]...: prints the tables of docs/performance.md, and draws its plot into FOLDER."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable, Iterator

import matplotlib.pyplot as pyplot
from runner import OUTBREAK, ROOT, Runner, Timing, medians

Rows = Iterator[tuple[str, ...]]
TARGETS = ("Measure", "Target", "Measured", "Detail")
ALLOWED_ERROR = 1e-3
CHEBYSHEV_STEP = 2  # The longest whole number of days that meets the allowed error.
# A cell's step: 10 reads and 4 writes of 8 species going up the rows, and 30 transfers of the 3 that move
# coming down. Three of the writes first read their line.
BYTES_PER_CELL_STEP = 8 * (8 * 17 + 3 * 30)


def nanoseconds(timing: Timing, cells: int) -> float:
    return 1e9 * timing.solve / timing.attempts / cells**2


def peers(runner: Runner) -> Rows:
    yield TARGETS
    points: dict[str, list[tuple[float, float]]] = {}
    for cells, target in [(256, "2x"), (512, "5x"), (1024, "15x")]:
        tight = runner.run(cells, "solver.rtol=1e-5", fields="[I_h]")
        error = runner.run(cells, fields="[I_h]").error(tight)
        own, chebyshev = medians(5 if cells == 256 else 3, lambda: runner.run(cells),
                                 lambda: runner.chebyshev(cells, CHEBYSHEV_STEP))

        def against(name: str, goal: str, peer: Timing) -> tuple[str, ...]:
            is_fair = error <= ALLOWED_ERROR and peer.error(tight) <= ALLOWED_ERROR
            ours, theirs = (own.whole, peer.whole) if cells == 512 else (own.solve, peer.solve)
            return (f"{cells}² against {name}" + (", whole process" if cells == 512 else ""), goal,
                    f"{theirs / ours:.3g}x" if is_fair else "none: an error is too large",
                    f"{ours:.2f} s at an error of {error:.0e}; {theirs:.3g} s at {peer.error(tight):.0e}")

        yield against("Chebyshev", target, chebyshev)
        if cells > 256:
            continue
        tolerances = ["-ts_rtol", 1.5e-4, "-ts_atol", 1e-8]
        textbook = runner.peer([runner.build / "benchmarks/textbook", cells], tolerances)
        script = runner.peer([sys.executable, ROOT / "benchmarks/script_peer.py", cells])
        yield against("textbook PETSc", "100x", textbook)
        yield against("NumPy and SciPy", "", script)
        runs = {
            "epifront": [runner.run(cells, f"solver.rtol={r}", fields="[I_h]") for r in (1e-3, 3e-4, 1e-4)],
            "hand-written Chebyshev": [runner.chebyshev(cells, step) for step in (4, 2, 1, 0.5)],
            "textbook PETSc": [textbook],
            "NumPy and SciPy": [script],
        }
        points = {name: [(each.error(tight), each.solve) for each in group] for name, group in runs.items()}
    plot(points)


def plot(points: dict[str, list[tuple[float, float]]]) -> None:
    figure, axes = pyplot.subplots(figsize=(6.4, 4))
    for (name, line), marker, colour in zip(points.items(), "os^D", ["#0072b2", "#d55e00", "#009e73", "k"]):
        axes.loglog(*zip(*line), marker=marker, color=colour, label=name)
    axes.set(xlabel="largest error in I_h", ylabel="solve time (s)", title="The outbreak at 256², one core")
    axes.legend(loc="center left")
    figure.savefig(Path(sys.argv[2]) / "work-precision.png", dpi=100, bbox_inches="tight")


def scale(runner: Runner) -> Rows:
    yield TARGETS
    one, two, framed, small = medians(3, lambda: runner.run(1024), lambda: runner.run(1024, ranks=2),
                                      lambda: runner.run(1024, fields="null"), lambda: runner.run(512))
    bandwidth, both = runner.triad(1), runner.triad(2)
    yield ("2 ranks against 1, at 1024²", "1.7x, or 85% of the triad's gain", f"{one.solve / two.solve:.2f}x",
           f"the triad gains {both / bandwidth:.2f}x")
    large = runner.run(3200)
    yield ("Time for a cell and step, 512² to 3200²", "1.5x at most",
           f"{nanoseconds(large, 3200) / nanoseconds(small, 512):.2f}x",
           f"{nanoseconds(small, 512):.0f} ns and {nanoseconds(large, 3200):.0f} ns")
    yield ("Peak memory at 3200²", "10 states + 200 MB", f"{large.peak_bytes / (64 * 3200**2):.1f} states",
           f"{large.peak_bytes / 1e6:.0f} MB in all")
    yield ("Writing 11 frames at 1024²", "25% more at most", f"{framed.whole / one.whole - 1:.0%}",
           f"{framed.whole:.1f} s and {one.whole:.1f} s, whole process")
    used = BYTES_PER_CELL_STEP / (1e-9 * nanoseconds(one, 1024))
    yield ("Share of one core's memory bandwidth, 1024²", "", f"{used / bandwidth:.0%}",
           f"{used / 1e9:.1f} of {bandwidth / 1e9:.1f} GB/s")


def cases(runner: Runner) -> Rows:
    yield ("Case at 256²", "Steps", "Solve time", "For a cell and step", "Against the outbreak")
    paths = [OUTBREAK, *sorted((ROOT / "benchmarks").glob("*.yaml"))]
    timings = medians(5, *(partial(runner.run, 256, case=case) for case in paths))
    plain = timings[0]
    for case, timing in zip(paths, timings):
        yield (case.name, str(timing.attempts), f"{timing.solve:.2f} s", f"{nanoseconds(timing, 256):.0f} ns",
               f"{nanoseconds(timing, 256) / nanoseconds(plain, 256):.2f}x")


def commands(runner: Runner) -> Rows:
    yield ("Whole process", "Target", "Measured")
    grid = ["--vary", "b=0.01:1:100", "--vary", "h=0:3:100"]
    lines: list[tuple[str, str, list[object]]] = [
        ("A 0-D run", "0.3 s", ["run", "plant-malaria", "-o", "out"]),
        ("wave.yaml", "2 s", ["run", ROOT / "inputs/wave.yaml", "-o", "out"]),
        ("analyze", "0.5 s", ["analyze", "plant-malaria"]),
        ("A 100 x 100 sweep of R0 and v_min", "3 s", ["sweep", "plant-malaria", *grid, "-o", "out"]),
    ]
    for title, target, words in lines:
        yield (title, target, f"{medians(5, lambda: runner.command(*words))[0].whole:.2f} s")


def messages(runner: Runner) -> Rows:
    yield ("Ranks", "Messages", "Kilobytes", "Reductions")
    counter = ["env", f"LD_PRELOAD={runner.build}/benchmarks/libcount_messages.so",
               "OMPI_MCA_mpi_yield_when_idle=1"]

    def sent(ranks: int, steps: int) -> list[float]:
        timing = runner.run(1024, "solver.max_dt=0.01", f"time.end={0.01 * steps}", "output.every=1",
                            "checkpoint.every=never", ranks=ranks, preload=counter)
        return [timing.attempts, *map(float, timing.printed.split("sent ")[1].split()[:3])]

    for ranks in (2, 4, 8, 16):
        steps, count, size, reductions = (more - fewer for more, fewer in zip(sent(ranks, 6), sent(ranks, 2)))
        yield (str(ranks), f"{count / steps:.0f}", f"{size / steps / 1e3:.0f}", f"{reductions / steps:.0f}")


def main() -> None:
    parts: list[Callable[[Runner], Rows]] = [peers, scale, cases, commands, messages]
    with tempfile.TemporaryDirectory(dir=sys.argv[2]) as scratch:
        for part in (part for part in parts if part.__name__ in sys.argv[3:] or len(sys.argv) == 3):
            for number, row in enumerate(part(Runner(Path(sys.argv[1]), Path(scratch).resolve()))):
                print("| " + " | ".join(row) + " |" + ("\n|" + "---|" * len(row) if number == 0 else ""))
                sys.stdout.flush()
            print()


if __name__ == "__main__":
    main()
