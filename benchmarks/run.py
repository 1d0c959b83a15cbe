"""run.py BUILD FOLDER [PART]...: prints the tables of docs/performance.md, and draws its plot into FOLDER."""

import csv
import json
import math
import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Callable, Iterator

import matplotlib.pyplot as pyplot
import numpy as np
from runner import OUTBREAK, ROOT, Array, Runner, Timing, medians
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

Rows = Iterator[tuple[str, ...]]
ALLOWED_ERROR = 1e-3
CHEBYSHEV_STEP = 2  # The longest whole number of days that meets the allowed error.
# In its five passes over memory, a step reads and writes these many doubles of each cell. A row that is
# written afresh is read first.
BYTES_PER_CELL_STEP = 8 * ((16 + 27 + 35 + 38 + 15) + (8 + 14 + 14 + 14 + 6))
SOLUTION_BYTES_PER_CELL = 8 * 8  # One double for each species.
EXPLICIT, TEXTBOOK, SCRIPT = "Explicit C++", "Textbook PETSc", "NumPy and SciPy"
COMPARISON = ("Cells", "Other program", "Its whole run", "epifront's", "epifront is faster by",
              "In the solve alone", "Its error", "epifront's error")


def mesh(cells: int) -> str:
    return f"{cells} × {cells}"


def seconds(time: float) -> str:
    return f"{time:.{2 if time < 10 else 1 if time < 100 else 0}f} s"


def nanoseconds(timing: Timing, cells: int) -> float:
    return 1e9 * timing.solve / timing.attempts / cells**2


def against(cells: int, name: str, peer: Timing, own: Timing, errors: tuple[float, float]) -> tuple[str, ...]:
    is_fair = all(error <= ALLOWED_ERROR for error in errors)
    gains = ["none: an error is too large" if not is_fair else "" if math.isnan(gain) else f"{gain:.3g} times"
             for gain in (peer.whole / own.whole, peer.solve / own.solve)]
    return (mesh(cells), name, seconds(peer.whole), seconds(own.whole), *gains,
            *(f"{error:.0e}" for error in errors))


def peers(runner: Runner) -> Rows:
    yield COMPARISON
    cells = 256
    tight = runner.run(cells, "solver.rtol=1e-5", fields="[I_h]")
    own = medians(5, lambda: runner.run(cells, fields="[I_h]"))[0]
    textbook = runner.peer([runner.build / "benchmarks/textbook", cells],
                           ["-ts_rtol", 1.5e-4, "-ts_atol", 1e-8])
    script = runner.peer([sys.executable, ROOT / "benchmarks/script_peer.py", cells])
    yield against(cells, TEXTBOOK, textbook, own, (textbook.error(tight), own.error(tight)))
    yield against(cells, SCRIPT, script, own, (script.error(tight), own.error(tight)))
    runs = {
        "epifront": [runner.run(cells, f"solver.rtol={r}", fields="[I_h]") for r in (1e-3, 3e-4, 1e-4)],
        EXPLICIT: [runner.chebyshev(cells, step) for step in (4, 2, 1, 0.5)],
        TEXTBOOK: [textbook],
        SCRIPT: [script],
    }
    plot({name: [(each.error(tight), each.solve) for each in group] for name, group in runs.items()})


def chebyshev(runner: Runner) -> Rows:
    """EPIFRONT_PEER may name another program with the same arguments. It need not print its solve time."""
    yield COMPARISON
    programs = {EXPLICIT: runner.build / "benchmarks/chebyshev"}
    if "EPIFRONT_PEER" in os.environ:
        other = Path(os.environ["EPIFRONT_PEER"]).resolve()
        programs[f"`{other.name}`"] = other
    for cells, repeats in ((256, 5), (512, 3), (1024, 1)):
        tight = runner.run(cells, "solver.rtol=1e-5", fields="[I_h]")
        error = runner.run(cells, fields="[I_h]").error(tight)
        own, *others = medians(repeats, partial(runner.run, cells),
                               *(partial(runner.peer, [program, cells, CHEBYSHEV_STEP])
                                 for program in programs.values()))
        for name, peer in zip(programs, others):
            yield against(cells, name, peer, own, (peer.error(tight), error))


def ensembles(runner: Runner) -> Rows:
    yield ("5,000 runs in 0-D", "Time from start to exit", "Beside epifront", "Largest error in `I_h`")
    count = 5000

    def sweep() -> Timing:
        timing = runner.command("sweep", "plant-malaria", "--vary", f"b=0.45:0.55:{count}", "--run",
                                "--set", "solver.rtol=1e-6", "-o", "out")
        with (runner.scratch / "out/sweep.csv").open() as table:
            timing.infectious = np.array([float(row["final_I_h"]) for row in csv.DictReader(table)])
        return timing

    def peer(method: str, rtol: float) -> Timing:
        return runner.peer([runner.build / "benchmarks/ensemble", method, count, rtol])

    tight = peer("dopri", 1e-12)
    timings = medians(5, sweep, partial(peer, "cvode", 1e-7), partial(peer, "dopri", 1e-6))
    names = ("`sweep --run` at an rtol of 1e-6, with each point's R0, v_min and peaks, and the report",
             "CVODE at 1e-7, with a hand-written Jacobian", "Boost's Dormand-Prince at 1e-6")
    for name, timing in zip(names, timings):
        yield (name, seconds(timing.whole), f"{timing.whole / timings[0].whole:.2f}",
               f"{timing.error(tight):.0e}")


def plot(points: dict[str, list[tuple[float, float]]]) -> None:
    figure, axes = pyplot.subplots(figsize=(6.4, 4))
    for (name, line), marker, colour in zip(points.items(), "os^D", ["#0072b2", "#d55e00", "#009e73", "k"]):
        axes.loglog(*zip(*line), marker=marker, color=colour, label=name)
    axes.set(xlabel="largest error in the share of people who are infectious", ylabel="solve time (s)",
             title=f"The outbreak on {mesh(256)} cells, on one core")
    axes.legend(loc="center left")
    figure.savefig(Path(sys.argv[2]) / "work-precision.png", dpi=100, bbox_inches="tight")


def scale(runner: Runner) -> Rows:
    yield ("Measure", "Cells", "Result", "For comparison")
    one, two, framed, small = medians(3, lambda: runner.run(1024), lambda: runner.run(1024, ranks=2),
                                      lambda: runner.run(1024, fields="null"), lambda: runner.run(512))
    bandwidth, both = runner.triad(1), runner.triad(2)
    large = runner.run(3200)
    yield ("Time per cell per step", mesh(3200), f"{nanoseconds(large, 3200):.0f} ns",
           f"{nanoseconds(small, 512):.0f} ns on {mesh(512)} cells")
    yield ("Peak memory", mesh(3200), f"{large.peak_bytes / 1e6:.0f} MB",
           f"{large.peak_bytes / (SOLUTION_BYTES_PER_CELL * 3200**2):.1f} times the size of the solution")
    yield ("Whole run, writing the solution 11 times", mesh(1024), f"{framed.whole:.1f} s",
           f"{one.whole:.1f} s without writing it ({framed.whole / one.whole - 1:+.0%})")
    yield ("Speed on two cores", mesh(1024), f"{one.solve / two.solve:.2f} times that on one",
           f"{both / bandwidth:.2f} times for the memory test")
    used = BYTES_PER_CELL_STEP / (1e-9 * nanoseconds(one, 1024))
    yield ("Memory traffic on one core", mesh(1024), f"{used / 1e9:.1f} GB/s",
           f"{used / bandwidth:.0%} of the memory test's {bandwidth / 1e9:.1f} GB/s")


def cases(runner: Runner) -> Rows:
    yield (f"Case, on {mesh(256)} cells", "Steps", "Solve time", "Time per cell per step",
           "Relative to the outbreak")
    paths = [OUTBREAK, *sorted((ROOT / "benchmarks").glob("*.yaml"))]
    timings = medians(5, *(partial(runner.run, 256, case=case) for case in paths))
    plain = timings[0]
    for case, timing in zip(paths, timings):
        yield (case.name, str(timing.attempts), f"{timing.solve:.2f} s", f"{nanoseconds(timing, 256):.0f} ns",
               f"{nanoseconds(timing, 256) / nanoseconds(plain, 256):.2f}")


def taxis(runner: Runner) -> Rows:
    yield (f"Model, on {mesh(512)} cells", "Time per cell per step", "With taxis", "Ratio")
    pair = ("{species: {u: {initial: 0.1*exp(-(x - 28)^2 - (y - 32)^2), diffusion: 0.1%s}, "
            "v: {diffusion: 0.2}}, equations: {u: 0.03*u*(1 - u), v: 0.05*(u - v)}}")
    mosquitoes = ", ".join(f"{name}: {{infected: {name != 'S_m'}, diffusion: D%s}}"
                           for name in ("S_m", "E_m", "I_m"))
    models: dict[str, tuple[str, str, list[str]]] = {
        "The outbreak, with mosquitoes drawn to the infectious": (
            f"{{extends: plant-malaria, species: {{{mosquitoes}}}}}", ", taxis: {I_h: 0.01}", []),
        "Two species, of which one follows the other": (
            pair, ", taxis: {v: 0.1}", ["initial={}", "parameters={}", "front={species: u}"])}
    for name, (model, pull, more) in models.items():
        plain, drawn = (nanoseconds(timing, 512) for timing in medians(
            3, *(partial(runner.run, 512, "model=" + model.replace("%s", each), *more)
                 for each in ("", pull))))
        yield (name, f"{plain:.0f} ns", f"{drawn:.0f} ns", f"{drawn / plain:.2f}")


def commands(runner: Runner) -> Rows:
    yield ("Command", "Time from start to exit")
    grid = ["--vary", "b=0.01:1:100", "--vary", "h=0:3:100"]
    seasons = ["--set", "b=0.5*(1 + 0.6*sin(2*pi*t/365))",
               "--set", "theta_m=0.343*(1 + 0.9*sin(2*pi*t/365))"]
    lines: list[tuple[str, list[object]]] = [
        ("`--version`: the start alone", ["--version"]),
        ("`run plant-malaria`: one place, with no movement", ["run", "plant-malaria", "-o", "out"]),
        ("`run inputs/wave.yaml`: a front along a line", ["run", ROOT / "inputs/wave.yaml", "-o", "out"]),
        ("`analyze plant-malaria`: R0, equilibria and front speeds", ["analyze", "plant-malaria"]),
        ("`analyze plant-malaria` with two seasonal parameters", ["analyze", "plant-malaria", *seasons]),
        ("`wave hygiene`: a pushed travelling wave", ["wave", "hygiene", "-o", "out"]),
        ("`sweep plant-malaria`: R0 and front speeds for 100 × 100 pairs of parameter values",
         ["sweep", "plant-malaria", *grid, "-o", "out"]),
    ]
    for title, words in lines:
        yield (title, seconds(medians(5, lambda: runner.command(*words))[0].whole))


def landscapes(runner: Runner) -> Rows:
    yield ("Cells", "Time from start to exit", "Time per cell", "Peak memory")
    for cells in (128, 256, 512):
        timing = runner.command("analyze", ROOT / "benchmarks/landscape.yaml", "--set", "theta_m=0.343*cover",
                                "--set", f"mesh.cells=[{cells}, {cells}]")
        yield (f"{cells} × {cells}", seconds(timing.whole), f"{1e6 * timing.whole / cells**2:.0f} µs",
               f"{timing.peak_bytes / 1e6:.0f} MB")


def scipy_school_seconds() -> float:
    counts = np.loadtxt(ROOT / "inputs/school/in_bed.csv", delimiter=",", skiprows=1)

    def residuals(values: Array) -> Array:
        def rates(_: float, state: Array) -> list[float]:
            infections = values[0] * state[0] * state[1] / 763
            return [-infections, infections - values[1] * state[1]]
        solution = solve_ivp(rates, (0, 14), [762, 1], t_eval=counts[:, 0], rtol=1e-8, atol=1e-8)
        return np.array(solution.y[1] - counts[:, 1])

    start = perf_counter()
    least_squares(residuals, [1, 0.5], bounds=([0.1, 0.05], [10, 5]))
    return perf_counter() - start


def fits(runner: Runner) -> Rows:
    yield ("Fit", "Time")
    school = ["fit", ROOT / "inputs/school/school.yaml", "-o", "out"]
    yield ("The school, with 10 starts and all profiles, from start to exit",
           seconds(medians(5, lambda: runner.command(*school))[0].whole))
    pairs = []
    for _ in range(5):
        runner.command(*school, "--starts", 1)
        own = json.loads((runner.scratch / "out/fit.json").read_text())["search"]["seconds"]
        pairs.append((own, scipy_school_seconds()))
    own, peer = np.median(pairs, axis=0)
    yield ("Its search alone, from one start", f"{1e3 * own:.1f} ms")
    yield ("SciPy's `least_squares` on `solve_ivp`, from that start and at the same rtol",
           f"{1e3 * peer:.0f} ms, or {peer / own:.0f} times as long")
    yield ("The village: 3 parameters and R0, with their intervals, from start to exit",
           seconds(runner.command("fit", ROOT / "inputs/village/village.yaml", "-o", "out").whole))


def controls(runner: Runner) -> Rows:
    yield ("Search", "Time from start to exit", "Gradients", "A gradient, in runs of the same case",
           "Peak memory")
    outbreak = [OUTBREAK, "--set", "mesh.cells=[512, 512]", "--set",
                "control={controls: {h: {range: [0.05, 0.5], varies: space}}, "
                "minimise: I_h + h^2, tolerance: 1}"]
    searches: dict[str, list[object]] = {
        "Nets and spraying, in 0-D": [ROOT / "inputs/control/nets.yaml"],
        "The village's map, on 96 × 64 cells": [ROOT / "inputs/village/village.yaml"],
        "The first iterations for a map on 512 × 512 cells": [*outbreak]}
    for name, words in searches.items():
        timing = runner.command("optimize", *words, "-o", "out")
        search = json.loads((runner.scratch / "out/control.json").read_text())["search"]
        yield (name, seconds(timing.whole), str(search["gradients"]),
               f"{search['seconds_a_gradient'] / search['seconds_a_run']:.1f}",
               f"{timing.peak_bytes / 1e6:.0f} MB")


def messages(runner: Runner) -> Rows:
    yield ("Processes", "Messages sent", "Kilobytes sent", "Exchanges among all processes")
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
    parts: list[Callable[[Runner], Rows]] = [peers, chebyshev, scale, cases, taxis, commands, ensembles,
                                             landscapes, fits, controls, messages]
    with tempfile.TemporaryDirectory(dir=sys.argv[2]) as scratch:
        for part in (part for part in parts if part.__name__ in sys.argv[3:] or len(sys.argv) == 3):
            for number, row in enumerate(part(Runner(Path(sys.argv[1]), Path(scratch).resolve()))):
                print("| " + " | ".join(row) + " |" + ("\n|" + "---|" * len(row) if number == 0 else ""))
                sys.stdout.flush()
            print()


if __name__ == "__main__":
    main()
