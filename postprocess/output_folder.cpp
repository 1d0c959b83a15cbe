#include "postprocess/output_folder.hpp"

#include "postprocess/sweep_table.hpp"
#include "postprocess/vtk_frames.hpp"
#include "text/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace epifront {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

constexpr std::string_view case_heading = "# Written by epifront";
constexpr const char* lock_name = ".lock";

void add_present(const fs::path& folder, std::initializer_list<const char*> names, Paths& found) {
  std::error_code ignored;
  for (const char* name : names)
    for (const fs::path& path : {folder / name, partial_path(folder / name)})
      if (fs::exists(fs::symlink_status(path, ignored))) found.push_back(path);
}

Paths written_after(const fs::path& folder, std::size_t frames) {
  Paths found;
  add_present(folder, {"summary.json", "report.html", "view.pvsm", "final.tif", "arrival_time.tif", "R0.tif"},
              found);
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / "fields", ignored))
    if (const auto frame = frame_number(entry.path()); frame && *frame >= frames)
      found.push_back(entry.path());
  return found;
}

/// The checkpoints come first and the case last, so that a kill while they are removed leaves nothing to
/// mistake.
Paths earlier_results(const fs::path& folder) {
  Paths found;
  add_present(folder, {checkpoint_names[1], checkpoint_names[0]}, found);
  std::ranges::copy(written_after(folder, 0), std::back_inserter(found));
  std::error_code ignored;
  for (const fs::path& place : {folder, folder / "points"})
    for (const fs::directory_entry& entry : fs::directory_iterator(place, ignored))
      if (is_sweep_part(entry.path())) found.push_back(entry.path());
  add_present(folder,
              {"series.csv", "front.csv", "probes.csv", "fields.pvd", "branch.csv", "bifurcation.json",
               "sweep.json", "correlations.csv", "case.yaml"},
              found);
  return found;
}

void remove_all(const Paths& paths) {
  std::error_code error;
  for (const fs::path& path : paths)
    if (fs::remove(path, error); error) throw write_error(path, error.value());
}

/// Returns the open file, or -1 if another process holds it.
int try_lock(const fs::path& path) {
  const int file = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) throw write_error(path.parent_path(), errno);
  struct stat held {};
  // Some cluster file systems have no locks at all. A holder that is leaving unlinks the file first.
  const bool is_locked = flock(file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
  if (is_locked && fstat(file, &held) == 0 && held.st_nlink > 0) return file;
  close(file);
  return -1;
}

} // namespace

OutputFolder::OutputFolder(fs::path path) : path_(std::move(path)) {
  std::error_code error;
  if (path_.empty() || (fs::exists(path_, error) && !fs::is_directory(path_, error)))
    throw InputError(fmt::format("'{}' is not a folder; choose one with -o", path_.string()));
  if (fs::create_directories(path_, error); error) throw write_error(path_, error.value());
  // The ranks of a job that was just killed take a moment to go.
  for (int attempt = 0; (lock_ = try_lock(path_ / lock_name)) < 0; ++attempt) {
    if (attempt == 10)
      throw InputError(fmt::format(
          "another job is writing to {}; wait for it, or choose another folder with -o", path_.string()));
    usleep(50'000);
  }
}

OutputFolder::~OutputFolder() {
  unlink((path_ / lock_name).c_str());
  close(lock_);
}

void OutputFolder::start(bool overwrite, const std::string& case_record) const {
  std::error_code error;
  if (fs::is_regular_file(path_ / "case.yaml", error) && !recorded_case(path_))
    throw InputError(
        fmt::format("{} was not written by epifront and would be replaced; choose another folder with -o",
                    (path_ / "case.yaml").string()));
  const Paths earlier = earlier_results(path_);
  if (!earlier.empty() && !overwrite)
    throw InputError(fmt::format("{} holds earlier results; replace them with --overwrite, continue a run or "
                                 "a sweep with --resume, or choose another folder with -o",
                                 path_.string()));
  remove_all(earlier);
  for (const fs::path& inner : {path_ / "fields", path_ / "points"})
    if (!earlier.empty() && fs::is_directory(fs::symlink_status(inner, error)))
      fs::remove(inner, error); // If it is empty.
  write_case(case_record);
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

std::optional<std::string> recorded_case(const fs::path& folder) {
  std::error_code ignored;
  const std::string text =
      fs::is_regular_file(folder / "case.yaml", ignored) ? read_file(folder / "case.yaml") : "";
  if (!text.starts_with(case_heading)) return std::nullopt;
  return text.substr(text.find('\n') + 1);
}

} // namespace epifront
