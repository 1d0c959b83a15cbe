// Tells the seeds of an initial state from the land that lies ahead of them.
#pragma once

#include "analysis/invasions.hpp"

namespace epifront {

/// An initial state, as seen at some places.
struct Survey {
  std::vector<Vector> places; ///< In order along lines. There must be one at least.
  Vector peaks;               ///< Of each species.
  Indices introduced;         ///< The species that start unevenly, or that a boundary or an event brings in.
  std::optional<std::size_t> followed = {};
  std::optional<double> level = {};
};

/// The introduced species of which a place has no more than a trace.
Indices lacking_at(const Survey& survey, const Vector& place);

struct LandChoice {
  std::size_t place = 0; ///< In the survey.
  Outset outset;
};

/// The land ahead lacks some introduced species, which are then the seeds. Where rivals each lack the other,
/// it is the land that can be invaded. Where no land lacks a seed, the front may join two stable states.
/// Otherwise the seeds are the followed species or the infection, or in a model without one all species.
LandChoice choose_land(const Invasions& invasions, const Survey& survey);

} // namespace epifront
