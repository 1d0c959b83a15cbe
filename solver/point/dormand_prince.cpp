#include "solver/point/dormand_prince.hpp"

#include <cmath>

namespace epifront {
namespace {

constexpr std::array stage_times{0.0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1.0, 1.0};
/// The last stage is the result.
constexpr std::array<std::array<double, 6>, 7> stage_weights{{
    {},
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
}};
constexpr std::array error_weights{71.0 / 57600,      0.0,        -71.0 / 16695, 71.0 / 1920,
                                   -17253.0 / 339200, 22.0 / 525, -1.0 / 40};

} // namespace

DormandPrince::DormandPrince(std::size_t size, Rates rates)
    : rates_(std::move(rates)), stage_(size), result_(size), errors_(size) {
  slopes_.fill(stage_);
}

void DormandPrince::attempt(double t, double h, std::span<const double> state) {
  if (!knows_first_rates_) rates_(t, state, slopes_[0]);
  knows_first_rates_ = true;
  for (std::size_t stage = 1; stage < stages; ++stage) {
    std::vector<double>& values = stage + 1 == stages ? result_ : stage_;
    for (std::size_t i = 0; i < values.size(); ++i) {
      double slope = 0;
      for (std::size_t earlier = 0; earlier < stage; ++earlier)
        slope += stage_weights[stage][earlier] * slopes_[earlier][i];
      values[i] = state[i] + h * slope;
    }
    rates_(t + stage_times[stage] * h, values, slopes_[stage]);
  }
  for (std::size_t i = 0; i < errors_.size(); ++i) {
    double slope = 0;
    for (std::size_t stage = 0; stage < stages; ++stage)
      slope += error_weights[stage] * slopes_[stage][i];
    errors_[i] = h * slope;
  }
}

/// The last two stages are at the same time, so their differences give a rate.
bool DormandPrince::is_at_stability_limit(double h) const {
  constexpr double near_the_limit = 2.5; // Along the negative axis it is 3.3.
  double of_slopes = 0;
  double of_states = 0;
  for (std::size_t i = 0; i < result_.size(); ++i) {
    const double size = std::abs(result_[i]) + std::abs(stage_[i]);
    if (size == 0) continue;
    of_slopes = std::max(of_slopes, std::abs(slopes_[stages - 1][i] - slopes_[stages - 2][i]) / size);
    of_states = std::max(of_states, std::abs(result_[i] - stage_[i]) / size);
  }
  return h * of_slopes > near_the_limit * of_states;
}

void DormandPrince::accept(std::vector<double>& state) {
  state.swap(result_);
  slopes_[0].swap(slopes_[stages - 1]);
}

} // namespace epifront
