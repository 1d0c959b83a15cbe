#include "solver/steps/condition_scan.hpp"

#include <cmath>
#include <numeric>

namespace epifront {

ConditionScan::ConditionScan(const Expr& condition, std::span<const Series> series)
    : series_(series), symbols_(listed_symbols({&condition, 1})), tape_({&condition, 1}, symbols_),
      bounds_(tape_.steps().size()) {}

std::optional<bool> ConditionScan::truth_over(double from, double to) {
  for (std::size_t k = 0; k < symbols_.size(); ++k) {
    const auto at = [&](double t) {
      return std::lerp(start_.values[k], end_.values[k], (t - start_.t) / (end_.t - start_.t));
    };
    bounds_[k] = symbols_[k].kind == Symbol::Kind::time ? Interval{from, to}
                 : symbols_[k].kind == Symbol::Kind::series
                     ? series_[symbols_[k].index].range(from, to)
                     : Interval{std::min(at(from), at(to)), std::max(at(from), at(to))};
  }
  bound_steps(tape_, bounds_);
  const auto [low, high] = bounds_[tape_.output_steps()[0]];
  if (low > 0 || high < 0) return true;
  return low == 0 && high == 0 ? std::optional(false) : std::nullopt;
}

double ConditionScan::first_change(double from, bool truth) {
  constexpr double finest_share_of_step = 1e-7;
  constexpr int most_looks = 2000; // Bounds can stay too wide, as where a term cancels itself.
  std::vector<Interval> pending{{from, end_.t}};
  for (int look = 0; look < most_looks && !pending.empty(); ++look) {
    const auto [low, high] = pending.back();
    pending.pop_back();
    if (truth_over(low, high) == truth) continue;
    const double middle = std::midpoint(low, high);
    if (high - low > finest_share_of_step * (end_.t - start_.t) && low < middle && middle < high)
      pending.insert(pending.end(), {{middle, high}, {low, middle}});
    else if (truth_over(high, high) == !truth)
      return high;
  }
  return end_.t;
}

std::optional<double> ConditionScan::first_spell(const Moment& start, const Moment& end) {
  start_ = start;
  end_ = end;
  const bool truth = truth_over(start.t, start.t).value_or(false);
  const double first = first_change(start.t, truth);
  const double last = first < end.t ? first_change(first, !truth) : end.t;
  return last < end.t ? std::optional(std::midpoint(first, last)) : std::nullopt;
}

} // namespace epifront
