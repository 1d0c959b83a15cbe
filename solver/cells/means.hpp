// The values of mean(...) and integral(...), which need all cells at once.
#pragma once

#include "solver/cells/cell_program.hpp"
#include "solver/cells/equations.hpp"

namespace epifront {

/// It gives them to the environment, where programs read them as they do the clock.
class Means {
public:
  enum class Of : std::uint8_t { rates, everything };

  Means(Environment& environment, const Equations& equations);

  /// `values` has a plane for each species. It does nothing in a case without means, and is otherwise
  /// collective.
  void take(const Planes& values, Of which = Of::rates);

private:
  /// Those that can be worked out together, since none is inside another.
  struct Batch {
    std::size_t first = 0;
    std::size_t count = 0;
    CellProgram program;
  };

  Environment& environment_;
  const Equations& equations_;
  std::vector<Batch> batches_;
  Planes row_;
};

} // namespace epifront
