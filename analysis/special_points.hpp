// What happens where eigenvalues cross the imaginary axis between two equilibria of a branch.
#pragma once

#include "analysis/equilibria.hpp"
#include "analysis/hopf.hpp"

namespace epifront {

/// What is known of a special point besides its kind.
struct PointDetails {
  /// How two branches meet. It is unknown where the second one was not found.
  enum class Meeting : std::uint8_t { unknown, invasion, transcritical, pitchfork };

  bool is_kink = false; ///< A fold at a corner of the equations, where no eigenvalue is 0.
  Meeting meeting = Meeting::unknown;
  Indices invaders = {};                          ///< The absent species that start to grow.
  ParameterSide invaded = ParameterSide::unknown; ///< Where they grow.
  HopfCycles cycles = {};
};

struct BranchPoint {
  enum class Kind : std::uint8_t { regular, fold, hopf, threshold, branch };
  double value = 0; ///< Of the parameter.
  Equilibrium equilibrium;
  Kind kind = Kind::regular;
  double frequency = 0; ///< Of the oscillation that is born at a Hopf point, in radians a day.
  PointDetails details = {};
};

/// The eigenvalues at an equilibrium, counted by their sides of the imaginary axis.
struct ModeCount {
  /// `spectrum` is that of the present and the absent species together, by falling real part.
  ModeCount(const Dynamics& dynamics, Vector at, Indices present_species, Indices absent_species,
            const std::vector<std::complex<double>>& spectrum, double noise);

  [[nodiscard]] bool differs_from(const ModeCount& other) const {
    return growing != other.growing || invading != other.invading;
  }
  /// The growing modes of the species that are present.
  [[nodiscard]] int own() const { return growing - invading; }

  Vector state;
  Indices present;
  Indices absent;
  double round_off;
  int growing = 0;
  int invading = 0; ///< Those of the growing ones that belong to absent species.
  int fading = 0;
  std::complex<double> slowest_growing;
  double slowest_fading = 0;
};

/// The change of the real part that crosses the axis between two equilibria. It is 0 where none does, as
/// where one only sinks into round-off.
double crossing_gap(const ModeCount& a, const ModeCount& b);

/// Whether a gap closed as its interval was bisected. At a kink the eigenvalues jump, and it stays.
bool has_closed(double gap, double first_gap);

/// Makes `point` the Hopf or branch point between two equilibria that are a trace apart, with `lower` at the
/// lower value of the parameter. It stays regular if what branches off there would have negative species.
void classify_crossing(BranchPoint& point, const Subsystem& whole, const ModeCount& lower,
                       const ModeCount& higher);

} // namespace epifront
