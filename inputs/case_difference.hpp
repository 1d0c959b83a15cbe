// Whether a run can go on under another case.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace epifront {

/// A fit also needs the same section `fit`, solver, end and output times. A search for controls
/// needs the same section `control`, solver and end.
enum class Sameness : std::uint8_t { for_a_run, for_a_fit, for_a_search };

/// The first difference between two Case::record texts that changes the problem or the columns of its
/// outputs, in words. The end, the output times, the solver and the checkpoints may differ, and so may
/// labels, the places of files, and the spelling of numbers.
std::optional<std::string> case_difference(const std::string& earlier, const std::string& now,
                                           Sameness sameness = Sameness::for_a_run);

} // namespace epifront
