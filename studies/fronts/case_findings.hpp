// What `analyze` finds for a case: the model's findings, with the waves of the front that the case makes.
#pragma once

#include "analysis/findings.hpp"
#include "inputs/case.hpp"

namespace epifront {

/// `invader` is a species whose invasion of all the others is wanted too.
Findings analyse_case(const Case& problem, const std::vector<double>& wave_speeds,
                      std::optional<std::size_t> invader);

} // namespace epifront
