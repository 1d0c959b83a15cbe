"""Compares computed reference values with stored ones, key by key."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

Place = tuple[str, ...]  # The keys and list positions that lead to a value.


@dataclass(frozen=True)
class Tolerance:
    name: str
    relative: float = 0.0
    absolute: float = 0.0


EXACT = Tolerance("inputs")
# Stored with every digit, of which rounding errors spoil the last few.
FULL_PRECISION = Tolerance("R0, growth rates, speeds, thresholds and folds", relative=1e-12)
# Stored with 12 digits, so one unit of the last is 1e-11 at most. An absent species may be a rounding error.
EQUILIBRIUM = Tolerance("equilibria", relative=2e-11, absolute=1e-30)
# Stored with 12 digits, from an integration with a relative tolerance of 1e-11 in each step. A species
# that has nearly died out is stored less closely: at h = 2, P = 8.3e-9 is 8e-18 off its exact value.
TRAJECTORY = Tolerance("states at day 100", relative=1e-10, absolute=2e-17)
# Stored with 8 decimals. Two roundings of nearly the same number can differ by one unit of the last.
SENSITIVITY = Tolerance("sensitivity indices", absolute=1.5e-8)
# Stored with every digit, but right to only half of them, since the speed is flat around its minimum.
DECAY_RATE = Tolerance("decay rates", relative=1e-7)

TOLERANCES = {
    "parameters": EXACT,
    "R0": FULL_PRECISION,
    "growth_rate": FULL_PRECISION,
    "v_min": FULL_PRECISION,
    "ray_speed": FULL_PRECISION,
    "value": FULL_PRECISION,
    "fold": FULL_PRECISION,
    "disease_free": EQUILIBRIUM,
    "endemic": EQUILIBRIUM,
    "state_at_t100": TRAJECTORY,
    "sensitivity": SENSITIVITY,
    "decay_rate": DECAY_RATE,
}
# The file names the releases that wrote it, and others must be able to check it.
RELEASE = re.compile(r"(?<=SymPy |SciPy )[\d.]+")


def path_of(place: Place) -> str:
    return "/" + "/".join(place)


def is_number(value: Any) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def is_same(stored: Any, computed: Any) -> bool:
    if isinstance(stored, str) and isinstance(computed, str):
        return RELEASE.sub("", stored) == RELEASE.sub("", computed)
    return type(stored) is type(computed) and bool(stored == computed)


@dataclass
class Comparison:
    faults: list[str] = field(default_factory=list)
    numbers: int = 0
    # For each tolerance, the largest share of it that a difference took, and where.
    closest: dict[Tolerance, tuple[float, Place]] = field(default_factory=dict)

    def add(self, stored: Any, computed: Any, place: Place = ()) -> None:
        if isinstance(stored, dict) and isinstance(computed, dict):
            self.add_entries(stored, computed, place)
        elif isinstance(stored, list) and isinstance(computed, list):
            self.add_entries(dict(enumerate(stored)), dict(enumerate(computed)), place)
        elif is_number(stored) and is_number(computed):
            self.add_numbers(stored, computed, place)
        elif not is_same(stored, computed):
            self.fail(place, f"stored {stored!r}, computed {computed!r}")

    def add_entries(self, stored: dict[Any, Any], computed: dict[Any, Any], place: Place) -> None:
        for key in {**computed, **stored}:
            inner = (*place, str(key))
            if key not in stored:
                self.fail(inner, "computed, but not stored")
            elif key not in computed:
                self.fail(inner, "stored, but not computed")
            else:
                self.add(stored[key], computed[key], inner)

    def add_numbers(self, stored: float, computed: float, place: Place) -> None:
        self.numbers += 1
        tolerance = next(TOLERANCES[key] for key in place if key in TOLERANCES)
        difference = abs(stored - computed)
        allowed = tolerance.relative * abs(computed) + tolerance.absolute
        if not (math.isfinite(difference) and difference <= allowed):
            self.fail(place, f"stored {stored!r}, computed {computed!r}, which may differ by {allowed:.1e}")
        elif allowed > 0:
            self.closest[tolerance] = max((difference / allowed, place), self.closest.get(tolerance, (0, ())))

    def fail(self, place: Place, reason: str) -> None:
        self.faults.append(f"{path_of(place)}: {reason}")

    def summary(self) -> list[str]:
        return [f"{tolerance.name}: " + (f"{share:.2g} of the tolerance at most, at {path_of(place)}"
                                         if share else "equal")
                for tolerance, (share, place) in self.closest.items()]
