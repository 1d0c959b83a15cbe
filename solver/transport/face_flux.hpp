// The flux K u - D du/dx through a face, divided by the cell size:
//
//   F = lower u_before - upper u_after + excess slope
//
// Up to a cell Peclet number of 2 this is the central flux, which cannot oscillate there, and excess is 0.
// Above 2, lower and upper are the upwind flux. Its numerical diffusion stands in for D, and the limited
// slope takes back the excess. So the flux is of second order throughout, and lower and upper are never
// negative, which is what the line solves rely on.
#pragma once

#include <algorithm>
#include <cmath>

namespace epifront {

struct FaceWeights {
  double lower = 0;
  double upper = 0;
  double excess = 0; ///< Has the sign of the drift.
};

/// From d = D/dx^2 and k = K/dx.
inline FaceWeights face_weights(double d, double k) {
  return {std::max({d + k / 2, k, 0.0}), std::max({d - k / 2, -k, 0.0}),
          std::copysign(std::max(std::abs(k) - 2 * d, 0.0), k)};
}

/// Two half cells in series. No flux passes a cell with D = 0.
inline double harmonic_mean(double a, double b) {
  return a == b ? a : 2 * a * b / (a + b);
}

/// The slope is behind * (upwind cell - the one behind it) + ahead * (downwind cell - upwind cell).
struct SlopeWeights {
  double behind = 0;
  double ahead = 0;
};

/// Koren's limiter, from those two differences: third order where the solution is smooth.
inline SlopeWeights limit_slope(double behind, double ahead) {
  if (behind == 0 || ahead == 0 || (behind > 0) != (ahead > 0)) return {};
  if (5 * std::abs(behind) < 2 * std::abs(ahead)) return {1, 0};
  if (std::abs(behind) > 4 * std::abs(ahead)) return {0, 1};
  return {1.0 / 6, 1.0 / 3};
}

/// What these fluxes add to the growth rate of exp(-decay x). It tends to D decay^2 + K decay with dx.
inline double discrete_growth(double diffusion, double drift, double dx, double decay) {
  const auto [lower, upper, excess] = face_weights(diffusion / (dx * dx), drift / dx);
  const double downwind = std::exp(-std::copysign(1.0, drift) * decay * dx); // From a cell to the next.
  const double behind = 1 - 1 / downwind;
  const double ahead = downwind - 1;
  const SlopeWeights slope = limit_slope(behind, ahead);
  return lower * std::expm1(decay * dx) + upper * std::expm1(-decay * dx) -
         std::abs(excess) * (slope.behind * behind + slope.ahead * ahead) * behind;
}

} // namespace epifront
