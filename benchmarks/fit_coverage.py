"""Counts how often the 95% intervals of fits cover the truth, over seeded synthetic data.

Usage: scripts/python benchmarks/fit_coverage.py [DATA_SETS]
"""
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

import epifront

Array = NDArray[np.float64]
SCHOOL = Path(__file__).resolve().parents[1] / "inputs/school/school.yaml"
TRUTH = {"beta": 1.7, "gamma": 0.45, "R0": 1.7 / 0.45}
DAYS = np.arange(1, 15)
ERRORS: dict[str, Callable[[np.random.Generator, Array], Array]] = {
    "normal": lambda random, means: random.normal(means, 15),
    "lognormal": lambda random, means: random.lognormal(np.log(means), 0.2),
    "poisson": lambda random, means: random.poisson(means).astype(float),
    "negative-binomial": lambda random, means: random.negative_binomial(20, 20 / (20 + means)).astype(float),
}


def true_means() -> Array:
    def rates(_: float, state: Array) -> list[float]:
        cases = TRUTH["beta"] * state[0] * state[1] / 763
        return [-cases, cases - TRUTH["gamma"] * state[1]]
    return np.array(solve_ivp(rates, (0, 14), [762, 1], t_eval=DAYS, rtol=1e-10, atol=1e-10).y[1])


def covered(errors: str, data: Array, table: Path) -> list[bool]:
    table.write_text("day,in_bed\n" + "".join(f"{day},{value}\n" for day, value in zip(DAYS, data)))
    case = epifront.load(SCHOOL).set({"data.in_bed.series": str(table), "fit.observations.0.errors": errors})
    fit = case.fit(progress=False)
    intervals = {**fit["estimates"], "R0": fit["R0"]}
    return [intervals[name]["interval"][0] <= value <= intervals[name]["interval"][1]
            for name, value in TRUTH.items()]


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    warnings.simplefilter("ignore", epifront.CaseWarning)
    means = true_means()
    print("| Errors | " + " | ".join(TRUTH) + " |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for errors, draw in ERRORS.items():
            hits = [covered(errors, draw(np.random.default_rng(seed), means), Path(folder) / "data.csv")
                    for seed in range(count)]
            print(f"| {errors} | " + " | ".join(f"{share:.1%}" for share in np.mean(hits, axis=0)) + " |")


if __name__ == "__main__":
    main()
