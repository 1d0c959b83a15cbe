// The run of one point of a sweep, on one rank: its history, and the checkpoint from which any rank may go
// on.
#pragma once

#include "solver/point/point_history.hpp"
#include "studies/run/run_loop.hpp"

namespace epifront {

/// A checkpoint could not be read or written. That stops the sweep, where other errors fail one point.
struct PointCheckpointError : RunError {
  explicit PointCheckpointError(const Error& cause)
      : RunError(Details{.message = cause.what(), .cause = cause.cause()}) {}
};

/// Its functions throw PointCheckpointError, on this rank alone.
class PointRun : public RunObserver {
public:
  /// Takes `run` from its start to the checkpoint at `path`, if there is a sound one. A sweep without a
  /// folder gives no path.
  PointRun(CaseRun& run, std::optional<std::filesystem::path> path, Listener& listener);

  [[nodiscard]] const PointHistory& history() const { return history_; }

  void after_step(CaseRun& run) override;
  void at_output(CaseRun& run) override;
  /// Does nothing unless the run has taken a step since the last one.
  void checkpoint(CaseRun& run) override;

private:
  void restore(CaseRun& run, const std::filesystem::path& path, Listener& listener);

  std::optional<std::filesystem::path> path_;
  PointHistory history_;
  std::int64_t steps_saved_ = 0;
};

/// Throws RunError if a checkpoint in a sweep's folder cannot be opened, so that the sweep stops before it
/// changes anything. For one rank to call.
void require_readable_checkpoints(const std::filesystem::path& folder);

} // namespace epifront
