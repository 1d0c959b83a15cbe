#include "solver/diagnosis.hpp"

#include <fmt/core.h>

namespace epifront {
namespace {

/// By rising weight as an explanation.
enum class Sign : std::uint8_t { fast, negative, undefined_soon, undefined };

struct Suspect {
  Sign sign = Sign::fast;
  double strength = -1;
  std::size_t species = 0;
  int local_i = 0;
  int local_j = 0;
  double rate = 0;
};

std::string explain(const Discretisation& problem, const Suspect& suspect, bool is_fixed_step) {
  const Species& species = problem.equations.species[suspect.species];
  const double value = problem.state.row(suspect.species, suspect.local_j)[suspect.local_i];
  const std::string place = problem.domain.describe_cell(suspect.local_i, suspect.local_j);
  const std::string equation = species.rate.where.source ? " (" + species.rate.where.label() + ")" : "";
  const std::string shorter = is_fixed_step ? ", or the fixed step solver.dt is too long" : "";
  if (suspect.sign >= Sign::undefined_soon && std::abs(value) < 1e100)
    return fmt::format(
        "the rate of {} turns {}{}. Its equation{} or its boundary may divide by zero or take the root or "
        "logarithm of a negative number{}",
        species.name, std::isnan(suspect.rate) ? "NaN" : "infinite", place, equation,
        suspect.sign == Sign::undefined ? "" : shorter);
  if (suspect.sign == Sign::negative)
    return fmt::format(
        "{} is driven below zero{}, at the rate {:.3g}. Check its equation{} and its boundaries, or give it "
        "'nonnegative: false'{}",
        species.name, place, suspect.rate, equation, shorter);
  return fmt::format(
      "{} = {:.3g} changes at the rate {:.3g}{}. It may grow without bound, or its equation{} may "
      "have a pole or switch back and forth here{}",
      species.name, value, suspect.rate, place, equation, shorter);
}

} // namespace

std::string diagnose(Discretisation& problem, double t, double h, bool is_fixed_step) {
  Suspect worst;
  const auto consider = [&](const Suspect& suspect) {
    if (std::pair(suspect.sign, suspect.strength) > std::pair(worst.sign, worst.strength)) worst = suspect;
  };
  const auto for_each_cell = [&](Planes& values, const auto& look) {
    problem.for_each_rate(values, [&](int j, const Planes& rates) {
      for (std::size_t s = 0; s < values.count(); ++s)
        for (int i = 0; i < values.columns(); ++i)
          look(s, i, j, rates.row(s, 0)[i]);
    });
  };

  Planes trial = problem.domain.make_planes(problem.equations.size());
  problem.environment.begin_step(t, t + h);
  for_each_cell(problem.state, [&](std::size_t s, int i, int j, double rate) {
    const double value = problem.state.row(s, j)[i];
    const double next = trial.row(s, j)[i] = value + h * rate;
    const bool sinks = value <= 0 && problem.tolerance.is_negative(s, next);
    if (std::isfinite(rate))
      consider(
          {sinks ? Sign::negative : Sign::fast, std::abs(rate) / problem.tolerance.size(s), s, i, j, rate});
    else
      consider({Sign::undefined, 0, s, i, j, rate});
  });
  problem.environment.set_time(t + h);
  for_each_cell(trial, [&](std::size_t s, int i, int j, double rate) {
    if (!std::isfinite(rate)) consider({Sign::undefined_soon, 0, s, i, j, rate});
  });

  const Ranks& ranks = problem.domain.ranks();
  const bool has_sign = ranks.max(static_cast<double>(worst.sign)) == static_cast<double>(worst.sign);
  const bool is_worst = ranks.max(has_sign ? worst.strength : -1) == worst.strength && has_sign;
  const int speaker = static_cast<int>(-ranks.max(is_worst ? -ranks.rank() : -ranks.size() + 1));
  std::string text = explain(problem, worst, is_fixed_step);
  ranks.broadcast(text, speaker);
  return text;
}

} // namespace epifront
