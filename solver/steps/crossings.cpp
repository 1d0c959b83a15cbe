#include "solver/steps/crossings.hpp"

namespace epifront {
namespace {

/// A cell crosses once, while it makes the tolerated error at every step.
constexpr double tolerances_for_a_crossing = 2;

/// The species stand for the step's end, and array s for species s at its start. Scalar 0 is the step, scalar
/// 1 is rtol, and scalar 2 + s is the atol of species s.
class CrossingError {
public:
  CrossingError(const Environment& environment, const Equations& equations)
      : environment_(environment), equations_(equations),
        species_before_(Symbol::Kind::species, arrays(equations.size())) {}

  /// In one cell. It is the constant 0 where the equations have no switch and no kink.
  Expr build() {
    const Expr h = Symbol::scalar(0);
    Expr worst = 0;
    std::vector<Expr> values;
    for (const Switch& each : equations_.switched.switches) {
      const Expr lag = lag_of(each);
      values.push_back(each.value + lag);
      // A state that a layer holds must not be thrown across it, even if it is thinner than the tolerance.
      worst = greatest(worst, finite_or_zero(h * magnitude(lag * each.feedback) / each.thickness));
    }
    const std::vector<Expr> assumed = Rewriter(Symbol::Kind::switch_value, values)(with_lagging_kinks());
    for (std::size_t s = 0; s < assumed.size(); ++s) {
      if (same_expression(assumed[s], equations_.rates[s])) continue;
      const Expr tolerance = Symbol::scalar(2 + s) + Symbol::scalar(1) * magnitude(Symbol::species(s));
      worst = greatest(worst, finite_or_zero(h / tolerances_for_a_crossing *
                                             magnitude(assumed[s] - equations_.rates[s]) / tolerance));
    }
    return worst;
  }

private:
  static std::vector<Expr> arrays(std::size_t count) {
    const std::vector<Symbol> symbols = Symbol::range(Symbol::Kind::array, count);
    return {symbols.begin(), symbols.end()};
  }

  Expr before(const Expr& expr) { return environment_.at_step_start(std::array{species_before_(expr)})[0]; }

  /// The value that the step assumed for a switch less its true one, times the share of the step that was
  /// late.
  Expr lag_of(const Switch& each) {
    const Expr depth_before = before(each.depth);
    const Expr was_past_edge = is_below(0, depth_before);
    const Expr was_inside = was_past_edge * is_below(depth_before, before(each.thickness));
    const Expr below_layer = least(each.depth, 0);
    const Expr above_layer = greatest(each.depth - each.thickness, 0);
    const Expr overshoot =
        select(was_inside, below_layer + above_layer,
               select(was_past_edge, least(each.depth - each.thickness, 0), greatest(each.depth, 0)));
    const Expr late_share = least(magnitude(overshoot / (each.depth - depth_before)), 1);
    const Expr assumed = select(was_inside, each.depth / each.thickness, was_past_edge);
    return finite_or_zero(late_share * (assumed - each.value));
  }

  /// The rates with each min, max and abs moved toward the branch on which it began, by the share that was
  /// late.
  std::vector<Expr> with_lagging_kinks() {
    Rewriter lag([&](const Expr& part) -> std::optional<Expr> {
      if (!part.uses(Symbol::Kind::species) || part.op() == Op::snap_to_zero) return part;
      if (part.op() != Op::min && part.op() != Op::max && part.op() != Op::abs) return std::nullopt;
      if (part.uses(Symbol::Kind::switch_value)) return std::nullopt;
      const std::vector<Expr>& operands = part.operands();
      const Expr gap = part.op() == Op::abs ? 2 * operands[0] : operands[0] - operands[1];
      const Expr gap_before = before(gap);
      const Expr shift = select(is_below(gap * gap_before, 0), gap * gap / magnitude(gap - gap_before), 0);
      const Expr value = Expr::make(part.op(), lag(operands));
      return part.op() == Op::min ? value + shift : value - shift;
    });
    return lag(equations_.switched.mixtures);
  }

  const Environment& environment_;
  const Equations& equations_;
  Rewriter species_before_;
};

} // namespace

Crossings::Crossings(Environment& environment, const Equations& equations, const Tolerance& tolerance,
                     const SolverSettings& settings)
    : environment_(environment), tolerance_(tolerance), row_(1, environment.domain().columns(), 1) {
  if (settings.dt) return;
  const Expr error = CrossingError(environment, equations).build();
  if (!error.is(0)) program_.emplace(environment, environment.masked(environment.hoist({&error, 1})));
}

double Crossings::error(const Planes& before, const Planes& after, double h) {
  if (!program_) return 0;
  // The time of a crossing cannot be told more closely than the clock allows, whatever the tolerance asks.
  constexpr double unresolved_steps = 10;
  const double unresolved = unresolved_steps * environment_.shortest_step(environment_.clock(Symbol::time()));
  std::vector<double> scalars{std::max(h - unresolved, 0.0), tolerance_.rtol()};
  for (std::size_t s = 0; s < before.count(); ++s)
    scalars.push_back(tolerance_.atol(s));
  program_->prepare(scalars);
  double worst = 0;
  for (int j = 0; j < before.rows(); ++j) {
    program_->set_arrays([&](std::size_t s) { return before.row(s, j); });
    program_->run(&after, j, row_, 0);
    worst = std::max(worst, std::ranges::max(row_.cells(0, 0)));
  }
  return worst;
}

} // namespace epifront
