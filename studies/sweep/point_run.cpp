#include "studies/sweep/point_run.hpp"

#include "postprocess/sweep_table.hpp"

#include <fmt/format.h>

namespace epifront {

PointRun::PointRun(CaseRun& run, std::optional<std::filesystem::path> path, Listener& listener)
    : path_(std::move(path)) {
  history_.peaks = history_.latest = means(run.domain(), run.frame().fields);
  history_.peak_times.assign(history_.peaks.size(), run.time());
  if (path_) restore(run, *path_, listener);
}

void PointRun::after_step(CaseRun& run) {
  history_.latest = means(run.domain(), run.frame().fields);
  for (std::size_t k = 0; k < history_.latest.size(); ++k) {
    if (history_.latest[k] > history_.peaks[k]) {
      history_.peaks[k] = history_.latest[k];
      history_.peak_times[k] = run.time();
    }
  }
}

void PointRun::at_output(CaseRun& /*run*/) {
  history_.series.insert(history_.series.end(), history_.latest.begin(), history_.latest.end());
}

void PointRun::restore(CaseRun& run, const std::filesystem::path& path, Listener& listener) {
  try {
    if (!is_present(path)) return;
    const CheckpointHeader header = read_checkpoint_header(path, run.domain().ranks());
    if (header.case_record != run.problem().record || !header.numbers.contains("point_series"))
      throw RunError(
          fmt::format("{} belongs to another case; remove it to start that point again", path.string()));
    read_checkpoint_arrays(path, run.domain(), run.arrays_to_restore(header));
    run.restore(header);
    steps_saved_ = run.steps();
    listener.notice(fmt::format("note: resuming {} from t = {:.6g}", path.string(), run.time()));
    history_ = {.latest = header.numbers.at("point_latest"),
                .peaks = header.numbers.at("point_peaks"),
                .peak_times = header.numbers.at("point_peak_times"),
                .series = header.numbers.at("point_series")};
  } catch (const Error& error) {
    if (error.exit_status() != exit_damaged) throw PointCheckpointError(error);
    listener.notice(fmt::format("warning: {}; starting that point again", error.what()));
  }
}

void PointRun::checkpoint(CaseRun& run) {
  if (!path_ || run.steps() == steps_saved_) return;
  const std::filesystem::path path = *path_;
  CheckpointHeader header{run.problem().record,
                          {{"point_latest", history_.latest},
                           {"point_peaks", history_.peaks},
                           {"point_peak_times", history_.peak_times},
                           {"point_series", history_.series}}};
  const CheckpointArrays arrays = run.save(header);
  try {
    std::error_code reported_below;
    std::filesystem::create_directories(path.parent_path(), reported_below);
    note_written(path.parent_path());
    write_checkpoint(path, run.domain(), header, arrays);
    publish(path);
    settle_written_files();
  } catch (const Error& error) {
    throw PointCheckpointError(error);
  }
  steps_saved_ = run.steps();
}

void require_readable_checkpoints(const std::filesystem::path& folder) {
  for (const auto& [point, path] : point_checkpoints(folder)) {
    try {
      if (is_present(path)) read_checkpoint_header(path, Ranks::self());
    } catch (const Error& error) {
      if (error.exit_status() != exit_damaged) throw PointCheckpointError(error);
    }
  }
}

} // namespace epifront
