// The files that a run adds to at each output time.
#pragma once

#include "postprocess/vtk_frames.hpp"
#include "studies/audience.hpp"
#include "studies/run/run_tables.hpp"

namespace epifront {

/// Every function is collective, and throws RunError where the disk fails.
class RunOutputs {
public:
  /// The tables are cut back to the output times that were `written` before.
  RunOutputs(const Case& problem, const Domain& domain, std::filesystem::path folder,
             std::vector<double> written, Listener& listener);

  [[nodiscard]] const std::vector<double>& times() const { return times_; }

  void write(CaseRun& run);
  /// The maps, and with a georeferenced mesh their GeoTIFFs and that of the final state.
  void write_maps(CaseRun& run) const;

private:
  void warn_of_lost_frames() const;
  void open_table(const TableHeading& table) const;

  const Case& problem_;
  const Domain& domain_;
  Audience audience_;
  std::vector<TableHeading> tables_;
  std::filesystem::path folder_;
  std::vector<double> times_;
  std::optional<VtkFrames> frames_;
};

} // namespace epifront
