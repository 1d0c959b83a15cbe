"""A case, and the studies that can be made of it."""
from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _core, sweeps, yaml_text
from .errors import InputError
from .fits import Fit
from .folders import result_of_run
from .monitor import Monitor, ProgressChoice, long_work
from .optima import Optimum
from .output import PathArgument, output_of
from .recipe import Recipe
from .result import Result
from .waves import Wave

if TYPE_CHECKING:
    from .built_case import BuiltCase


def load(source: PathArgument | Mapping[str, Any], comm: Any = None) -> Case:
    """Reads and checks a case.

    source: The path of a case or of a model, a catalogue name, or a dict with the keys of such a file.
    comm: The mpi4py communicator of the ranks that share the case. Default: all ranks. Each of them must make
        the same calls on it, and gets the same results.
    """
    recipe = Recipe.of(source)
    case = Case(recipe.load(comm), recipe)
    case._warn(known=[])
    return case


def models() -> dict[str, str]:
    """The description of each model of the catalogue, by name."""
    return dict(_core.models())


class Case:
    """A case that has been read and checked. It never changes. `epifront.load` makes one."""

    def __init__(self, core: _core.Case, recipe: Recipe) -> None:
        self._core = core
        self._recipe = recipe
        self._facts = core.facts()

    @property
    def name(self) -> str:
        """The file's name without its extension, or the catalogue name."""
        return self._facts["name"]

    @property
    def dimension(self) -> int:
        """0, 1 or 2."""
        return self._facts["dimension"]

    @property
    def species(self) -> list[str]:
        return list(self._facts["species"])

    @property
    def field_names(self) -> list[str]:
        """The species, the derived fields and the cumulative totals."""
        return list(self._facts["field_names"])

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter, or NaN where it varies in time or place. This is a copy; see `set`."""
        return dict(self._facts["parameters"])

    @property
    def yaml(self) -> str:
        """The case with its model, its changes and the defaults filled in, as in case.yaml."""
        return self._facts["yaml"].decode(errors="surrogateescape")

    @property
    def rank(self) -> int:
        """This process's number among the ranks that share the case, from 0."""
        return self._facts["rank"]

    @property
    def ranks(self) -> int:
        """The number of those ranks."""
        return self._facts["ranks"]

    def set(self, changes: Mapping[str, Any] | None = None, /, **parameters: Any) -> Case:
        """Another case: this one with changes, as --set makes them.

        A key is a parameter, as "b", or a dotted path, as "time.end". Text is an expression, and None removes
        a key that is not a parameter. A dict or a list replaces the whole of the key's value.
        """
        if changes is not None and not hasattr(changes, "items"):
            raise InputError(f"changes are a dict, as in {{'b': 0.3}}, not {changes!r}")
        words = [yaml_text.change(*item) for item in [*dict({} if changes is None else changes).items(),
                                                      *parameters.items()]]
        changed = Case(self._core.set(words), self._recipe.followed_by(words))
        changed._warn(known=self._facts["warnings"])
        return changed

    def run(self, output: PathArgument | None = None, *, overwrite: bool = False, resume: bool = False,
            verify: bool = False, progress: ProgressChoice = True) -> Result:
        """Simulates the case from its start to time.end.

        output: The folder to write. Without it no file is written, and the frames are kept in memory.
        overwrite: Whether to replace the results that the folder holds.
        resume: Whether to go on from the folder's checkpoint, such as Ctrl-C leaves.
        verify: Whether to repeat the run with shorter steps and other cells, for summary["verification"].
        progress: Whether to show a bar after a second, or a function to call with each `Progress`.
        """
        folder = output_of(output, overwrite=overwrite, resume=resume)
        with long_work(progress, self.ranks) as monitor:
            parts = self._core.run(monitor, output=folder, verify=verify)
        return result_of_run(self._core, parts, folder)

    def check(self) -> str:
        """Checks the values in every cell, and describes the mesh, the boundaries and the memory."""
        return self._core.check(Monitor())

    def analyze(self, *, wave_speeds: Iterable[float | str] = (), invader: str | None = None,
                output: PathArgument | None = None, overwrite: bool = False,
                progress: ProgressChoice = True) -> dict[str, Any]:
        """R0, equilibria, stability, sensitivity and v_min, as `epifront analyze --json` gives them.

        wave_speeds: Speeds at which to give the roots of the travelling-wave polynomial.
        invader: A species whose invasion of all the others is wanted too.
        output: The folder to write, which also gets the report and any maps.
        """
        speeds = [wave_speeds] if isinstance(wave_speeds, (str, int, float)) else wave_speeds
        with long_work(progress, self.ranks) as monitor:
            return self._core.analyze(monitor, wave_speeds=[yaml_text.constant(speed) for speed in speeds],
                                      invader=invader or "", output=output_of(output, overwrite=overwrite))

    def bifurcate(self, parameter: str, start: float | str, stop: float | str, *,
                  output: PathArgument | None = None, overwrite: bool = False,
                  progress: ProgressChoice = True) -> dict[str, Any]:
        """Thresholds, folds and Hopf points along a parameter, as `epifront bifurcate --json` gives them.

        start, stop: The ends of the parameter's range, in its own unit.
        output: The folder to write, which also gets the branches and their diagram.
        """
        with long_work(progress, self.ranks) as monitor:
            return self._core.bifurcate(monitor, parameter=parameter, start=yaml_text.constant(start),
                                        stop=yaml_text.constant(stop),
                                        output=output_of(output, overwrite=overwrite))

    def wave(self, *, direction: str = "+x", speed: float | str | None = None, invader: str | None = None,
             output: PathArgument | None = None, overwrite: bool = False) -> Wave:
        """The travelling wave, as `epifront wave --json` gives it, with its table in `.profile`.

        direction: The way the front faces: "+x", "-x", "+y" or "-y".
        speed: That of a wave faster than the selected one, if its profile is wanted.
        invader: A species that invades all the others. Default: the case's own front.
        output: The folder to write, which also gets the profile and its plot.
        """
        return Wave(*self._core.wave(Monitor(), direction=direction,
                                     speed=None if speed is None else yaml_text.constant(speed),
                                     invader=invader or "", output=output_of(output, overwrite=overwrite)))

    def sweep(self, vary: sweeps.Variations, *, samples: int = 0, seed: int = 0, run: bool = False,
              output: PathArgument | None = None, overwrite: bool = False, resume: bool = False,
              progress: ProgressChoice = True) -> sweeps.Sweep:
        """R0 and v_min at each point of a grid or a sample. A point that fails is a marked row.

        vary: For each parameter or dotted key, its values, or "A:B:N" for N values from A to B. With
            `samples`, a pair is a range.
        samples: The points of a Latin hypercube, in place of the grid.
        seed: Of those samples.
        run: Whether to simulate each point too.
        The other arguments are those of `run`.
        """
        samples, seed = sweeps.whole_number("samples", samples), sweeps.whole_number("seed", seed)
        words = sweeps.vary_words(vary, is_sampled=samples > 0)
        folder = output_of(output, overwrite=overwrite, resume=resume)
        with long_work(progress, self.ranks) as monitor:
            parts = self._core.sweep(monitor, vary=words, samples=samples, seed=seed, run=run, output=folder)
        return sweeps.Sweep(*parts)

    def fit(self, *, starts: int = 0, samples: int = 0, seed: int = 0, output: PathArgument | None = None,
            overwrite: bool = False, resume: bool = False, progress: ProgressChoice = True) -> Fit:
        """Fits the case's section `fit`, as `epifront fit --json` does. `set(fit.best)` is the fitted case.

        starts: Of the search. Default: 10 in 0-D, 3 in 1-D and 1 in 2-D.
        samples: Draws from the posterior, which also give the curves their bands.
        seed: Of the starts and the draws.
        The other arguments are those of `run`.
        """
        counts = {name: sweeps.whole_number(name, value)
                  for name, value in (("starts", starts), ("samples", samples), ("seed", seed))}
        folder = output_of(output, overwrite=overwrite, resume=resume)
        with long_work(progress, self.ranks) as monitor:
            parts = self._core.fit(monitor, **counts, output=folder)
        return Fit(*parts)

    def optimize(self, *, strategies: bool = False, output: PathArgument | None = None,
                 overwrite: bool = False, resume: bool = False, progress: ProgressChoice = True) -> Optimum:
        """Finds the best values of the case's controls, as `epifront optimize --json` does.

        strategies: Whether to optimise each subset of the controls too, and compare them.
        The other arguments are those of `run`. Only a folder has optimal.yaml.
        """
        folder = output_of(output, overwrite=overwrite, resume=resume)
        with long_work(progress, self.ranks) as monitor:
            findings, tables, frames = self._core.optimize(monitor, strategies=strategies, output=folder)
        return Optimum(findings, tables, lambda: frames)

    def build(self) -> BuiltCase:
        """Reads the rasters and compiles the equations once, for many runs or for your own numerics."""
        from .built_case import BuiltCase
        return BuiltCase(self, _core.build(self._core, Monitor()))

    def _warn(self, known: list[str]) -> None:
        """Collective, since a warning may have been made an error."""
        def warn_on_root() -> None:
            for warning in self._facts["warnings"] if self.rank == 0 else []:
                if warning not in known:
                    Monitor().notice(warning)
        self._core.together(warn_on_root)

    def __repr__(self) -> str:
        return f"<epifront.Case {self.name}: {self.dimension}-D, with {', '.join(self.species)}>"

    def __copy__(self) -> Case:
        return self

    def __deepcopy__(self, memo: object) -> Case:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """A communicator cannot travel, so the case belongs to the process that unpickles it."""
        return _unpickled, (self._recipe, self._facts["yaml"])


def _unpickled(recipe: Recipe, record: bytes) -> Case:
    return Case(*recipe.load_again(record))
