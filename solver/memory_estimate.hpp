// How much memory a run takes.
#pragma once

#include "inputs/case.hpp"

namespace epifront {

/// In bytes, summed over its ranks, without the program itself.
double memory_estimate(const Case& problem);

} // namespace epifront
