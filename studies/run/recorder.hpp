// Keeps in memory what a run would write to its folder.
#pragma once

#include "epifront/options.hpp"
#include "epifront/results.hpp"
#include "studies/run/run_loop.hpp"

namespace epifront {

class Recorder : public RunObserver {
public:
  /// `ranks` are all that share the case, with cells or not. Collective over them; throws InputError where
  /// the frames would not fit in memory.
  Recorder(const Case& problem, RunOptions::Keep keep, Ranks ranks);

  /// These two gather on rank 0.
  void at_output(CaseRun& run) override;
  void after_run(CaseRun& run);

  /// Moves what it has into the result, on every rank. Collective.
  void hand_over(RunResult& result);

private:
  void share_tables(RunResult& result);
  void share_frames(RunResult& result);

  const Case& problem_;
  RunOptions::Keep keep_;
  Ranks ranks_;
  std::vector<double> times_;
  std::vector<std::vector<double>> tables_; ///< Each has its rows end to end, without the times.
  std::vector<double> inside_;
  std::vector<MeshField> fields_;
  std::vector<MeshField> maps_;
};

} // namespace epifront
