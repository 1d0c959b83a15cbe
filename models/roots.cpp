#include "models/roots.hpp"

#include "models/influence.hpp"

#include <cmath>

namespace epifront {
namespace {

bool is_fractional_power_of_species(const Expr& expr) {
  if (expr.op() != Op::sqrt && expr.op() != Op::power) return false;
  const Expr& exponent = expr.operands().back();
  const bool is_whole = expr.op() == Op::power && exponent.is_constant() &&
                        exponent.constant() == std::round(exponent.constant());
  return !is_whole && expr.operands().front().uses(Symbol::Kind::species);
}

bool has_unbounded_slope(const Expr& expr) {
  if (!is_fractional_power_of_species(expr)) return false;
  const Expr& exponent = expr.operands().back();
  return expr.op() == Op::sqrt || !exponent.is_constant() || exponent.constant() < 1;
}

bool compares_with_zero(const Expr& expr, std::size_t species) {
  bool is_found = false;
  visit({&expr, 1}, [&](const Expr& part) {
    const bool is_with_zero =
        is_inequality(part.op()) && (part.operands()[0].is(0) || part.operands()[1].is(0));
    is_found = is_found || (is_with_zero && species_in(part) == std::vector{species});
  });
  return is_found;
}

bool can_cancel(const Expr& expr) {
  bool has_sum = false;
  visit({&expr, 1}, [&](const Expr& part) {
    const bool is_sum = part.op() == Op::add || part.op() == Op::subtract;
    has_sum = has_sum || (is_sum && part.uses(Symbol::Kind::species));
  });
  return has_sum;
}

} // namespace

std::vector<Expr> with_safe_roots(std::span<const Expr> exprs, std::span<const Species> species,
                                  double slack) {
  Rewriter never_negative([&](const Expr& part) -> std::optional<Expr> {
    if (!part.uses(Symbol::Kind::species) || part.op() == Op::snap_to_zero) return part;
    if (part.op() != Op::symbol) return std::nullopt;
    const std::size_t index = part.symbol().index;
    const bool is_nonnegative = index < species.size() && species[index].nonnegative;
    return is_nonnegative ? Expr::make(Op::snap_to_zero, {part, INFINITY}) : part;
  });
  Rewriter make_safe([&](const Expr& part) -> std::optional<Expr> {
    if (!part.uses(Symbol::Kind::species)) return part;
    if (!is_fractional_power_of_species(part)) return std::nullopt;
    std::vector<Expr> operands = make_safe(part.operands());
    Expr& base = operands.front();
    const Expr written = part.operands().front();
    base = never_negative(base);
    if (can_cancel(written)) base = Expr::make(Op::snap_to_zero, {base, slack * species_leverage(written)});
    return Expr::make(part.op(), operands);
  });
  return make_safe(exprs);
}

std::vector<Expr> with_floors_under_drained(std::span<const Expr> rates, std::span<const Species> species) {
  std::set<std::size_t> drained;
  for (std::size_t s = 0; s < rates.size(); ++s)
    if (species[s].nonnegative &&
        (species_under_roots(rates.subspan(s, 1)).contains(s) || compares_with_zero(rates[s], s)))
      drained.insert(s);
  if (drained.empty()) return {rates.begin(), rates.end()};
  return Rewriter([&](const Expr& part) -> std::optional<Expr> {
    if (!part.uses(Symbol::Kind::species) || is_inequality(part.op()) || part.op() == Op::snap_to_zero)
      return part;
    if (part.op() != Op::symbol) return std::nullopt;
    return drained.contains(part.symbol().index) ? Expr::make(Op::snap_to_zero, {part, INFINITY}) : part;
  })(rates);
}

std::vector<Expr> with_frozen_roots(std::span<const Expr> exprs) {
  return Rewriter([](const Expr& part) -> std::optional<Expr> {
    if (!part.uses(Symbol::Kind::species)) return part;
    if (!has_unbounded_slope(part)) return std::nullopt;
    return Expr::make(Op::frozen, {part});
  })(exprs);
}

std::set<std::size_t> species_under_roots(std::span<const Expr> exprs) {
  std::set<std::size_t> indices;
  visit(exprs, [&](const Expr& part) {
    if (!has_unbounded_slope(part)) return;
    for (const std::size_t s : species_in(part))
      indices.insert(s);
  });
  return indices;
}

} // namespace epifront
