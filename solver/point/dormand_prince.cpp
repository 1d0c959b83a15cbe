#include "solver/point/dormand_prince.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {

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

/// A step that was cut short says nothing against a longer one.
double DormandPrince::next_proposal(double proposal, double h, double error) {
  constexpr double safety = 0.9;
  constexpr double most_change = 5;
  constexpr double order = 5;
  const double next = h * std::clamp(safety * std::pow(error, -1 / order), 1 / most_change, most_change);
  return error <= 1 && next > h ? std::max(next, proposal) : next;
}

void DormandPrince::accept(std::vector<double>& state) {
  state.swap(result_);
  slopes_[0].swap(slopes_[stages - 1]);
}

} // namespace epifront
