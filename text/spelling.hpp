// Help for a mistyped name.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace epifront {

/// "; did you mean 'x'?" for the nearest of `valid`, followed by the whole list where none is close.
std::string suggestion(const std::string& name, const std::vector<std::string>& valid);

/// For matching names in users' files. Letter case, and spaces or hyphens for underscores, do not tell them
/// apart.
std::string folded_name(const std::string& name);

/// The place of a name among others: spelt the same, or else the same once folded.
std::optional<std::size_t> find_name(const std::vector<std::string>& names, const std::string& name);

std::string joined(const std::vector<std::string>& words, const std::string& separator = ", ");

} // namespace epifront
