// The conditions for an equilibrium, in a form that Newton's method solves from far away.
//
// Each species that is present must gain what it loses: log(gains/losses) = 0, in the logarithms of the
// species. Power laws are then linear, sizes from 1e-5 to 1e7 are all alike, and the trivial roots at zero
// are gone. A species that may be negative keeps its plain rate, with asinh for its logarithm.
#pragma once

#include "analysis/subsystem.hpp"

namespace epifront {

class Balance {
public:
  /// Only the species in `present` may be other than zero. `start` gives the state that sets the conserved
  /// totals; it is called again whenever the inputs have changed.
  Balance(const Dynamics& dynamics, Indices present, std::function<Vector()> start);

  [[nodiscard]] const Indices& present() const { return present_; }
  [[nodiscard]] Vector coordinates(const Vector& state) const;
  [[nodiscard]] Vector state(const Vector& coordinates) const;

  /// A row for each species that is present, then one for each conserved total.
  struct System {
    Vector residual;
    Matrix jacobian;
  };
  /// Finding the totals is most of the work. After a slight change of the inputs, the last ones will do if
  /// the equations still keep them.
  enum class Totals : std::uint8_t { found_anew, as_last_if_kept };
  [[nodiscard]] System linearise(const Vector& coordinates, Totals totals = Totals::found_anew) const;

  struct Root {
    Vector coordinates;
    bool is_isolated = true;
  };
  [[nodiscard]] std::optional<Root> solve(Vector coordinates) const;

  /// The model with all its species free, at the present inputs.
  [[nodiscard]] const Subsystem& whole() const;

private:
  [[nodiscard]] const Subsystem& last_whole_if_kept(const Vector& state) const;
  [[nodiscard]] bool is_signed(std::size_t species) const {
    return !dynamics_.model().species[species].nonnegative;
  }

  const Dynamics& dynamics_;
  Indices present_;
  std::function<Vector()> start_;
  std::vector<Eigen::Index> first_term_; ///< Of each equation, and one past the last.
  Dynamics::Function terms_;             ///< A row a term: its value, then its slopes.
  mutable std::optional<Subsystem> whole_;
  mutable Vector inputs_of_whole_;
};

/// Solves a system that may have more rows than unknowns, whatever the scales of its rows.
LeastSquares newton_step(const Balance::System& system);

} // namespace epifront
