#include "solver/failures/diagnosis.hpp"

#include "solver/failures/guilty_term.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// By rising weight as an explanation.
enum class Sign : std::uint8_t { abrupt, negative, undefined_soon, undefined };

struct Suspect {
  Sign sign = Sign::abrupt;
  double strength = -1;
  std::size_t species = 0;
  int local_i = 0;
  int local_j = 0;
  double rate = 0;
};

class Inquiry {
public:
  Inquiry(Discretisation& problem, double t, double h)
      : problem_(problem), t_(t), h_(h), trial_(problem.domain.make_planes(problem.equations.size())) {}

  /// This rank's. Collective.
  Suspect find_suspect() {
    const Tolerance& tolerance = problem_.tolerance;
    Planes first_rates = problem_.domain.make_planes(problem_.equations.size());
    problem_.environment.begin_step(t_, t_ + h_);
    for_each_rate(problem_.state, [&](std::size_t s, int i, int j, double rate) {
      const double value = problem_.state.row(s, j)[i];
      const double next = trial_.row(s, j)[i] = value + h_ * rate;
      first_rates.row(s, j)[i] = rate;
      if (!std::isfinite(rate))
        consider({Sign::undefined, 0, s, i, j, rate});
      else if (value <= 0 && tolerance.is_negative(s, next))
        consider({Sign::negative, std::abs(rate) / tolerance.size(s), s, i, j, rate});
    });
    // A step collapses on a rate that changes abruptly. One that is only large, but steady, is not at fault.
    problem_.environment.set_time(t_ + h_);
    for_each_rate(trial_, [&](std::size_t s, int i, int j, double rate) {
      const double first = first_rates.row(s, j)[i];
      if (!std::isfinite(rate))
        consider({Sign::undefined_soon, 0, s, i, j, rate});
      else
        consider({Sign::abrupt, std::abs(rate - first) / tolerance.size(s), s, i, j, first});
    });
    return worst_;
  }

  std::string explain(const Suspect& suspect) {
    constexpr double blown_up = 1e100;
    const Species& species = problem_.equations.species[suspect.species];
    const double value = problem_.state.row(suspect.species, suspect.local_j)[suspect.local_i];
    const std::string place = problem_.domain.describe_cell(suspect.local_i, suspect.local_j);
    const std::string equation =
        "its equation" + (species.rate.where.source ? " (" + species.rate.where.label() + ")" : "");
    const std::string shorter = problem_.is_step_fixed && suspect.sign != Sign::undefined
                                    ? ". Or the fixed step solver.dt is too long"
                                    : "";
    const EquationInCell now = equation_of(suspect, problem_.state, t_);
    const EquationInCell soon = equation_of(suspect, trial_, t_ + h_);
    if (suspect.sign >= Sign::undefined_soon && std::abs(value) < blown_up) {
      const auto part = (suspect.sign == Sign::undefined ? now : soon).undefined_part();
      return fmt::format("the rate of {} turns {}{}. {}{}", species.name,
                         std::isnan(suspect.rate) ? "NaN" : "infinite", place,
                         part ? fmt::format("In {}, {}", equation, *part)
                              : "Its boundary, diffusion or advection is not a finite number there",
                         shorter);
    }
    if (suspect.sign == Sign::negative) return explain_deficit(suspect, place, equation) + shorter;
    const std::string change =
        fmt::format("{} = {:.3g} changes at the rate {:.3g}{}", species.name, value, suspect.rate, place);
    if (const auto jump = now.jump_to(soon))
      return fmt::format("{}. In {}, {} seems to switch back and forth{}", change, equation, *jump, shorter);
    const double tolerance = problem_.tolerance.atol(suspect.species);
    if (const auto part =
            std::abs(value) <= tolerance ? equation_with(suspect, -tolerance).undefined_part() : std::nullopt)
      return fmt::format("{} is near zero{}, and may be negative. In {}, {} as soon as it is{}", species.name,
                         place, equation, *part, shorter);
    const auto term = now.largest_term();
    return fmt::format(
        "{}. It may grow without bound, or meet a pole, through {}{}", change,
        term ? fmt::format("the term {} of {}", *term, equation) : "its movement or a boundary", shorter);
  }

private:
  void consider(const Suspect& suspect) {
    if (std::pair(suspect.sign, suspect.strength) > std::pair(worst_.sign, worst_.strength)) worst_ = suspect;
  }

  template <class Look>
  void for_each_rate(Planes& values, const Look& look) {
    problem_.for_each_rate(values, [&](int j, const Planes& rates) {
      for (std::size_t s = 0; s < values.count(); ++s)
        for (int i = 0; i < values.columns(); ++i)
          look(s, i, j, rates.row(s, 0)[i]);
    });
  }

  /// A term that vanishes with the species cannot take it below zero. It can only magnify an error that did.
  std::string explain_deficit(const Suspect& suspect, const std::string& place, const std::string& equation) {
    const std::string& name = problem_.equations.species[suspect.species].name;
    const EquationInCell at_zero = equation_with(suspect, 0);
    const auto loss = at_zero.rate() < 0 ? at_zero.largest_loss() : std::nullopt;
    const bool has_given_side =
        std::ranges::any_of(problem_.equations.boundaries[suspect.species],
                            [](const Boundary& side) { return !side.formula.expr.is(0); });
    if (!loss && !has_given_side)
      return fmt::format(
          "an error of the time steps took {} below zero{}, and has grown since. The equation is not at "
          "fault: lower solver.rtol, or set solver.max_dt",
          name, place);
    return fmt::format("{0} is driven below zero{1}, at the rate {2:.3g}, by {3}. Make that vanish with {0}, "
                       "or give it 'nonnegative: false'",
                       name, place, suspect.rate,
                       loss ? fmt::format("the term {} of {}", *loss, equation)
                            : "the value or flux on a boundary");
  }

  /// With the suspect's own species at another value. It takes the place of the trial state.
  EquationInCell equation_with(const Suspect& suspect, double value) {
    for (std::size_t s = 0; s < trial_.count(); ++s)
      trial_.row(s, suspect.local_j)[suspect.local_i] =
          s == suspect.species ? value : problem_.state.row(s, suspect.local_j)[suspect.local_i];
    return equation_of(suspect, trial_, t_);
  }

  EquationInCell equation_of(const Suspect& suspect, const Planes& state, double t) {
    problem_.environment.set_time(t);
    return {problem_, suspect.species, state, suspect.local_i, suspect.local_j};
  }

  Discretisation& problem_;
  double t_;
  double h_;
  Planes trial_;
  Suspect worst_;
};

} // namespace

std::string diagnose(Discretisation& problem, double t, double h) {
  Inquiry inquiry(problem, t, h);
  const Suspect worst = inquiry.find_suspect();
  const Ranks& ranks = problem.domain.ranks();
  const bool has_sign = ranks.max(static_cast<double>(worst.sign)) == static_cast<double>(worst.sign);
  const bool is_worst = ranks.max(has_sign ? worst.strength : -1) == worst.strength && has_sign;
  const int speaker = static_cast<int>(-ranks.max(is_worst ? -ranks.rank() : -ranks.size() + 1));
  std::string text = inquiry.explain(worst);
  ranks.broadcast(text, speaker);
  return text;
}

} // namespace epifront
