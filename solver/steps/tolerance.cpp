#include "solver/steps/tolerance.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {

Extremes find_extremes(const Domain& domain, const Planes& state) {
  Extremes extremes{std::vector<double>(state.count()), std::vector<double>(state.count())};
  for (int j = 0; j < state.rows(); ++j) {
    for (std::size_t s = 0; s < state.count(); ++s) {
      double peak = extremes.peak[s];
      double lowest = extremes.lowest[s];
      for (const double value : state.cells(s, j)) {
        if (!(std::abs(value) <= peak)) peak = std::isnan(value) ? INFINITY : std::abs(value);
        if (value < lowest) lowest = value;
      }
      extremes.peak[s] = peak;
      extremes.lowest[s] = lowest;
    }
  }
  domain.ranks().max(extremes.peak);
  domain.ranks().min(extremes.lowest);
  return extremes;
}

Tolerance::Tolerance(const Equations& equations, const SolverSettings& settings, int dimension,
                     const Extremes& initial)
    : equations_(equations), rtol_(settings.rtol), given_atol_(settings.atol), has_mesh_(dimension > 0),
      smallest_start_(INFINITY), size_(equations.size()), atol_(equations.size()),
      undershoot_(equations.size()) {
  for (const double peak : initial.peak)
    if (peak > 0) smallest_start_ = std::min(smallest_start_, peak);
  if (std::isinf(smallest_start_)) smallest_start_ = 1;
  follow(initial);
  first_atol_ = atol_;
}

void Tolerance::follow(const Extremes& extremes) {
  constexpr double least_infection = 1e-150;
  // On a mesh, cells with less than this share of the peak are held to the same error as those with it.
  constexpr double floor_share_on_mesh = 0.1;
  constexpr double share_of_others_on_mesh = 0.1;
  constexpr double share_of_others_in_one_cell = 1e-4;
  peak_ = extremes.peak;
  double infection = 0;
  for (const std::size_t s : equations_.infected)
    infection = std::max(infection, extremes.peak[s]);
  for (std::size_t s = 0; s < equations_.size(); ++s) {
    // A species that is just appearing is measured against the others. For the infected ones that is the
    // infection as it now stands, since an outbreak can return from however little is left.
    const Species& species = equations_.species[s];
    const double others =
        species.infected && infection > 0 ? std::max(infection, least_infection) : smallest_start_;
    size_[s] = std::max(extremes.peak[s], others);
    const double floor =
        has_mesh_ ? floor_share_on_mesh * std::max(extremes.peak[s], share_of_others_on_mesh * others)
                  : std::max(extremes.peak[s], share_of_others_in_one_cell * others);
    atol_[s] = given_atol_.value_or(rtol_ * floor);
    undershoot_[s] = species.nonnegative ? std::max(undershoot_[s], atol_[s]) : INFINITY;
    make_room_for_a_heap(s, extremes.lowest[s]);
  }
}

/// Drift gathers the small undershoots of many cells against a wall. No shorter step can prevent that, so
/// where the steps have crept up to the limit, it gives way. A species that its equation drives down soon
/// meets the last.
void Tolerance::make_room_for_a_heap(std::size_t species, double lowest) {
  constexpr double at_the_limit = 1 - 1e-6;
  constexpr double most_tolerances = 32;
  const Species& mover = equations_.species[species];
  if (lowest > -at_the_limit * undershoot_[species] ||
      (mover.advection[0].expr.is(0) && mover.advection[1].expr.is(0) && mover.taxis.empty()))
    return;
  const double first_atol = first_atol_.empty() ? 0 : first_atol_[species];
  if (undershoot_[species] < most_tolerances * std::max(atol_[species], first_atol))
    undershoot_[species] *= 2;
}

double Tolerance::noise(std::size_t species) const {
  constexpr double noise_share = 1e-9; // Long steps of stiff equations gather far more than one rounding.
  return noise_share * size_[species];
}

double Tolerance::faint_error(std::size_t species, const StepSpread& step) const {
  constexpr double faint_share = 0.1;
  // At rtol 1e-3 this allows a growth of about e in a step.
  constexpr double share_over_root_of_rtol = 0.3;
  const double allowed_share = share_over_root_of_rtol * std::sqrt(rtol_);
  const auto judged = [&](double error, double change) {
    return change < faint_share * peak_[species] ? error / (allowed_share * change + noise(species)) : 0;
  };
  const auto width = [](Interval range) { return std::max(range.high - range.low, 0.0); };
  return std::max(judged(step.largest_error(), step.largest_change()),
                  judged(width(step.error), width(step.change)));
}

} // namespace epifront
