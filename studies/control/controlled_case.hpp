// A case in which the controls are species, so that an adjoint of the state alone gives their slopes.
//
// A control that varies in time is two species: its value, and its rate of change, which is constant from
// knot to knot. A parameter that events make depend on the state has its factor and its offset as species
// too.
#pragma once

#include "inputs/case.hpp"

namespace epifront {

struct ControlledCase {
  enum class Outputs : std::uint8_t { dropped, kept };

  /// `plain` has the section `control`. Throws InputError for what no adjoint can follow.
  ControlledCase(const Case& plain, std::span<const Tally> tallies, Outputs outputs);

  /// A control's places among the species.
  struct StandIn {
    std::size_t value = 0;
    std::optional<std::size_t> rate = {};
    /// Whether it is under a root, a logarithm or the like, whose slope at a bound may say nothing of the
    /// inside.
    bool may_be_singular = false;
  };

  Case problem;
  std::vector<StandIn> controls;
  /// For each tally, an expression whose integral at the end is its value.
  std::vector<Expr> totals;
  std::vector<std::size_t> factors; ///< The species that start at 1. All others that were added start at 0.
  /// The species that the future depends on, but for the controls.
  std::vector<std::size_t> remembered;
};

/// The terms of a tally that are no cost of the controls themselves. Such a cost uses a control, and has no
/// species or vanishes where all controls are 0.
Tally burden_part(const Tally& tally, const Case& plain);

} // namespace epifront
