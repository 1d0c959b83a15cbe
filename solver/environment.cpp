#include "solver/environment.hpp"

#include "models/tape.hpp"
#include "solver/cell_program.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {
namespace {

/// The clock's entries, which are the symbols of the kind `time`.
enum Hand : std::uint8_t { now, step_start, weighted_slope, hands };

Expr hand(Hand index) {
  return Symbol{Symbol::Kind::time, index};
}

} // namespace

Environment::Environment(const Domain& domain, double time_scale)
    : domain_(domain), time_scale_(time_scale), clock_symbols_(Symbol::range(Symbol::Kind::time, hands)),
      clock_(hands) {}

double Environment::resolution(double t) const {
  return 1e-13 * std::max(std::abs(t), time_scale_);
}

void Environment::begin_step(double start, double end) {
  const double middle = start + (end - start) / 2;
  earliest_ = std::min(start + resolution(start), middle);
  latest_ = std::max(end - resolution(end), middle);
  clock_[step_start] = earliest_;
  set_time(start);
}

void Environment::set_time(double t, double slope_weight) {
  clock_[now] = std::clamp(t, earliest_, latest_);
  clock_[weighted_slope] = slope_weight;
}

void Environment::stop_at(double t) {
  begin_step(t, t);
}

std::vector<Expr> Environment::at_step_start(std::span<const Expr> exprs) const {
  return Rewriter(Symbol::Kind::time, {hand(step_start)})(exprs);
}

std::vector<Expr> Environment::drift(std::span<const Expr> exprs) const {
  std::vector<Expr> slopes = at_step_start(derivatives(exprs, Symbol::time()));
  for (Expr& slope : slopes)
    slope = hand(weighted_slope) * Expr::make(Op::finite_or_zero, {slope});
  return slopes;
}

std::vector<Expr> Environment::hoist(std::span<const Expr> exprs) {
  return Rewriter([&](const Expr& expr) -> std::optional<Expr> {
    if (!expr.varies_in_space() || expr.op() == Op::symbol) return expr;
    if (expr.varies_in_time() || expr.uses(Symbol::Kind::species) || expr.uses(Symbol::Kind::array) ||
        expr.uses(Symbol::Kind::scalar))
      return std::nullopt;
    // A multiple of a field costs less to compute than to load.
    const std::vector<Expr>& operands = expr.operands();
    if (expr.op() <= Op::multiply && (expr.op() >= Op::add || expr.op() == Op::negate) &&
        std::ranges::count_if(operands, &Expr::varies_in_space) == 1)
      return std::nullopt;
    const auto known =
        std::ranges::find_if(fields_, [&](const Field& field) { return same_expression(field.expr, expr); });
    const auto index = static_cast<std::size_t>(known - fields_.begin());
    if (known == fields_.end()) compute(fields_.emplace_back(Field{expr, domain_.make_planes(1)}));
    return Symbol::field(index);
  })(exprs);
}

void Environment::compute(Field& field) const {
  CellProgram(*this, {&field.expr, 1}).fill(field.values);
}

} // namespace epifront
