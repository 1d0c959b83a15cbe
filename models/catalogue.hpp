// The model files of catalogue/, which are built into the program as text.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace epifront {

/// The text of each model, by name.
const std::map<std::string, std::string_view>& catalogue();

} // namespace epifront
