// Makes steps end close to where the state crosses a switch, the edge of its layer, or a kink such as
// min(r I, cap).
//
// A step takes the rates for smooth. Its own estimate of the error sees little of a crossing, and nothing of
// one that leaves a stiff layer. So the crossing is judged apart: by how far the rates at the step's end are
// from those of the side on which it began, times the part of the step that lay past the crossing.
#pragma once

#include "solver/cells/cell_program.hpp"
#include "solver/steps/tolerance.hpp"

namespace epifront {

class Crossings {
public:
  /// For a fixed step, or for smooth equations, it costs nothing and finds no error.
  Crossings(Environment& environment, const Equations& equations, const Tolerance& tolerance,
            const SolverSettings& settings);

  /// Of a step of `h` in this rank's cells, in units of the tolerance. The clock must be at the step's end.
  double error(const Planes& before, const Planes& after, double h);
  [[nodiscard]] bool are_watched() const { return program_.has_value(); }

private:
  const Environment& environment_;
  const Tolerance& tolerance_;
  std::optional<CellProgram> program_;
  Planes row_;
};

} // namespace epifront
