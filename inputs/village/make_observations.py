#!/usr/bin/env python3
"""Writes the synthetic observations of village.yaml, from a run with known values.

Usage: scripts/python inputs/village/make_observations.py
"""
import datetime
from pathlib import Path

import numpy as np

import epifront

FOLDER = Path(__file__).resolve().parent
TRUTH = {"b": 0.55, "D": 0.16, "K": 0.01}
START = datetime.date(2025, 1, 1)
MONTHS = 12
SPREAD_OF_COUNTS = 0.15  # Negative binomial: the variance of a mean m is m + (0.15 m)^2.
SPREAD_OF_ARRIVALS = 5.0  # Days.
HAMLETS = {"A": [406, 112], "B": [407, 104], "C": [409, 108], "D": [412, 108], "E": [411, 102],
           "F": [414, 109], "G": [417, 108], "H": [404, 116], "I": [403, 100], "J": [416, 114]}


def main() -> None:
    random = np.random.default_rng(2025)
    months = [datetime.date(START.year + k // 12, 1 + k % 12, 1) for k in range(MONTHS + 1)]
    result = epifront.load(FOLDER / "village.yaml").set({
        **TRUTH, "solver.rtol": 1e-5, "output.probes": HAMLETS,
        "output.times": [(month - START).days for month in months]}).run(progress=False)
    means = np.diff(result.series["cases"].to_numpy()[:MONTHS + 1]) * result.summary["area"]
    counts = random.poisson(means * random.gamma(SPREAD_OF_COUNTS**-2, SPREAD_OF_COUNTS**2, MONTHS))
    lines = ["month,cases", *(f"{month:%Y-%m},{count}" for month, count in zip(months, counts))]
    (FOLDER / "synthetic_cases.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")

    lines = ["name,x,y,date"]
    for name, (x, y) in HAMLETS.items():
        day = result.summary["probes"][name]["arrival_time"] + random.normal(0, SPREAD_OF_ARRIVALS)
        lines.append(f"{name},{x},{y},{START + datetime.timedelta(days=round(day))}")
    (FOLDER / "synthetic_arrivals.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
