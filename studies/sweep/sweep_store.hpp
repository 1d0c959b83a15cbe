// Where a sweep keeps its rows as they are finished: in its folder, or in memory.
#pragma once

#include "inputs/case.hpp"
#include "postprocess/sweep_table.hpp"
#include "studies/audience.hpp"
#include "studies/sweep/sweep_plan.hpp"

namespace epifront {

class SweepStore {
public:
  SweepStore() = default;
  SweepStore(const SweepStore&) = delete;
  SweepStore& operator=(const SweepStore&) = delete;
  virtual ~SweepStore() = default;

  /// The points that have no row yet, or a failed one.
  [[nodiscard]] virtual const std::vector<std::size_t>& pending() const = 0;
  /// Throws RunError on this rank alone.
  virtual void add(std::size_t point, const SweepRow& row) = 0;
  /// Saves the rows so far at once, and removes this point's checkpoint. Throws likewise.
  virtual void secure(std::size_t /*point*/) {}
  /// All ranks' rows in the order of the points, on rank 0. Collective.
  virtual std::vector<SweepRow> finish() = 0;
};

/// `results` name the numbers of a row. Collective; throws InputError where the folder holds other results.
std::unique_ptr<SweepStore> open_sweep_store(const SweepOptions& options, const SweepPlan& plan,
                                             const Case& problem, const std::vector<std::string>& results,
                                             const Audience& audience);

} // namespace epifront
