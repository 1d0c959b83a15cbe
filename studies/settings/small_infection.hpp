// A case's equations for an infection so small that it changes nothing else.
#pragma once

#include "analysis/index_sets.hpp"
#include "inputs/case.hpp"

namespace epifront {

/// Its expressions are in the healthy species, the parameters, the time and the place. Matrices go row by
/// row.
struct SmallInfection {
  /// `part` are the infected species that it has; the others stay at 0. Throws NoAnswer where infection
  /// arises from none.
  SmallInfection(const Case& problem, Indices part);

  Indices species;
  Indices healthy; ///< Without those that only count, which need never come to rest.
  std::vector<Expr> jacobian;
  std::vector<Expr> births; ///< The part of that which is new infections.
};

/// The case with the healthy species as they are without infection, and the infection linear, with its new
/// infections counted `birth_share` times. What sides and events add to the infection is left out.
Case linear_case(Case problem, const SmallInfection& infection, double birth_share);

/// The sets of infected species that all feed each other, in the case's equations or through its events.
std::vector<Indices> infection_parts(const Case& problem);
/// Those of them that feed a species, its own included.
std::vector<Indices> parts_feeding(const Case& problem, std::size_t species);

/// Whether a side or a repeating event brings infection in from outside.
bool imports_infection(const Case& problem);

/// With every infected species at 0.
std::vector<Expr> without_any_infection(const Model& model, std::span<const Expr> exprs);

} // namespace epifront
