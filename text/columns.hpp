// Tables for a terminal.
#pragma once

#include <string>
#include <vector>

namespace epifront {

using TextRows = std::vector<std::vector<std::string>>;

/// The rows with their columns lined up, each indented and ended by a newline.
std::string in_columns(const TextRows& rows);

} // namespace epifront
