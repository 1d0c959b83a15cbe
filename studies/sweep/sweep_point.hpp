// What a sweep works out at one point, on one rank.
#pragma once

#include "solver/point/ensemble.hpp"
#include "studies/loaded_parts.hpp"
#include "studies/run/site.hpp"
#include "studies/sweep/point_analysis.hpp"
#include "studies/sweep/sweep_plan.hpp"

namespace epifront {

class PointWork {
public:
  /// `base` is the case without the varied values. All must outlive it. Throws InputError where a varied key
  /// of the case is refused at both ends, and so is likely misspelt.
  PointWork(const SweepOptions& options, const SweepPlan& plan, const LoadedCase::Parts& base,
            Listener& listener);

  /// The names of a row's numbers.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }

  /// Bad values and failed runs come back as a marked row. Only the disk throws an Error.
  /// When it is time to stop there is no row, and a point in progress leaves a checkpoint.
  /// The point is the first of `upcoming`, and this rank will be asked for the others next.
  std::optional<SweepRow> operator()(std::span<const std::size_t> upcoming);

  /// Whether the last row took a run of its own, which is worth saving at once.
  [[nodiscard]] bool was_slow() const { return was_slow_; }

  /// Whether this rank stopped in a point, and its checkpoint is further on than it was.
  [[nodiscard]] bool has_advanced_a_point() const { return has_advanced_a_point_; }

private:
  [[nodiscard]] Case case_at(std::size_t point) const;
  [[nodiscard]] Case first_or_last_case() const;
  [[nodiscard]] std::vector<std::string> columns_of(const Case& problem) const;
  const Landscape& landscape_for(const Case& problem);
  /// Returns the means at each output time, end to end, or nothing when it is time to stop.
  std::optional<std::vector<double>> simulate(const Case& problem, std::size_t point, SweepRow& row);
  /// Nothing where the point needs a run of its own.
  std::optional<PointHistory> from_ensemble(std::span<const std::size_t> upcoming);

  const SweepOptions& options_;
  const SweepPlan& plan_;
  const LoadedCase::Parts& base_;
  Listener& listener_;
  bool has_advanced_a_point_ = false;
  std::vector<std::string> columns_;
  /// Where only parameters vary, one compiled model and one site serve every point.
  std::unique_ptr<UniformAnalysis> uniform_;
  std::unique_ptr<Site> site_;
  std::unique_ptr<Ensemble> ensemble_;
  std::map<std::size_t, std::optional<PointHistory>> run_ahead_; ///< By point.
  bool was_slow_ = false;
};

} // namespace epifront
