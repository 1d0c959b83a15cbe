#include "postprocess/output_folder.hpp"

#include "postprocess/sweep_table.hpp"
#include "postprocess/vtk_frames.hpp"
#include "text/files.hpp"

#include <array>
#include <fmt/core.h>

namespace epifront {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view case_heading = "# Written by epifront";

std::vector<fs::path> earlier_results(const fs::path& folder) {
  std::vector<fs::path> found;
  std::error_code ignored;
  for (const char* name : {"summary.json", "series.csv", "front.csv", "probes.csv", "fields.pvd", "final.tif",
                           "arrival_time.tif", "R0.tif", "branch.csv", "bifurcation.json", "sweep.json",
                           "correlations.csv", "case.yaml"})
    for (const fs::path& path : {folder / name, partial_path(folder / name)})
      if (fs::exists(fs::symlink_status(path, ignored))) found.push_back(path);
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / "fields", ignored))
    if (frame_number(entry.path())) found.push_back(entry.path());
  for (const fs::path& place : {folder, folder / "points"})
    for (const fs::directory_entry& entry : fs::directory_iterator(place, ignored))
      if (is_sweep_part(entry.path())) found.push_back(entry.path());
  return found;
}

} // namespace

void prepare_output_folder(const fs::path& folder, bool overwrite, const std::string& case_record) {
  std::error_code error;
  if (folder.empty() || (fs::exists(folder, error) && !fs::is_directory(folder, error)))
    throw InputError(fmt::format("'{}' is not a folder; choose one with -o", folder.string()));
  const fs::path case_path = folder / "case.yaml";
  if (fs::is_regular_file(case_path, error) && !read_file(case_path).starts_with(case_heading))
    throw InputError(
        fmt::format("{} was not written by epifront and would be replaced; choose another folder with -o",
                    case_path.string()));
  const std::vector<fs::path> earlier = earlier_results(folder);
  if (!earlier.empty() && !overwrite)
    throw InputError(fmt::format(
        "{} holds earlier results; replace them with --overwrite, or choose another folder with -o",
        folder.string()));
  for (const fs::path& path : earlier)
    if (fs::remove(path, error); error) throw write_error(path, error.value());
  for (const fs::path& inner : {folder / "fields", folder / "points"})
    if (!earlier.empty() && fs::is_directory(fs::symlink_status(inner, error)))
      fs::remove(inner, error); // If it is empty.
  if (fs::create_directories(folder, error); error) throw write_error(folder, error.value());
  write_file(
      case_path,
      fmt::format("{}: the case with its model, overrides and defaults. Running it repeats the run.\n{}",
                  case_heading, case_record));
}

} // namespace epifront
