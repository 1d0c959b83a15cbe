#include "postprocess/output_folder.hpp"

#include "postprocess/sweep_table.hpp"
#include "postprocess/vtk_frames.hpp"
#include "text/files.hpp"

#include <algorithm>
#include <climits>
#include <fmt/format.h>

namespace epifront {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

constexpr std::string_view case_heading = "# Written by epifront";

void add_present(const fs::path& folder, const std::vector<const char*>& names, Paths& found) {
  const Paths present = list_folder(folder);
  for (const char* name : names)
    for (const fs::path& path : {folder / name, partial_path(folder / name)})
      if (std::ranges::count(present, path) > 0) found.push_back(path);
}

const std::vector<const char*> fit_file_names{"residuals.csv", "curves.csv", "samples.csv", "fitted.yaml",
                                              "fit.json"};

/// control.json comes first, since it says that the others are whole.
Paths results_of_a_search(const fs::path& folder) {
  Paths found;
  add_present(folder,
              {"control.json", "optimal.yaml", "controls.csv", "strategies.csv", "with_control.csv",
               "without_control.csv"},
              found);
  std::ranges::copy_if(list_folder(folder), std::back_inserter(found), [](const fs::path& path) {
    return path.filename().string().starts_with(control_raster_prefix) && path.extension() == ".tif";
  });
  return found;
}

void refuse_to_replace(const Paths& found) {
  if (!found.empty())
    throw InputError(found[0].string() +
                     " was not written by epifront and would be replaced; choose another folder with -o");
}

Paths written_after(const fs::path& folder, std::size_t frames) {
  Paths found;
  add_present(
      folder,
      {"summary.json", "report.html", "view.pvsm", "final.tif", "arrival_time.tif", "R0.tif", "speed.tif"},
      found);
  for (const fs::path& path : list_folder(folder / "fields"))
    if (const auto frame = frame_number(path); frame && *frame >= frames) found.push_back(path);
  return found;
}

/// The checkpoints come first and the case last, so that a kill while they are removed leaves nothing to
/// mistake.
Paths earlier_results(const fs::path& folder) {
  Paths found;
  add_present(folder, {damaged_checkpoint_name, checkpoint_names[1], checkpoint_names[0]}, found);
  std::ranges::copy(written_after(folder, 0), std::back_inserter(found));
  for (const fs::path& place : {folder, folder / "points"})
    std::ranges::copy_if(list_folder(place), std::back_inserter(found), is_sweep_part);
  std::ranges::copy_if(list_folder(folder), std::back_inserter(found), is_fit_journal);
  if (holds_a_fit(folder)) add_present(folder, fit_file_names, found);
  if (holds_a_search(folder)) std::ranges::copy(results_of_a_search(folder), std::back_inserter(found));
  add_present(folder,
              {"series.csv", "front.csv", "probes.csv", "regions.csv", "fields.pvd", "branch.csv",
               "bifurcation.json", "sweep.json", "correlations.csv", "analysis.json", "disease_free.csv",
               "maps.tif", "profile.csv", "wave.json", search_state_name, "case.yaml"},
              found);
  return found;
}

void remove_all(const Paths& paths) {
  std::error_code error;
  for (const fs::path& path : paths)
    if (fs::remove(path, error); error) throw write_error(path, error.value());
}

/// Some libraries make a path absolute before they open it.
void refuse_long_path(const fs::path& path) {
  constexpr std::size_t longest_name_inside = 64;
  std::error_code unknown;
  const std::size_t length = fs::absolute(path, unknown).native().size();
  const bool has_long_part =
      std::ranges::any_of(path, [](const fs::path& part) { return part.native().size() > NAME_MAX; });
  if (has_long_part || length + longest_name_inside >= PATH_MAX)
    throw InputError(fmt::format("the output folder's path is too long: it may have {} bytes in full, and "
                                 "each part {}; choose another with -o",
                                 PATH_MAX - longest_name_inside - 1, NAME_MAX));
}

/// Returns the path.
const fs::path& make_folder(const fs::path& path) {
  refuse_long_path(path);
  std::error_code error;
  if (path.empty() || (fs::exists(path, error) && !fs::is_directory(path, error) && !error))
    throw InputError(fmt::format("'{}' is not a folder; choose one with -o", path.string()));
  for (fs::path new_one = path; new_one.has_relative_path() && !is_present(new_one);
       new_one = new_one.parent_path())
    note_written(new_one);
  if (fs::create_directories(path, error); error) throw write_error(path, error.value());
  return path;
}

} // namespace

OutputFolder::OutputFolder(fs::path path) : path_(std::move(path)), lock_(make_folder(path_)) {}

void OutputFolder::start(EarlierResults earlier_ones, const std::string& case_record) const {
  std::error_code error;
  if (is_present(path_ / "case.yaml") && !recorded_case(path_))
    throw InputError(
        fmt::format("{} was not written by epifront and would be replaced; choose another folder with -o",
                    (path_ / "case.yaml").string()));
  const Paths earlier = earlier_results(path_);
  if (!earlier.empty() && earlier_ones == EarlierResults::refused)
    throw InputError(fmt::format("{} holds earlier results; replace them with --overwrite, continue a run, a "
                                 "fit, a search or a sweep with --resume, or choose another folder with -o",
                                 path_.string()));
  for (const fs::path& path : holds_a_search(path_) ? results_of_a_search(path_) : Paths())
    if (case_record.find(fs::weakly_canonical(fs::absolute(path, error), error).string()) !=
        std::string::npos)
      throw InputError(fmt::format(
          "the case reads {}, which this would remove; choose another folder with -o", path.string()));
  remove_all(earlier);
  for (const fs::path& inner : {path_ / "fields", path_ / "points"})
    if (!earlier.empty() && fs::is_directory(fs::symlink_status(inner, error)))
      fs::remove(inner, error); // If it is empty.
  write_case(case_record);
  // After a loss of power, no checkpoint of the earlier results may come back beside new frames.
  if (!earlier.empty()) settle_written_files();
}

void OutputFolder::require_room_for_a_fit() const {
  Paths found;
  if (!holds_a_fit(path_)) add_present(path_, fit_file_names, found);
  refuse_to_replace(found);
}

void OutputFolder::require_room_for_a_search() const {
  if (!holds_a_search(path_)) refuse_to_replace(results_of_a_search(path_));
}

void OutputFolder::remove_results_of_a_search() const {
  remove_all(results_of_a_search(path_));
  remove_all(written_after(path_, 0));
}

bool OutputFolder::holds_only_its_case() const {
  return earlier_results(path_) == Paths{path_ / "case.yaml"};
}

void OutputFolder::cut_back(std::size_t frames, const std::string& case_record) const {
  remove_all(written_after(path_, frames));
  write_case(case_record);
}

void OutputFolder::write_case(const std::string& case_record) const {
  write_file(
      path_ / "case.yaml",
      fmt::format("{}: the case with its model, overrides and defaults. Running it repeats the run.\n{}",
                  case_heading, case_record));
}

/// Users keep their own data under such names as a fit's, so those count as results only beside a journal or
/// a fit's case.
bool holds_a_fit(const fs::path& folder) {
  return std::ranges::any_of(list_folder(folder), is_fit_journal) ||
         (is_present(folder / "fit.json") && recorded_case(folder));
}

bool holds_a_search(const fs::path& folder) {
  return is_present(folder / search_state_name) ||
         (is_present(folder / "control.json") && is_present(folder / "optimal.yaml") &&
          recorded_case(folder));
}

bool is_fit_journal(const fs::path& path) {
  return path.filename().string().starts_with(fit_journal_prefix);
}

std::optional<std::string> recorded_case(const fs::path& folder) {
  const std::string text = read_if_present(folder / "case.yaml").value_or("");
  if (!text.starts_with(case_heading)) return std::nullopt;
  return text.substr(text.find('\n') + 1);
}

} // namespace epifront
