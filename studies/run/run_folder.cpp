#include "studies/run/run_folder.hpp"

#include "inputs/case_difference.hpp"
#include "inputs/case_reader.hpp"
#include "text/json.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

namespace fs = std::filesystem;

/// A checkpoint without it comes from a run that was resampled as in the release of format 1.
constexpr const char* exact_resampling_mark = "exact_resampling";

void move_file(const fs::path& from, const fs::path& to) {
  std::error_code error;
  if (fs::rename(from, to, error); error) throw write_error(to, error.value());
}

} // namespace

bool was_resampled_as_formerly(const Case& problem, const fs::path& folder, const Ranks& ranks) {
  const auto is_new = [](const RasterData& data) { return data.features || data.timetable; };
  if ((problem.rasters.empty() && !problem.mesh_raster) || std::ranges::any_of(problem.rasters, is_new))
    return false;
  for (const char* name : checkpoint_names) {
    try {
      if (!ranks.from_root([&] { return is_present(folder / name) ? name : ""; }).empty())
        return !read_checkpoint_header(folder / name, ranks).numbers.contains(exact_resampling_mark);
    } catch (const Error&) { // The run itself reports it, or goes on from the one before.
      continue;
    }
  }
  return false;
}

RunFolder::RunFolder(const RunOptions& options, const Output& output, const Landscape& landscape,
                     CaseRun& run, Listener& listener)
    : problem_(run.problem()), landscape_(landscape),
      ranks_(landscape.domain.ranks()), audience_{ranks_, listener}, run_(run), path_(output.folder),
      record_(record_with_rtol(problem_, run.calibration().settings.rtol)) {
  forget_written_files();
  ranks_.on_root([&] { folder_ = std::make_unique<OutputFolder>(path_); });
  if (folder_)
    if (const auto& warning = folder_->warning()) audience_.notify(*warning);
  require_all_ranks_to_see_it();
  const std::optional<std::vector<double>> written = resumes(output) ? resume() : std::nullopt;
  bool is_complete = false;
  ranks_.on_root([&] {
    if (written)
      std::ignore =
          recorded_case(path_); // The report needs it, so a job that cannot read it should not begin.
    else if (resumes(output))
      is_complete = !start_unless_ended(options);
    else
      folder_->start(earlier_results_in(output), record_);
  });
  if (ranks_.any(is_complete)) return;
  outputs_ = std::make_unique<RunOutputs>(problem_, landscape.domain, path_,
                                          written.value_or(std::vector<double>()), listener);
  // Nothing is removed until every file that the run goes on with has been read.
  if (written) ranks_.on_root([&] { folder_->cut_back(written->size(), record_); });
}

void RunFolder::require_all_ranks_to_see_it() const {
  ranks_.together([&] {
    if (!ranks_.is_root() && !keep_trying([&] { return is_present(path_ / lock_name); }))
      throw RunError(
          fmt::format("rank {} cannot see {}. No result was removed. Every rank must reach the output "
                      "folder by this path: mount it on that node, or choose a shared one with -o",
                      ranks_.rank(), path_.string()));
  });
}

bool RunFolder::start_unless_ended(const RunOptions& options) {
  const std::optional<std::string> earlier = recorded_case(path_);
  if (holds_a_fit(path_))
    throw InputError(path_.string() + " holds a fit, not a run; choose another folder with -o");
  if (holds_a_search(path_))
    throw InputError(path_.string() +
                     " holds a search for controls, not a run; choose another folder with -o");
  if (earlier) refuse_changes(*earlier);
  if (earlier && (is_present(path_ / "sweep.json") || is_present(path_ / "branch.csv")))
    throw InputError(fmt::format(
        "{} holds a sweep or a bifurcation, not a run; choose another folder with -o", path_.string()));
  // A run that was killed, or that failed, before its first checkpoint has nothing that starting again would
  // not give back. One that ended well has, or has lost a checkpoint that it wrote.
  const Json summary = parse_or_discard(read_if_present(path_ / "summary.json").value_or("{}"));
  const auto says = [&](const char* key, const Json& value) {
    return summary.contains(key) && summary[key] == value;
  };
  if (earlier && says("status", "completed") && says("t", problem_.end.value_or(NAN)) && !options.verifies)
    return false;
  if (earlier && (says("status", "completed") || says("status", "stopped")))
    throw RunError(
        fmt::format("{} holds the results of a run, but no checkpoint to go on from. No result was removed. "
                    "Put the checkpoint back, start again with --overwrite, or choose another folder with -o",
                    path_.string()));
  if (earlier) audience_.notify("note: there is no checkpoint, so the run starts again from the beginning");
  const bool was_begun = earlier || is_present(partial_path(path_ / "case.yaml"));
  folder_->start(was_begun ? EarlierResults::removed : EarlierResults::refused, record_);
  return true;
}

void RunFolder::refuse_changes(const std::string& earlier_case) const {
  if (const auto difference = case_difference(earlier_case, record_))
    throw InputError(
        fmt::format("cannot resume the run in {}: {}. Undo that, or start again with --overwrite",
                    path_.string(), *difference));
}

/// For the mask and each raster, then for each series up to time t: a weighted sum, and that of the
/// magnitudes.
std::vector<double> RunFolder::data_fingerprints(double t) const {
  const Domain& domain = landscape_.domain;
  std::vector<double> sums(2 * (1 + landscape_.rasters.size()));
  const auto add = [&](std::size_t k, double term) {
    sums[2 * k] += term;
    sums[2 * k + 1] += std::abs(term);
  };
  const auto& [x, y] = domain.grid().axes;
  for (int j = 0; (problem_.mesh_raster || problem_.mesh_features || sums.size() > 2) && j < domain.rows();
       ++j) {
    for (int i = 0; i < domain.columns(); ++i) {
      if (!domain.is_active(i, j)) continue;
      const double own = fingerprint_weight(domain.global_number(i, j));
      add(0, own * (std::abs(x.low) + std::abs(y.low) + x.spacing() + y.spacing()));
      for (std::size_t k = 0; k < landscape_.rasters.size(); ++k)
        add(1 + k, own * landscape_.rasters[k].row(0, j)[i]);
    }
  }
  ranks_.sum(sums);
  std::vector<Series> all_series = problem_.series;
  for (const DatedRaster& raster : landscape_.dated)
    for (Series::Row& row : all_series[raster.timetable].rows)
      row.value = raster.fingerprints[static_cast<std::size_t>(row.value)];
  for (const Series& series : all_series) {
    sums.resize(sums.size() + 2);
    add(sums.size() / 2 - 1, series.value(t));
    for (const Series::Row& row : series.rows)
      if (series.repeats || row.t <= t) add(sums.size() / 2 - 1, fingerprint_weight(row.t) * row.value);
  }
  return sums;
}

void RunFolder::check_data(const CheckpointHeader& header) const {
  std::vector<std::string> names{"the mesh's raster or mask"};
  for (const RasterData& raster : problem_.rasters)
    names.push_back("data." + raster.name);
  for (const Series& series : problem_.series)
    names.push_back("data." + series.name);
  const std::vector<double>& earlier = header.numbers.at("data");
  const std::vector<double> now = data_fingerprints(header.numbers.at("t").at(0));
  constexpr double resampling_round_off = 1e-10; // It rounds differently on other ranks.
  const auto refusal = [&](const std::string& name) {
    return InputError(fmt::format("cannot resume the run in {}: the values of {} have changed. Undo that, or "
                                  "start again with --overwrite",
                                  path_.string(), name));
  };
  for (std::size_t k = 0; k < names.size(); ++k)
    if (2 * k >= earlier.size() ||
        !(std::abs(now[2 * k] - earlier[2 * k]) <= resampling_round_off * now[2 * k + 1]))
      throw refusal(names[k]);
  const auto are_alike = [](double first, double second) {
    return std::abs(first - second) <= resampling_round_off * first;
  };
  if (!problem_.output.regions.empty() &&
      !std::ranges::equal(run_.regions().fingerprints(), header.numbers.at("regions"), are_alike))
    throw refusal("the features in output.regions");
}

bool RunFolder::has_checkpoint(const char* name) const {
  bool is_found = false;
  // A wrong "no" would start the run again over its frames, so both the file and its folder are asked.
  ranks_.on_root([&] {
    is_found = is_present(path_ / name) || std::ranges::count(list_folder(path_), path_ / name) > 0;
  });
  return ranks_.any(is_found);
}

std::vector<double> RunFolder::restore_from(const fs::path& path) {
  const CheckpointHeader header = read_checkpoint_header(path, ranks_);
  refuse_changes(header.case_record);
  check_data(header);
  const double t = header.numbers.at("t").at(0);
  if (problem_.end < t)
    throw InputError(problem_.time_where,
                     fmt::format("the run in {} is already at t = {}, past this end", path_.string(), t));
  read_checkpoint_arrays(path, landscape_.domain, run_.arrays_to_restore(header));
  run_.restore(header);
  steps_saved_ = run_.steps();
  audience_.notify(fmt::format("note: resuming from t = {:.6g}", t));
  if (problem_.resamples_as_formerly)
    audience_.notify(
        "note: an earlier release began this run, so its rasters stay as that one read them. To have them "
        "checked and resampled by exact areas, start again with --overwrite");
  return header.numbers.at("outputs");
}

std::optional<std::vector<double>> RunFolder::resume() {
  std::optional<fs::path> damaged;
  for (const char* name : checkpoint_names) {
    if (!has_checkpoint(name)) continue;
    try {
      std::vector<double> written = restore_from(path_ / name);
      // The next checkpoint must not push this one out in favour of the damaged one.
      if (damaged) ranks_.on_root([&] { move_file(*damaged, path_ / damaged_checkpoint_name); });
      return written;
    } catch (const Error& error) {
      if (error.exit_status() != exit_damaged) throw;
      audience_.notify(fmt::format("warning: {}", error.what()));
      damaged = path_ / name;
    }
  }
  if (damaged)
    throw RunError(
        fmt::format("{} has no sound checkpoint to go on from. No result was removed. Put a copy back if you "
                    "have one, start again with --overwrite, or choose another folder with -o",
                    path_.string()));
  return std::nullopt;
}

void RunFolder::close() {
  if (std::isfinite(problem_.checkpoint_seconds)) checkpoint(run_);
  outputs_->write_maps(run_);
}

void RunFolder::checkpoint(CaseRun& /*run*/) {
  if (run_.steps() == steps_saved_) return;
  CheckpointHeader header{record_,
                          {{"outputs", outputs_->times()}, {"data", data_fingerprints(run_.time())}}};
  if (!problem_.output.regions.empty()) header.numbers["regions"] = run_.regions().fingerprints();
  if (!problem_.resamples_as_formerly) header.numbers[exact_resampling_mark] = {1};
  const CheckpointArrays arrays = run_.save(header);
  const fs::path path = path_ / checkpoint_names[0];
  ranks_.together(settle_written_files);
  write_checkpoint(path, landscape_.domain, header, arrays);
  ranks_.on_root([&] {
    if (is_present(path)) move_file(path, path_ / checkpoint_names[1]);
    publish(path);
    settle_written_files();
  });
  steps_saved_ = run_.steps();
}

} // namespace epifront
