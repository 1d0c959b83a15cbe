#include "analysis/dispersion.hpp"

#include "analysis/linear_algebra.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <utility>

namespace epifront {
namespace {

struct Minimum {
  double where = 0;
  double value = 0;
  bool attained = true; ///< Otherwise the function was still falling at the edge of the search.
};

/// The minimum of a function with one valley, within `reach` of 0.
Minimum minimise(const std::function<double(double)>& function, double reach, int bits) {
  constexpr double first_stride = 0.5;
  double behind = -first_stride;
  double middle = 0;
  double ahead = first_stride;
  double at_middle = function(middle);
  double at_ahead = function(ahead);
  if (at_ahead > at_middle) {
    std::swap(behind, ahead);
    at_ahead = function(ahead);
  }
  while (at_ahead < at_middle) {
    if (std::abs(ahead) >= reach) return {.where = ahead, .value = at_ahead, .attained = false};
    behind = std::exchange(middle, ahead);
    at_middle = at_ahead;
    ahead = std::clamp(2 * ahead, -reach, reach);
    at_ahead = function(ahead);
  }
  const auto [where, value] =
      boost::math::tools::brent_find_minima(function, std::min(behind, ahead), std::max(behind, ahead), bits);
  return {.where = where, .value = value, .attained = true};
}

} // namespace

Wave least_speed(const Dispersion& dispersion, Direction direction, FrontShape shape) {
  const bool curved = shape == FrontShape::curved;
  const double unit = dispersion.typical_decay;
  Decay decay{};
  const auto sigma = [&](double along) {
    decay[direction.axis] = direction.sign * along;
    if (!curved) return dispersion.sigma(decay);
    const auto across = [&](double slope) {
      decay[1 - direction.axis] = unit * std::sinh(slope);
      return dispersion.sigma(decay);
    };
    return across(minimise(across, dispersion.reach, dispersion.bits).where);
  };
  if (curved && !(sigma(0) > 0)) throw NoAnswer("the wind carries the outbreak off this line");
  const auto speed = [&](double logarithm) {
    return sigma(unit * std::exp(logarithm)) / (unit * std::exp(logarithm));
  };
  const Minimum least = minimise(speed, dispersion.reach, dispersion.bits);
  if (least.attained) return {speed(least.where), decay};
  // Without diffusion sigma/lambda falls as v + c/lambda, towards a drift that no finite tail reaches.
  const double limit = 2 * speed(least.where + std::log(2.0)) - least.value;
  constexpr double round_off = 1e-9;
  return {std::abs(limit) < round_off * dispersion.growth / unit ? 0 : limit, std::nullopt};
}

} // namespace epifront
