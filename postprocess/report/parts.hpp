// The steps from an output folder to a page.
#pragma once

#include "text/json.hpp"

#include <filesystem>

namespace epifront::report {

/// Throws InputError where the file is missing or is no JSON.
Json read_json(const std::filesystem::path& path);

/// {names, columns} of a CSV file of ours, with numbers for the cells that are numbers, or null without the
/// file. `keeps` chooses rows by their index.
Json read_table(const std::filesystem::path& path, const std::function<bool(std::size_t)>& keeps = {});

/// The same for a table over time, thinned to about `values` numbers. Each column keeps its highest and
/// lowest.
Json read_series(const std::filesystem::path& path, std::size_t values);

/// Frames and maps, averaged over blocks of cells and stored in 16 bits, or null without frames.
/// Where not all fields fit, those named first are kept.
Json read_previews(const std::filesystem::path& folder, const std::vector<std::string>& names);

/// The answer in a sentence or two.
std::string headline(const Json& report);

std::string page(const Json& report);
/// How every page starts.
constexpr std::string_view page_start = "<!DOCTYPE html>\n<!-- Written by epifront -->\n";

} // namespace epifront::report
