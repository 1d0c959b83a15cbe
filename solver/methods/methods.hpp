// The two ways to step. Each gives the TS its type and callbacks, and must outlive its use. Collective.
#pragma once

#include "solver/discretisation.hpp"

#include <petscts.h>

namespace epifront {

/// The name of the TS type that runs FactoredStep.
constexpr const char* factored_type = "factored";

std::unique_ptr<Method> make_factored_method(TS ts, Discretisation& problem);

/// Any of PETSc's own types, on the assembled sparse Jacobian.
std::unique_ptr<Method> make_assembled_method(TS ts, Discretisation& problem, const std::string& type);

} // namespace epifront
