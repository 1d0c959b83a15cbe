// How R0 of a landscape answers each parameter, in each cell. The product of the two eigenfunctions weighs a
// change in the infection's equations, and the adjoint of the disease-free state one in the healthy species'.
#pragma once

#include "studies/settings/medium.hpp"
#include "studies/settings/principal_mode.hpp"
#include "studies/settings/steady_state.hpp"

namespace epifront {

/// `mode` is that of 1/R0, and `births` each cell's F. Returns the indices. With `maps`, it adds those of
/// dR0/dp for each unit of area, for the parameters that act within cells. Collective.
Vector landscape_indices(const Medium& medium, SteadyState& steady, const PrincipalMode& mode,
                         const CellValues& births, std::vector<NamedMap>* maps);

/// Adds the map of dR0/dp for each unit of area, from each cell's share of it over `factor`, unless that is
/// 0.
void add_parameter_map(const std::string& parameter, CellValues shares, double factor, const Domain& domain,
                       std::vector<NamedMap>& maps);

/// The parameters of the movement and the sides, which belong to no one cell.
std::set<Symbol> parameters_between_cells(const Case& problem);
/// Those for which a difference quotient on a mesh means nothing: they move the mask, or an edge between
/// cells.
std::set<Symbol> parameters_behind_edges(const Case& problem);
/// Those that can change an analysis at all.
std::set<Symbol> parameters_that_matter(const Case& problem);

} // namespace epifront
