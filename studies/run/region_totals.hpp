// The integrals of a run's fields over the regions of its case.
#pragma once

#include "postprocess/frame.hpp"
#include "solver/simulation.hpp"

namespace epifront {

/// A cell counts for a region by the share of it that lies there. Where the data end inside a cell, as on a
/// coast, what it holds lies on that part alone. A set of features then shares out that part.
class RegionTotals {
public:
  /// The case and the landscape must outlive it.
  RegionTotals(const Case& problem, const Landscape& landscape);

  /// For each region of features, a weighted sum of its cells that also changes with its name. Collective.
  [[nodiscard]] std::vector<double> fingerprints() const;
  /// Of regions that lie outside the domain, and of counts that lie just outside a set of them. Collective.
  [[nodiscard]] std::vector<std::string> warnings(Simulation& simulation) const;

  // Both are collective, and throw InputError where an expression gives no share from 0 to 1.

  /// For each region, those of the frame's fields.
  [[nodiscard]] std::vector<double> totals(const Frame& frame, Simulation& simulation) const;
  /// Of each region's part of the domain.
  [[nodiscard]] std::vector<double> areas(Simulation& simulation) const;

private:
  /// Calls `use` with a region's number and each of its cells in the domain on this rank.
  void for_each_share(Simulation& simulation,
                      const std::function<void(std::size_t, const CellShare&)>& use) const;

  [[nodiscard]] std::optional<std::string> warning_of_counts_left_out(std::size_t first_of_set) const;

  const Case& problem_;
  const Landscape& landscape_;
  const std::vector<Region>& regions_;
  const Domain& domain_;
  std::vector<std::vector<CellShare>> shares_; ///< Of the regions that are features.
};

} // namespace epifront
