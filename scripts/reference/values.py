#!/usr/bin/python3
"""Computes tests/data/reference_values.json from the catalogue's equations, without the epifront program.

It exits with status 1 if --check finds a difference, and with 2 for a wrong option or an unusable file.
"""

import argparse
import json
import math
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import scipy
import sympy
from branches import find_threshold
from catalogue import ROOT, Array, Model, load_model
from comparison import Comparison
from invasion import ray_speed, reproduction_number, sensitivity_indices, slowest_front
from states import METHOD, RTOL, disease_free_state, endemic_state, growth_rate, state_at

Entry = dict[str, Any]

STORED = ROOT / "tests/data/reference_values.json"
DAY = 100
STATE_DIGITS = 12
SENSITIVITY_DECIMALS = 8
ANGLES = {"+x": 0.0, "-x": math.pi, "+y": math.pi / 2}


@dataclass(frozen=True)
class Case:
    """A model and its changed parameters. Speeds are given only if the infection grows."""

    model: str
    parameters: dict[str, float] = field(default_factory=dict)
    fronts: tuple[str, ...] = ("+x", "-x")  # Directions in which to give v_min and the decay rate.
    rays: tuple[str, ...] = ()  # Directions in which to give v_min and the speed from a point.


CASES = [
    Case("antibody"),
    Case("education"),
    Case("hygiene-endemic"),
    Case("hygiene"),
    Case("malaria-pneumonia", fronts=()),  # Each of its two diseases would have its own front.
    Case("malaria-sis"),
    Case("plant-malaria-reduced"),
    Case("plant-malaria"),
    Case("sanitation-exponential"),
    Case("sanitation-linear"),
    Case("sanitation-sigmoid"),
    Case("plant-malaria", {"K": 0.05}, rays=("+y",)),
    Case("plant-malaria", {"K": 1.0}),
    Case("plant-malaria", {"b": 0.03}),
    Case("plant-malaria", {"h": 2.0}),
    Case("plant-malaria", {"xi_m": 0.4}),
    Case("education", {"e": 0.75, "nu_h": 0.5, "nu_m": 0.5}),
    Case("antibody", {"Lambda_m": 7.0, "nu_h": 0.5, "nu_m": 0.5}),
]
# Each is a model, and the parameter that is to bring R0 to 1.
THRESHOLDS = [
    ("plant-malaria", "b"),
    ("hygiene", "beta_vh"),
    ("hygiene-endemic", "beta_vh"),
    ("sanitation-exponential", "alpha"),
]


def state_entry(model: Model, state: Array) -> Entry:
    return {name: float(f"{value:.{STATE_DIGITS}g}") for name, value in zip(model.species, state)}


def sensitivity_entry(model: Model, state: Array, values: Array) -> Entry:
    indices = zip(model.parameters, sensitivity_indices(model, state, values))
    # Adding 0 turns -0.0 into 0.0.
    return {name: round(float(index), SENSITIVITY_DECIMALS) + 0.0 for name, index in indices}


def waves_entry(case: Case, model: Model, state: Array, values: Array) -> Entry:
    waves: Entry = {}
    for direction in dict.fromkeys(case.fronts + case.rays):
        front = slowest_front(model, state, values, ANGLES[direction])
        waves[direction] = {"v_min": front.speed}
        if direction in case.fronts:
            waves[direction]["decay_rate"] = front.decay_rate
        if direction in case.rays:
            waves[direction]["ray_speed"] = ray_speed(model, state, values, ANGLES[direction])
    return waves


def case_entry(case: Case) -> Entry:
    model = load_model(case.model)
    values = model.values(case.parameters)
    disease_free = disease_free_state(model, values)
    entry: Entry = {
        "model": case.model,
        "parameters": case.parameters,
        "R0": reproduction_number(model, disease_free, values),
        "disease_free": state_entry(model, disease_free),
        "growth_rate": growth_rate(model.infected_jacobian(disease_free, values)),
        "sensitivity": sensitivity_entry(model, disease_free, values),
        f"state_at_t{DAY}": state_entry(model, state_at(model, values, DAY)),
    }
    if (endemic := endemic_state(model, values)) is not None:
        is_stable = growth_rate(model.jacobian(endemic, values)) < 0
        entry["endemic"] = {"state": state_entry(model, endemic), "stable": is_stable}
    if entry["growth_rate"] > 0 and (waves := waves_entry(case, model, disease_free, values)):
        entry["waves"] = waves
    return entry


def threshold_entry(model: str, parameter: str) -> Entry:
    threshold = find_threshold(load_model(model), parameter)
    entry: Entry = {"model": model, "parameter": parameter, "value": threshold.value,
                    "direction": "forward" if threshold.is_forward else "backward"}
    if threshold.fold is not None:
        entry["fold"] = threshold.fold
    return entry


def release(version: str) -> str:
    return ".".join(version.split(".")[:2])


def reference_values() -> Entry:
    libraries = f"SymPy {release(sympy.__version__)} and SciPy {release(scipy.__version__)}"
    return {
        "method": f"{libraries} ({METHOD}, rtol {RTOL:g}) on the files in models/",
        "cases": [case_entry(case) for case in CASES],
        "thresholds": [threshold_entry(model, parameter) for model, parameter in THRESHOLDS],
    }


def check(stored: Any, computed: Entry) -> bool:
    comparison = Comparison()
    comparison.add(stored, computed)
    print(*(comparison.faults or comparison.summary()), sep="\n")
    print(f"Numbers compared: {comparison.numbers}. Differences: {len(comparison.faults)}.")
    return not comparison.faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", nargs="?", const=STORED, type=Path, metavar="FILE",
                        help="compare the values with those in FILE, by default the stored ones")
    parser.add_argument("--output", type=Path, metavar="FILE", help="write the values to FILE, as JSON")
    options = parser.parse_args()
    if not (options.check or options.output):
        parser.error("give --check, --output or both")
    try:  # Before any writing, since --output may name the same file.
        stored = json.loads(options.check.read_text(encoding="utf-8")) if options.check else None
    except (OSError, ValueError) as error:
        parser.error(f"cannot read {options.check}: {error}")
    computed = reference_values()
    if options.output:
        try:
            options.output.write_text(json.dumps(computed, indent=1, allow_nan=False) + "\n")
        except OSError as error:
            parser.error(f"cannot write {options.output}: {error}")
    return 1 if options.check and not check(stored, computed) else 0


if __name__ == "__main__":
    sys.exit(main())
