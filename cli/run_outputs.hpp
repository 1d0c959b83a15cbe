// The files that a run adds to at each output time.
#pragma once

#include "cli/case_run.hpp"
#include "postprocess/vtk_frames.hpp"

namespace epifront {

/// Every function is collective, and throws RunError where the disk fails.
class RunOutputs {
public:
  /// The folder must be prepared.
  RunOutputs(const Case& problem, const Domain& domain, std::filesystem::path folder);

  void write(CaseRun& run);
  /// The maps, and with a georeferenced mesh their GeoTIFFs and that of the final state.
  void write_maps(CaseRun& run) const;

private:
  const Case& problem_;
  const Domain& domain_;
  std::filesystem::path folder_;
  std::optional<VtkFrames> frames_;
};

} // namespace epifront
