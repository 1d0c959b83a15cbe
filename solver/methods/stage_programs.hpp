// What each stage of the factored step does within a cell.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

/// For each stage, (I/tau - J)^-1 (right side), with an output for each of the n species. The one scalar is
/// the step. Array i n + s is k_i of species s, and for i = the stage itself it is what movement adds to that
/// species' rate.
std::vector<CellProgram> stage_programs(Discretisation& problem);

} // namespace epifront
