"""A case that is built once and run many times."""
from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _core, yaml_text
from .case import Case
from .errors import InputError
from .folders import result_of_run
from .monitor import Monitor, ProgressChoice, long_work
from .output import PathArgument, output_of
from .result import Mesh, Result

if TYPE_CHECKING:
    import numpy as np
    import scipy.sparse
    from numpy.typing import ArrayLike, NDArray


class BuiltCase:
    """Holds the mesh, the rasters and the compiled equations. `Case.build` makes one.

    A state is a flat array: for each of this rank's `cells` in turn, a value for each of the `unknowns`.
    Under MPI every rank must call the methods together. The properties are each rank's own.
    """

    def __init__(self, case: Case, core: _core.BuiltCase) -> None:
        self._original = case
        self._core = core
        self._values: dict[str, float] = {}

    @property
    def case(self) -> Case:
        """The case with the values that it has now."""
        changes = (yaml_text.change(f"parameters.{name}", value) for name, value in self._values.items())
        return Case(self._core.case(), self._original._recipe.followed_by(changes))

    @property
    def time(self) -> float:
        """The present time, in the model's unit."""
        return self._core.time()

    @property
    def unknowns(self) -> list[str]:
        """The species, then the cumulative totals."""
        return self._core.unknowns()

    @property
    def cells(self) -> NDArray[np.int64]:
        """The numbers of this rank's cells. Column i of row j is number j*nx + i."""
        return self._core.cells()

    @property
    def state(self) -> NDArray[np.float64]:
        """A copy of the present state, which cannot be written to. It is 0 outside the mask."""
        values = self._core.state()
        values.flags.writeable = False
        return values

    def set_parameters(self, values: Mapping[str, float], *, keep_tolerance: bool = False) -> None:
        """Gives parameters new values, and goes back to the start. After an error all keep theirs.

        values: Numbers by name. The other parameters keep theirs, or follow where they are defined by these.
        keep_tolerance: Whether to keep the last tolerance. That is quicker than choosing one for these
            values, but nothing then checks the error in the answer.
        """
        numbers = {name: _number(name, value) for name, value in values.items()}
        self._core.set_parameters(Monitor(), numbers, keep_tolerance=keep_tolerance)
        self._values.update(numbers)

    def reset(self) -> None:
        """Goes back to the start, with the parameters as they are."""
        self._core.reset()

    def advance(self, t: float, *, progress: ProgressChoice = True) -> None:
        """Steps on to a time up to time.end, through the events on the way."""
        with long_work(progress, self._original.ranks) as monitor:
            self._core.advance(monitor, t)

    def run(self, output: PathArgument | None = None, *, overwrite: bool = False, resume: bool = False,
            verify: bool = False, progress: ProgressChoice = True) -> Result:
        """Runs from the start to time.end, as `Case.run` does."""
        folder = output_of(output, overwrite=overwrite, resume=resume)
        with long_work(progress, self._original.ranks) as monitor:
            parts = self._core.run(monitor, output=folder, verify=verify)
        return result_of_run(self._original._core, parts, folder)

    def summary(self) -> dict[str, Any]:
        """As summary.json, for the present time. Fronts are measured only at the end."""
        return self._core.summary()

    def means(self) -> dict[str, float]:
        """The present mean of each field over the domain."""
        return dict(zip(self._original.field_names, self._core.means().tolist(), strict=True))

    def mesh(self) -> Mesh:
        return Mesh.of(self._core.mesh())

    def field(self, name: str) -> NDArray[np.float64]:
        """One field at present, over (y, x) of the whole mesh, with NaN outside the mask."""
        return self._core.field(name).reshape(self._shape)

    def rates(self, t: float, state: ArrayLike) -> NDArray[np.float64]:
        """du/dt at a time and a state, with movement and boundaries. It changes nothing of the run."""
        return self._core.rates(t, self._flat(state))

    def jacobian(self, t: float, state: ArrayLike) -> scipy.sparse.csr_matrix:
        """The exact derivatives of `rates`.

        There is a row for each entry of this rank's state. Unknown s of cell number c has the column
        c*len(unknowns) + s.
        """
        import scipy.sparse
        values, columns, starts = self._core.jacobian(t, self._flat(state))
        shape = (len(starts) - 1, math.prod(self._shape) * len(self.unknowns))
        return scipy.sparse.csr_matrix((values, columns, starts), shape=shape)

    def _flat(self, state: ArrayLike) -> NDArray[np.float64]:
        """An array with several axes could be in any order."""
        import numpy
        values = numpy.asarray(state, dtype=float)
        if sum(length > 1 for length in values.shape) > 1:
            raise InputError(f"a state is a flat array, not one of the shape {values.shape}; see `state`")
        return values.ravel()

    @functools.cached_property
    def _shape(self) -> tuple[int, ...]:
        return self.mesh().mask.shape

    def __repr__(self) -> str:
        return f"<epifront.BuiltCase {self._original.name} at t = {self.time:g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a BuiltCase cannot be copied or pickled; take its .case, and build that again")


def _number(name: str, value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"'{name}' needs a number, not {value!r}; Case.set takes expressions") from None
