// The growth rate of a small infection whose equations repeat in time, from their monodromy matrix.
#pragma once

#include "analysis/dispersion.hpp"
#include "analysis/linear_algebra.hpp"

#include <numbers>

namespace epifront {

/// du/dt = J u + div(D grad u - K u) at one moment.
struct LinearMoment {
  Matrix jacobian;
  Matrix births;   ///< The part of J that is new infections.
  Matrix movement; ///< A row for each species: D, and K along x and y.
};

/// One period, a step at a time. It uses the commutator-free Magnus method of order 4 (Blanes & Moan), which
/// is exact where nothing varies, however stiff the equations.
class LinearCycle {
public:
  /// The shares of a step at which its two moments lie: Gauss's points.
  static constexpr std::array moment_shares{0.5 - std::numbers::sqrt3 / 6, 0.5 + std::numbers::sqrt3 / 6};

  void add_step(double length, const LinearMoment& first, const LinearMoment& second);
  /// An event, which multiplies the infection by a matrix.
  void add_jump(const Matrix& jump);

  /// The logarithm of the monodromy's spectral radius, over the period: per unit of time. The new infections
  /// count `birth_share` times, and the infection has the shape exp(-tail[0] x - tail[1] y).
  [[nodiscard]] double growth(double birth_share, const Decay& tail) const;

private:
  struct Factor {
    LinearMoment exponent; ///< Already times its length of time.
    Matrix jump;           ///< In place of that, unless it is empty.
  };
  std::vector<Factor> factors_;
  double period_ = 0;
};

} // namespace epifront
