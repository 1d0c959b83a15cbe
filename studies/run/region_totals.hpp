// The integrals of a run's fields over the regions of its case.
#pragma once

#include "postprocess/frame.hpp"
#include "solver/simulation.hpp"

namespace epifront {

/// A cell counts for a region by the share of it that lies there.
class RegionTotals {
public:
  /// The regions and the domain must outlive it.
  RegionTotals(const std::vector<Region>& regions, const Domain& domain);

  // Both are collective, and throw InputError where an expression gives no share from 0 to 1.

  /// For each region, those of the frame's fields.
  [[nodiscard]] std::vector<double> totals(const Frame& frame, Simulation& simulation) const;
  /// Of each region's part of the domain.
  [[nodiscard]] std::vector<double> areas(Simulation& simulation) const;

private:
  /// Calls `use` with a region's number and each of its cells in the domain on this rank.
  void for_each_share(Simulation& simulation,
                      const std::function<void(std::size_t, const CellShare&)>& use) const;

  const std::vector<Region>& regions_;
  const Domain& domain_;
  std::vector<std::vector<CellShare>> shares_; ///< Of the regions that are features.
};

} // namespace epifront
