// Help for a mistyped name.
#pragma once

#include <string>
#include <vector>

namespace epifront {

/// "; did you mean 'x'?" for the nearest of `valid`, followed by the whole list where none is close.
std::string suggestion(const std::string& name, const std::vector<std::string>& valid);

std::string joined(const std::vector<std::string>& words, const std::string& separator = ", ");

} // namespace epifront
