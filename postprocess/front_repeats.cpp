#include "postprocess/front_repeats.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {
namespace {

constexpr int phases_tried = 24;

/// A function through some points whose arguments rise, and NaN beyond them.
struct Polyline {
  std::vector<double> arguments;
  std::vector<double> values;

  double operator()(double argument) const {
    const auto k = std::ranges::lower_bound(arguments, argument) - arguments.begin();
    if (k == 0 || k == std::ssize(arguments)) return NAN;
    return std::lerp(values[k - 1], values[k],
                     (argument - arguments[k - 1]) / (arguments[k] - arguments[k - 1]));
  }
};

/// How far the steps to either side of a phase are from their share of a period's gain, at worst.
double unevenness_at(const Polyline& line, double last, double period) {
  const double step = period / phases_tried;
  const double middle = std::min(last, (line.arguments.front() + line.arguments.back()) / 2);
  const double even_gain = (line(last) - line(last - period)) / phases_tried;
  double worst = 0;
  for (int k = 0; last - k * period >= middle; ++k) {
    const double at = last - k * period;
    for (const double gain : {line(at) - line(at - step), line(at + step) - line(at)}) {
      if (std::isnan(gain - even_gain)) return INFINITY;
      worst = std::max(worst, std::abs(gain - even_gain));
    }
  }
  return worst;
}

Polyline once_a_period(const Polyline& line, double period) {
  if (line.arguments.size() < 2) return {};
  double last = NAN;
  double least = INFINITY;
  for (int phase = 1; phase <= phases_tried; ++phase) {
    const double candidate = line.arguments.back() - (phase + 0.5) * period / phases_tried;
    if (const double found = unevenness_at(line, candidate, period); found < least) {
      least = found;
      last = candidate;
    }
  }
  Polyline sampled;
  for (int k = 0; std::isfinite(line(last - k * period)); ++k) {
    sampled.arguments.push_back(last - k * period);
    sampled.values.push_back(line(last - k * period));
  }
  std::ranges::reverse(sampled.arguments);
  std::ranges::reverse(sampled.values);
  return sampled;
}

} // namespace

Track at_repeating_times(const Track& track, double period) {
  Polyline line;
  for (const Track::Point& point : track.points()) {
    line.arguments.push_back(point.t);
    line.values.push_back(point.distance);
  }
  const Polyline sampled = once_a_period(line, period);
  Track result;
  for (std::size_t k = 0; k < sampled.values.size(); ++k)
    result.add(sampled.arguments[k], sampled.values[k]);
  return result;
}

Track at_repeating_places(const Track& track, double period) {
  const double sign = track.slope(Track::last_half, 1) < 0 ? -1 : 1;
  Polyline line;
  for (const Track::Point& point : track.points()) {
    // The outermost crossing of a front that retreats first moves out, as the seed spreads.
    if (sign < 0 && !line.arguments.empty() && sign * point.distance < line.arguments.front()) line = {};
    if (!line.arguments.empty() && !(sign * point.distance > line.arguments.back())) continue;
    line.arguments.push_back(sign * point.distance);
    line.values.push_back(point.t);
  }
  const Polyline sampled = once_a_period(line, period);
  Track result;
  for (std::size_t k = 0; k < sampled.values.size(); ++k)
    result.add(sampled.values[k], sign * sampled.arguments[k]);
  return result;
}

} // namespace epifront
