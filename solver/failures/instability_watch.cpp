#include "solver/failures/instability_watch.hpp"

namespace epifront {
namespace {

/// Every mode that the step amplifies has an estimated error of at least this share of its change, and of
/// this share of its size if it gains 1% a step. scripts/tableau.py checks both.
constexpr double rough_share_of_change = 0.012;
constexpr double unstable_share_of_size = 0.015;
/// An oscillation passes from species to species, so each one's level is taken over a few steps.
constexpr int steps_for_level = 3;
constexpr double unstable_growth = 10;

} // namespace

std::optional<std::size_t> InstabilityWatch::observe(std::span<const StepSpread> step,
                                                     const Tolerance& tolerance) {
  bool is_rough = false;
  for (std::size_t s = 0; s < step.size(); ++s)
    is_rough = is_rough || step[s].largest_error() >
                               rough_share_of_change * step[s].largest_change() + tolerance.noise(s);
  if (!is_rough) {
    forget();
    return std::nullopt;
  }
  if (rough_steps_++ == 0) first_errors_.assign(step.size(), 0);
  for (std::size_t s = 0; s < step.size(); ++s) {
    const double error = step[s].largest_error();
    if (rough_steps_ <= steps_for_level) first_errors_[s] = std::max(first_errors_[s], error);
    const double size = std::max(tolerance.size(s), step[s].largest_change());
    if (error > unstable_growth * first_errors_[s] && error > unstable_share_of_size * size) return s;
  }
  return std::nullopt;
}

} // namespace epifront
