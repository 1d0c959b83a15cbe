#include "studies/settings/repetition.hpp"

#include "models/tape.hpp"
#include "solver/steps/timeline.hpp"

#include <cmath>
#include <numbers>

namespace epifront {
namespace {

constexpr std::size_t even_samples = 2048;
/// A stated period of 6.28319 passes for 2 pi.
constexpr double allowed_share_of_size = 1e-5;

/// Even ones, one between each two switches, however close, and the crests of narrow pulses.
std::vector<double> times_to_compare(const Case& problem, const std::vector<Expr>& exprs, double period) {
  constexpr std::size_t most_switches = 20'000;
  constexpr double periods_far_ahead = 200;
  const double end = std::max(problem.end.value_or(problem.start), problem.start + 2 * period);
  std::vector<double> times;
  for (std::size_t k = 0; k < even_samples; ++k)
    for (const double last : {end, problem.start + periods_far_ahead * period})
      times.push_back(std::lerp(problem.start, last, spread_share(k, 0)));
  Timeline timeline(exprs, problem.series);
  const double least_gap = 1e-9 * period;
  double from = problem.start;
  while (times.size() < most_switches) {
    const std::optional<double> next = timeline.next_switch(from + least_gap, end);
    if (!next) break;
    times.push_back(std::lerp(from, *next, spread_share(1, 0)));
    from = *next;
  }
  for (const double crest : timeline.extreme_times(problem.start, end))
    times.push_back(crest + std::numbers::sqrt2 * least_gap); // A crest may lie on a jump.
  return times;
}

std::vector<double> places_to_compare(const Axis& axis) {
  std::vector<double> places(std::max<std::size_t>(even_samples, 4 * static_cast<std::size_t>(axis.cells)));
  for (std::size_t k = 0; k < places.size(); ++k)
    places[k] = std::lerp(axis.low, axis.high, spread_share(k, 0));
  return places;
}

class Sampler {
public:
  Sampler(const Case& problem, const std::vector<Expr>& exprs, Symbol variable)
      : problem_(problem), variable_(variable), symbols_(listed_symbols(exprs)), tape_(exprs, symbols_) {}

  /// With the k-th choice of everything but the variable.
  std::vector<double> operator()(std::size_t k, double value) {
    constexpr double span_without_end = 365;
    const double end = problem_.end.value_or(problem_.start + span_without_end);
    const double t = variable_ == Symbol::time() ? value : std::lerp(problem_.start, end, spread_share(k, 1));
    std::vector<double> inputs;
    for (const Symbol symbol : symbols_) {
      const double share = spread_share(k, 2 + inputs.size());
      if (symbol == variable_)
        inputs.push_back(value);
      else if (symbol.kind == Symbol::Kind::time)
        inputs.push_back(t);
      else if (symbol.kind == Symbol::Kind::series)
        inputs.push_back(problem_.series[symbol.index].value(t));
      else if (symbol.kind == Symbol::Kind::dated_field) // The number of its slice stands for it.
        inputs.push_back(share + problem_.series[symbol.index].value(t));
      else if (symbol.kind == Symbol::Kind::coordinate)
        inputs.push_back(
            std::lerp(problem_.grid.axes[symbol.index].low, problem_.grid.axes[symbol.index].high, share));
      else
        inputs.push_back(share);
    }
    return tape_(inputs);
  }

private:
  const Case& problem_;
  Symbol variable_;
  std::vector<Symbol> symbols_;
  Tape tape_;
};

/// The largest parts without species, so that no guess of the state can hide a change in them.
std::vector<Expr> parts_to_compare(const std::vector<Expr>& exprs, Symbol variable) {
  std::vector<Expr> parts;
  Rewriter collect([&](const Expr& part) -> std::optional<Expr> {
    if (!(variable == Symbol::time() ? part.varies_in_time() : part.uses(Symbol::Kind::coordinate)))
      return part;
    if (part.uses(Symbol::Kind::species)) return std::nullopt;
    return parts.emplace_back(part);
  });
  collect(exprs);
  return parts;
}

} // namespace

double spread_share(std::size_t k, std::size_t stream) {
  const double stride =
      std::numbers::phi * std::sqrt(static_cast<double>(stream + 1)) + std::numbers::e * stream;
  return std::fmod(static_cast<double>(k + 1) * stride, 1.0);
}

std::optional<double> first_mismatch(const Case& problem, const std::vector<Expr>& exprs, Symbol variable,
                                     double period) {
  const std::vector<Expr> parts = parts_to_compare(exprs, variable);
  if (parts.empty()) return std::nullopt;
  std::vector<double> values = variable == Symbol::time()
                                   ? times_to_compare(problem, parts, period)
                                   : places_to_compare(problem.grid.axes[variable.index]);
  std::ranges::sort(values);
  Sampler sample(problem, parts, variable);
  std::vector<double> sizes(parts.size());
  for (std::size_t k = 0; k < values.size() && values[k] <= values.front() + period; ++k) {
    const std::vector<double> here = sample(k, values[k]);
    for (std::size_t n = 0; n < parts.size(); ++n)
      sizes[n] = std::fmax(sizes[n], std::abs(here[n]));
  }
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::vector<double> here = sample(k, values[k]);
    const std::vector<double> further = sample(k, values[k] + period);
    for (std::size_t n = 0; n < parts.size(); ++n)
      if (std::abs(here[n] - further[n]) > allowed_share_of_size * sizes[n]) return values[k];
  }
  return std::nullopt;
}

} // namespace epifront
