"""Reads a model of models/catalogue/ into SymPy, and turns its equations and derivatives into functions."""

# SymPy and Debian's PyYAML declare no types.
# mypy: allow-untyped-calls

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping

import numpy as np
import sympy as sp
import yaml  # type: ignore[import]
from numpy.typing import NDArray

Array = NDArray[np.float64]
Function = Callable[[Array, Array], Array]  # Of the state and the parameters' values.
Sections = dict[str, dict[str, Any]]

ROOT = Path(__file__).resolve().parents[2]
SECTIONS = ("species", "parameters", "definitions", "equations", "new_infections")
FUNCTIONS = {"exp": sp.exp, "log": sp.log, "sqrt": sp.sqrt, "min": sp.Min, "max": sp.Max}
NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")  # Not the e of 1e-5.


@dataclass(frozen=True)
class Model:
    """A matrix of slopes has a column for each species, and then one for each parameter."""

    species: list[str]
    parameters: list[str]
    defaults: Array
    infected: list[int]
    healthy: list[int]
    initial: Function
    rates: Function
    slopes: Function
    movement: Function  # A row for each infected species: diffusion, and drift along x and y.
    gains_and_losses: Function  # F and V of the next-generation matrix, row after row.
    slopes_of_gains_and_losses: Function

    def values(self, changes: Mapping[str, float]) -> Array:
        """The parameters' defaults, with these changes."""
        values = self.defaults.copy()
        for name, value in changes.items():
            values[self.parameters.index(name)] = value
        return values

    def jacobian(self, state: Array, values: Array) -> Array:
        return self.slopes(state, values)[:, :len(self.species)]

    def infected_jacobian(self, state: Array, values: Array) -> Array:
        return self.jacobian(state, values)[np.ix_(self.infected, self.infected)]


def read_sections(name: str) -> Sections:
    """A model's entries, laid over those of the model that it extends."""
    own = yaml.safe_load((ROOT / "models/catalogue" / f"{name}.yaml").read_text(encoding="utf-8"))
    parent = read_sections(own["extends"]) if "extends" in own else {}
    merged = {section: {**parent.get(section, {}), **own.get(section, {})} for section in SECTIONS}
    for defined in own.get("definitions", {}):
        merged["parameters"].pop(defined, None)
    return merged


class Algebra:
    """A model's names as SymPy symbols. They are renamed, since SymPy has its own pi and gamma."""

    def __init__(self, sections: Sections) -> None:
        self.state = sp.symbols(f"u:{len(sections['species'])}", real=True)
        self.parameters = sp.symbols(f"p:{len(sections['parameters'])}", real=True)
        self.variables = self.state + self.parameters
        self.symbols = dict(zip([*sections["species"], *sections["parameters"]], self.variables))
        self.definitions = sections["definitions"]

    def meaning(self, name: str) -> Any:
        if name in self.definitions:
            return self.parse(self.definitions[name])
        if name in self.symbols:
            return self.symbols[name]
        if name in FUNCTIONS:
            return FUNCTIONS[name]
        raise ValueError(f"'{name}' is no species, parameter or definition, nor one of {list(FUNCTIONS)}")

    def parse(self, source: object) -> Any:
        meanings = {f"name_{name}": self.meaning(name) for name in NAME.findall(str(source))}
        text = NAME.sub(r"name_\g<0>", str(source)).replace("^", "**")
        return sp.sympify(text, locals=meanings, rational=True)

    def column(self, sources: Iterable[object]) -> Any:
        return sp.Matrix([self.parse(source) for source in sources])

    def function(self, expressions: Any) -> Function:
        """A column becomes a vector, and any other matrix stays one."""
        entries = list(expressions) if expressions.cols == 1 else expressions.tolist()
        evaluate = sp.lambdify([self.state, self.parameters], entries, "numpy")
        return lambda state, values: np.array(evaluate(state, values), dtype=np.float64)


def movement_of(species: Mapping[str, Any], algebra: Algebra) -> list[Any]:
    drift = species.get("advection", 0)
    along_x, along_y, *_ = [*drift, 0] if isinstance(drift, list) else [drift, 0]
    return [algebra.parse(source) for source in (species.get("diffusion", 0), along_x, along_y)]


def gains_and_losses_of(sections: Sections, infected: list[int], algebra: Algebra) -> Any:
    """F is the Jacobian of the new infections on the infected species, and V = F - J."""
    names = [list(sections["species"])[index] for index in infected]
    unknowns = [algebra.state[index] for index in infected]
    gains = algebra.column(sections["new_infections"].get(name, 0) for name in names).jacobian(unknowns)
    jacobian = algebra.column(sections["equations"][name] for name in names).jacobian(unknowns)
    return sp.Matrix([*gains, *(gains - jacobian)])


@cache
def load_model(name: str) -> Model:
    sections = read_sections(name)
    algebra = Algebra(sections)
    species = list(sections["species"].values())
    infected = [index for index, entry in enumerate(species) if entry.get("infected", False)]
    rates = algebra.column(sections["equations"][each] for each in sections["species"])
    gains_and_losses = gains_and_losses_of(sections, infected, algebra)
    return Model(
        species=list(sections["species"]),
        parameters=list(sections["parameters"]),
        defaults=np.array([float(algebra.parse(each["value"])) for each in sections["parameters"].values()]),
        infected=infected,
        healthy=[index for index in range(len(species)) if index not in infected],
        initial=algebra.function(algebra.column(entry.get("initial", 0) for entry in species)),
        rates=algebra.function(rates),
        slopes=algebra.function(rates.jacobian(algebra.variables)),
        movement=algebra.function(sp.Matrix([movement_of(species[index], algebra) for index in infected])),
        gains_and_losses=algebra.function(gains_and_losses),
        slopes_of_gains_and_losses=algebra.function(gains_and_losses.jacobian(algebra.variables)))
