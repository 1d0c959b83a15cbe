// `analyze` for any setting: the findings for uniform land, with those of the seasons and the landscape.
#pragma once

#include "epifront/options.hpp"
#include "epifront/results.hpp"
#include "inputs/case.hpp"
#include "studies/audience.hpp"

namespace epifront {

/// `uniform` is the report for uniform land. Collective; throws InputError or RunError.
Report with_setting(Report uniform, const Case& problem, std::optional<std::size_t> invader,
                    const std::optional<Output>& output, const Audience& audience);

} // namespace epifront
