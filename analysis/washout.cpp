#include "analysis/washout.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {
namespace {

/// Whether a tail may slope along x, and along y.
using SlopingAxes = std::array<bool, 2>;

/// The tail that species k's own movement damps most: D lambda^2 + K lambda is least at -K/2D.
Decay most_damped_tail(const Invasion& invasion, Eigen::Index k, SlopingAxes slopes, double steepest) {
  Decay decay{};
  for (const int axis : {0, 1})
    if (slopes[axis] && invasion.drift[axis][k] != 0)
      decay[axis] = std::clamp(-invasion.drift[axis][k] / (2 * invasion.diffusion[k]), -steepest, steepest);
  return decay;
}

/// Exact where the species that move all move alike. Otherwise a flatter tail may grow less, so some are
/// tried.
double least_growth(const Invasion& invasion, SlopingAxes slopes, double steepest) {
  constexpr int most_flattenings = 20;
  constexpr double flattening = 0.7;
  double least = invasion.growth(Decay{});
  Decay previous{};
  for (Eigen::Index k = 0; k < invasion.diffusion.size(); ++k) {
    Decay decay = most_damped_tail(invasion, k, slopes, steepest);
    if (decay == Decay{} || decay == previous) continue;
    previous = decay;
    double lowest = INFINITY;
    for (int tries = 0; tries < most_flattenings; ++tries) {
      const double growth = invasion.growth(decay);
      if (growth >= lowest) break; // The growth rate is convex in the decay, so it only rises from here.
      lowest = growth;
      decay = {flattening * decay[0], flattening * decay[1]};
    }
    least = std::min(least, lowest);
  }
  return least;
}

} // namespace

EdgeGrowth edge_growth(const Invasion& invasion, const UpwindSide& side) {
  enum class Tail : std::uint8_t { level, sloping };
  struct Tails {
    Tail across;
    Tail along;
  };
  const auto growth = [&](Tails tails) {
    SlopingAxes slopes{};
    slopes[side.axis] = tails.across == Tail::sloping;
    slopes[1 - side.axis] = tails.along == Tail::sloping;
    return least_growth(invasion, slopes, side.steepest_decay);
  };
  const Tail along = side.crosswind == Crosswind::carries_off ? Tail::sloping : Tail::level;
  EdgeGrowth edge{.open = growth({.across = Tail::level, .along = along}),
                  .clean = growth({.across = Tail::sloping, .along = along})};
  // Two open sides at a corner share the blame where changing either alone would not be enough.
  if (side.crosswind == Crosswind::is_fed && edge.clean >= 0 &&
      growth({.across = Tail::level, .along = Tail::sloping}) >= 0)
    edge.clean = growth({.across = Tail::sloping, .along = Tail::sloping});
  return edge;
}

} // namespace epifront
