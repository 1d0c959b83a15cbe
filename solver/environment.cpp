#include "solver/environment.hpp"

#include "models/tape.hpp"
#include "solver/cell_program.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {
namespace {

/// Symbol::time() is the time now. The further symbols of its kind are a pair for the time and then for each
/// series: its value at the start of the step, and its weighted slope there.
Expr at_start(std::size_t signal) {
  return Symbol{Symbol::Kind::time, 1 + 2 * signal};
}

Expr weighted_slope(std::size_t signal) {
  return Symbol{Symbol::Kind::time, 2 + 2 * signal};
}

} // namespace

Environment::Environment(const Landscape& landscape, std::span<const Series> series, std::size_t adjustable,
                         double time_scale)
    : landscape_(landscape), series_(series), time_scale_(time_scale) {
  while (adjustable_.size() < adjustable)
    adjustable_.push_back(domain().make_planes(1));
}

double Environment::resolution(double t) const {
  return 1e-13 * std::max(std::abs(t), time_scale_);
}

void Environment::begin_step(double start, double end) {
  const double middle = start + (end - start) / 2;
  earliest_ = std::min(start + resolution(start), middle);
  latest_ = std::max(end - resolution(end), middle);
  set_time(start);
}

void Environment::set_time(double t, double slope_weight) {
  now_ = std::clamp(t, earliest_, latest_);
  slope_weight_ = slope_weight;
}

void Environment::stop_at(double t) {
  begin_step(t, t);
}

double Environment::clock(Symbol symbol) const {
  if (symbol.kind == Symbol::Kind::series) return series_[symbol.index].value(now_);
  if (symbol.index == 0) return now_;
  const std::size_t signal = (symbol.index - 1) / 2;
  if (symbol.index % 2 == 1) return signal == 0 ? earliest_ : series_[signal - 1].value(earliest_);
  return slope_weight_ * (signal == 0 ? 1 : series_[signal - 1].slope(earliest_));
}

std::vector<Expr> Environment::at_step_start(std::span<const Expr> exprs) const {
  return Rewriter([](const Expr& expr) -> std::optional<Expr> {
    if (!expr.varies_in_time()) return expr;
    if (expr.op() != Op::symbol) return std::nullopt;
    return at_start(expr.uses(Symbol::Kind::series) ? 1 + expr.symbol().index : 0);
  })(exprs);
}

std::vector<Expr> Environment::drift(std::span<const Expr> exprs) const {
  std::vector<Expr> sums(exprs.size());
  for (std::size_t signal = 0; signal <= series_.size(); ++signal) {
    if (signal > 0 && series_[signal - 1].is_stepped) continue;
    const std::vector<Expr> slopes =
        at_step_start(derivatives(exprs, signal == 0 ? Symbol::time() : Symbol::series(signal - 1)));
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] = sums[k] + weighted_slope(signal) * slopes[k];
  }
  return finite_slopes(sums);
}

std::vector<Expr> Environment::masked(std::vector<Expr> exprs) const {
  if (!domain().has_mask()) return exprs;
  const Expr inside = Symbol::field(mask_index());
  for (Expr& expr : exprs)
    expr = select(inside, expr, 0);
  return exprs;
}

std::vector<Expr> Environment::hoist(std::span<const Expr> exprs) {
  return Rewriter([&](const Expr& expr) -> std::optional<Expr> {
    if (!expr.varies_in_space() || expr.op() == Op::symbol) return expr;
    if (expr.varies_in_time() || expr.uses(Symbol::Kind::species) || expr.uses(Symbol::Kind::array) ||
        expr.uses(Symbol::Kind::scalar))
      return std::nullopt;
    // A multiple of a field costs less to compute than to load.
    const bool is_cheap = expr.op() == Op::negate || (expr.op() >= Op::add && expr.op() <= Op::multiply);
    if (is_cheap && std::ranges::count_if(expr.operands(), &Expr::varies_in_space) == 1) return std::nullopt;
    const auto known = std::ranges::find_if(
        hoisted_, [&](const Hoisted& field) { return same_expression(field.expr, expr); });
    const auto index = static_cast<std::size_t>(known - hoisted_.begin());
    if (known == hoisted_.end()) compute(hoisted_.emplace_back(Hoisted{expr, domain().make_planes(1)}));
    return Symbol::field(mask_index() + 1 + index);
  })(exprs);
}

const Planes& Environment::field(std::size_t index) const {
  const std::size_t rasters = landscape_.rasters.size();
  if (index < mask_index()) return index < rasters ? landscape_.rasters[index] : adjustable_[index - rasters];
  return index == mask_index() ? domain().mask() : hoisted_[index - mask_index() - 1].values;
}

void Environment::refresh() {
  for (Hoisted& field : hoisted_)
    compute(field);
}

void Environment::compute(Hoisted& field) const {
  CellProgram(*this, {&field.expr, 1}).fill(field.values);
}

} // namespace epifront
