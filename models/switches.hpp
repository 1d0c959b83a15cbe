// Comparisons of the state, such as I > 0.01, which make the rates jump.
//
// Where the rates on both sides lead back to such a switch, no ordinary solution exists. The state slides
// along it, with the mixture of the two rates that keeps it there (Filippov). So a switch that acts on its
// own cause is spread over a thin layer, across which the rates pass linearly from one side's to the other's.
// A state that is drawn into the layer finds Filippov's mixture by itself.
#pragma once

#include "models/expression.hpp"

namespace epifront {

/// How thick the layers are. A share is one of the sizes that are compared.
struct LayerThickness {
  /// For a switch that changes the rate of what it compares. The sliding state is off by up to this much.
  double direct_share = 0;
  /// Such a layer is also as thick as the jump in that rate makes up in this time. It is all that S > 0 has.
  double direct_time = 0;
  /// For a switch that acts through other species. The state then spirals in, faster and faster, until its
  /// swing fits the layer, so a thin one costs many steps.
  double indirect_share = 0;
};

struct Switch {
  Expr depth;     ///< How far the state is past the layer's lower edge. It is on above `thickness`.
  Expr thickness; ///< 0 where the switch is sharp.
  Expr value;     ///< From 0, for off, to 1.
  Expr feedback;  ///< What turning it on adds to the rate of `depth`.
};

struct SwitchedRates {
  SwitchedRates() = default;
  /// `rates` has one expression for each species, without parameters.
  SwitchedRates(std::span<const Expr> rates, const LayerThickness& layers);

  /// The rates with the switches at these values, or at their own.
  [[nodiscard]] std::vector<Expr> at(std::vector<Expr> values) const;
  [[nodiscard]] std::vector<Expr> rates() const;

  std::vector<Switch> switches;
  /// The rates, with Symbol::switch_value(k) for the value of switch k. They are linear in each.
  std::vector<Expr> mixtures;
};

} // namespace epifront
