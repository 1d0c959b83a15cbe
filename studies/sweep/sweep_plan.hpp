// The points of a sweep, from --vary, --samples and --seed.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "epifront/options.hpp"
#include "models/model.hpp"

namespace epifront {

struct SweepPlan {
  /// Throws InputError.
  SweepPlan(const SweepOptions& options, const Model& model);

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(points.rows()); }
  [[nodiscard]] std::vector<double> values(std::size_t point) const {
    return {points.row(point).begin(), points.row(point).end()};
  }

  std::vector<std::string> names;
  /// The parameter behind each name, if all the names are parameters. Others are dotted keys of the case.
  std::optional<Indices> parameters;
  std::vector<std::size_t> counts; ///< The values of each name in a grid.
  Matrix points;                   ///< A row each. In a grid the last name changes fastest.
};

} // namespace epifront
