// Pages made from output folders alone. Each is for one process to call, and needs no MPI.
#pragma once

#include <filesystem>
#include <vector>

namespace epifront {

/// Writes report.html again.
/// @param folder That of a run, a bifurcation, a wave, a sweep or a fit.
/// @throws InputError if it holds none of them, or RunError if the page cannot be written.
void rewrite_report(const std::filesystem::path& folder);

/// Writes one page that sets runs side by side.
/// @param folders Those of the runs. The others are compared with the first.
/// @param page The HTML file to write.
void compare_runs(const std::vector<std::filesystem::path>& folders, const std::filesystem::path& page);

} // namespace epifront
