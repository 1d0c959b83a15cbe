// Whether a run can go on under another case.
#pragma once

#include <optional>
#include <string>

namespace epifront {

/// The first difference between two Case::record texts that changes the problem or the columns of its
/// outputs, in words. The end, the output times, the solver and the checkpoints may differ, and so may
/// labels, the places of files, and the spelling of numbers.
std::optional<std::string> case_difference(const std::string& earlier, const std::string& now);

} // namespace epifront
