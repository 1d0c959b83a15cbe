// A run's hold on its output folder: starting, checkpoints and resuming. Collective throughout.
#pragma once

#include "studies/folders.hpp"
#include "studies/run/run_loop.hpp"
#include "studies/run/run_outputs.hpp"

namespace epifront {

/// Whether the folder's checkpoint needs Case::resamples_as_formerly. Collective.
bool was_resampled_as_formerly(const Case& problem, const std::filesystem::path& folder, const Ranks& ranks);

class RunFolder : public RunObserver {
public:
  /// With --resume it takes `run` and the files back to the newest checkpoint that is sound, if there is one.
  /// Throws InputError, before it changes any file, where the folder holds other results. Throws RunError, as
  /// early, where it holds results but no checkpoint that can be read.
  RunFolder(const RunOptions& options, const Output& output, const Landscape& landscape, CaseRun& run,
            Listener& listener);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Whether --resume found this run complete, with no checkpoint to read. It can then observe nothing.
  [[nodiscard]] bool has_nothing_to_do() const { return outputs_ == nullptr; }

  void at_output(CaseRun& run) override { outputs_->write(run); }
  /// Does nothing if the run has not moved since the last one. The one before it is kept.
  /// All that it counts on is on disk before it gets its name.
  void checkpoint(CaseRun& run) override;
  /// Writes what belongs to the end of the run.
  void close();

private:
  /// Returns the output times up to the checkpoint.
  std::optional<std::vector<double>> resume();
  void require_all_ranks_to_see_it() const;
  [[nodiscard]] bool has_checkpoint(const char* name) const;
  /// Returns the output times up to it.
  std::vector<double> restore_from(const std::filesystem::path& path);
  /// On rank 0, for --resume with no checkpoint. Returns false, and starts nothing, if the run is complete.
  bool start_unless_ended(const RunOptions& options);
  void refuse_changes(const std::string& earlier_case) const;
  [[nodiscard]] std::vector<double> data_fingerprints(double t) const;
  void check_data(const CheckpointHeader& header) const;

  const Case& problem_;
  const Landscape& landscape_;
  const Ranks& ranks_;
  Audience audience_;
  CaseRun& run_;
  std::filesystem::path path_;
  std::string record_;
  std::unique_ptr<OutputFolder> folder_; ///< On rank 0.
  std::unique_ptr<RunOutputs> outputs_;
  std::int64_t steps_saved_ = -1;
};

} // namespace epifront
