// report.html: one file that opens offline, made from the files of output folders alone. For one rank to
// call.
#pragma once

#include <filesystem>
#include <vector>

namespace epifront {

/// For the run, bifurcation or sweep that the folder holds. Throws InputError if it holds none, or RunError.
void write_report(const std::filesystem::path& folder);

/// Several runs side by side, against the first.
void write_comparison(const std::vector<std::filesystem::path>& folders, const std::filesystem::path& file);

} // namespace epifront
