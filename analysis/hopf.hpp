// The cycles that are born at a Hopf point, from the first Lyapunov coefficient (Kuznetsov's formula).
#pragma once

#include "analysis/subsystem.hpp"

namespace epifront {

enum class ParameterSide : std::uint8_t { unknown, below, above };

struct HopfCycles {
  enum class Criticality : std::uint8_t { degenerate, supercritical, subcritical };
  Criticality criticality = Criticality::degenerate;
  /// For an eigenvector of length 1 in the species' own units. It is 0 where it cannot be told from 0, and
  /// NaN where it does not exist.
  double lyapunov = NAN;
  ParameterSide side = ParameterSide::unknown; ///< Where the cycles lie.
  bool are_stable = false;                     ///< Supercritical, and nothing else grows.
};

/// At an equilibrium of the `present` species, whose `eigenvalue` is imaginary but for a trace, and grows on
/// the side `growing` of the parameter's value.
HopfCycles hopf_cycles(const Subsystem& whole, const Indices& present, const Vector& state,
                       std::complex<double> eigenvalue, ParameterSide growing);

} // namespace epifront
