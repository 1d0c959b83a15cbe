// A case's equations with the parameters' values put in, which is how the solver sees them.
#pragma once

#include "inputs/case.hpp"

namespace epifront {

struct Equations {
  explicit Equations(const Case& problem);

  [[nodiscard]] std::size_t size() const { return species.size(); }
  /// 0, 1, ... for every species.
  [[nodiscard]] std::vector<std::size_t> all() const;

  std::vector<Species> species; ///< The model's, then one for each cumulative total.
  std::vector<Sides> boundaries;
  std::vector<Expr> rates;
  std::vector<std::size_t> moving; ///< The species that diffuse, drift or cross a boundary on this grid.
  std::vector<std::size_t> infected;
};

/// Everything in the equations that can depend on time.
std::vector<Expr> all_expressions(const Equations& equations);

} // namespace epifront
