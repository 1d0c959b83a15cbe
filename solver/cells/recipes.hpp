// Programs that are costly to derive, compiled once for each form of the equations; see models/form.hpp.
//
// A run, its pilots and its reruns with other parameters then share one compilation. The process remembers
// the last few forms.
#pragma once

#include "solver/cells/cell_program.hpp"

namespace epifront {

using ExprLists = std::vector<std::vector<Expr>>;

/// Gives the outputs of each of some programs. It sees symbols in place of its ingredients' numbers, and is a
/// plain function so that it can depend on nothing else.
using Recipe = ExprLists (*)(const ExprLists& ingredients);

std::vector<CellProgram> programs_from(Recipe recipe, const ExprLists& ingredients,
                                       const Environment& environment);

/// How often this process has had to follow a recipe and compile the result.
std::int64_t recipes_compiled();

} // namespace epifront
