#include "models/expression.hpp"

#include <algorithm>

namespace epifront {
namespace {

Expr call(Op op, const Expr& a) {
  return Expr::make(op, {a});
}

/// The chain rule for `f`, given the derivatives `d` of its operands.
Expr chain(const Expr& f, const std::vector<Expr>& d) {
  const Expr& a = f.operands().front();
  const Expr& b = f.operands().back();
  const Expr& da = d.front();
  const Expr& db = d.back();
  switch (f.op()) {
  case Op::negate: return -da;
  case Op::abs: return select(Expr::make(Op::less, {a, 0}), -da, da);
  case Op::sqrt: return da / (2 * f);
  case Op::exp: return f * da;
  case Op::log: return da / a;
  case Op::sin: return call(Op::cos, a) * da;
  case Op::cos: return -(call(Op::sin, a) * da);
  case Op::tan: return (1 + f * f) * da;
  case Op::tanh: return (1 - f * f) * da;
  case Op::finite_or_zero: return da;
  case Op::mean:
  case Op::grid_mean: return call(f.op(), da);
  case Op::add: return da + db;
  case Op::subtract: return da - db;
  case Op::multiply: return da * b + a * db;
  case Op::divide: return (da - f * db) / b;
  case Op::power: // a^b log(a) tends to 0 with a.
    return select(b, b * Expr::make(Op::power, {a, b - 1}), 0) * da + select(f, f * call(Op::log, a), 0) * db;
  case Op::mod: return da - call(Op::floor, a / b) * db;
  // At a tie, the larger slope for max and the smaller for min: the derivative as the variable grows.
  // That is the side that matters for a species at 0, as in max(0, I).
  case Op::min:
    return select(Expr::make(Op::equal, {a, b}), Expr::make(Op::min, {da, db}),
                  select(Expr::make(Op::less, {a, b}), da, db));
  case Op::max:
    return select(Expr::make(Op::equal, {a, b}), Expr::make(Op::max, {da, db}),
                  select(Expr::make(Op::less, {b, a}), da, db));
  case Op::safe_inverse: return -(f * f * da);
  case Op::snap_to_zero: return select(Expr::make(Op::less, {a, 0}), 0, da);
  case Op::select: return select(a, d[1], d[2]);
  default: return 0; // Frozen, or constant between its jumps.
  }
}

/// With `kind`, only symbols of that kind change.
std::vector<Expr> derivatives_along(std::span<const Expr> exprs, const std::function<Expr(Symbol)>& rate_of,
                                    std::optional<Symbol::Kind> kind = {}) {
  const Expr zero = 0;
  std::unordered_map<const void*, Expr> nonzero;
  const auto derivatives_of = [&](std::span<const Expr> parts) {
    std::vector<Expr> d;
    d.reserve(parts.size());
    for (const Expr& part : parts) {
      const auto found = nonzero.find(part.identity());
      d.push_back(found == nonzero.end() ? zero : found->second);
    }
    return d;
  };
  visit(exprs, [&](const Expr& part) {
    if (kind && !part.uses(*kind)) return;
    if (part.op() == Op::symbol) nonzero.emplace(part.identity(), rate_of(part.symbol()));
    const std::vector<Expr> d = derivatives_of(part.operands());
    if (std::ranges::any_of(d, [](const Expr& each) { return !each.is(0); }))
      nonzero.emplace(part.identity(), chain(part, d));
  });
  return derivatives_of(exprs);
}

/// What a weight on `f` passes to its operand k. At a tie of min or max, all goes to one operand: the first,
/// unless that is held.
Expr passed_down(const Expr& f, std::size_t k, const Expr& weight, bool is_first_held) {
  if (f.op() == Op::min || f.op() == Op::max) {
    const Expr& own = f.operands()[k];
    const Expr& other = f.operands()[1 - k];
    const Op comparison = k == 0 || is_first_held ? Op::less_equal : Op::less;
    return select(f.op() == Op::min ? Expr::make(comparison, {own, other})
                                    : Expr::make(comparison, {other, own}),
                  weight, 0);
  }
  std::vector<Expr> d(f.operands().size());
  d[k] = weight;
  return chain(f, d);
}

/// Whether that is a product with other values, and so NaN where they are, even for a weight of 0.
bool scales_weights(Op op) {
  return op != Op::add && op != Op::subtract && op != Op::negate && op != Op::select &&
         op != Op::finite_or_zero;
}

} // namespace

std::vector<Expr> cotangents(std::span<const Expr> exprs, std::span<const Expr> weights,
                             std::span<const Symbol> variables) {
  struct Share {
    Expr weight;
    bool may_be_unused = false; ///< As in the branch of a guard that is not taken, where it may be NaN.
  };
  std::unordered_map<const void*, Share> shares; // Of the parts that depend on a variable.
  const auto depends = [&](const Expr& part) { return shares.contains(part.identity()); };
  std::vector<Expr> parts;
  visit(exprs, [&](const Expr& part) {
    if (part.op() == Op::symbol ? std::ranges::count(variables, part.symbol()) > 0
                                : std::ranges::any_of(part.operands(), depends))
      shares.emplace(parts.emplace_back(part).identity(), Share());
  });
  const auto add = [&](const Expr& part, const Expr& weight, bool may_be_unused) {
    Share& share = shares.at(part.identity());
    share = {share.weight + weight, share.may_be_unused || may_be_unused};
  };
  for (std::size_t k = 0; k < exprs.size(); ++k)
    if (depends(exprs[k])) add(exprs[k], weights[k], false);

  std::vector<Expr> slopes(variables.size());
  for (; !parts.empty(); parts.pop_back()) {
    const Expr& part = parts.back();
    const Op op = part.op();
    const Share share = shares.at(part.identity());
    if (op == Op::symbol) {
      Expr& slope = slopes[std::ranges::find(variables, part.symbol()) - variables.begin()];
      slope = slope + share.weight;
    }
    const bool needs_guard = op == Op::sqrt || op == Op::power || (share.may_be_unused && scales_weights(op));
    for (std::size_t k = 0; k < part.operands().size() && !share.weight.is(0); ++k) {
      if (!depends(part.operands()[k])) continue;
      const Expr passed = passed_down(part, k, share.weight, !depends(part.operands()[0]));
      add(part.operands()[k], needs_guard ? finite_or_zero(passed) : passed,
          share.may_be_unused || op == Op::select || op == Op::finite_or_zero);
    }
  }
  return slopes;
}

std::vector<Expr> derivatives(std::span<const Expr> exprs, Symbol variable) {
  const Expr zero = 0;
  const Expr one = 1;
  return derivatives_along(
      exprs, [&](Symbol symbol) { return symbol == variable ? one : zero; }, variable.kind);
}

std::vector<Expr> jacobian(std::span<const Expr> exprs, std::span<const Symbol> variables) {
  std::vector<Expr> matrix(exprs.size() * variables.size());
  for (std::size_t j = 0; j < variables.size(); ++j) {
    const std::vector<Expr> column = derivatives(exprs, variables[j]);
    for (std::size_t i = 0; i < exprs.size(); ++i)
      matrix[i * variables.size() + j] = column[i];
  }
  return matrix;
}

std::vector<Expr> tangents(std::span<const Expr> exprs, const std::map<Symbol, Expr>& rates) {
  return derivatives_along(exprs, [&](Symbol symbol) {
    const auto rate = rates.find(symbol);
    return rate != rates.end() ? rate->second : Expr(0);
  });
}

bool jumps_with(std::span<const Expr> exprs, const std::function<bool(Symbol)>& is_changing) {
  bool jumps = false;
  visit(exprs, [&](const Expr& part) {
    if (jumps || !may_jump(part.op())) return;
    jumps = std::ranges::any_of(
        symbols_in(std::span(part.operands()).first(part.op() == Op::select ? 1 : part.operands().size())),
        is_changing);
  });
  return jumps;
}

Expr species_leverage(const Expr& expr) {
  Expr sum = 0;
  for (const Symbol symbol : symbols_in({&expr, 1}))
    if (symbol.kind == Symbol::Kind::species)
      sum = sum + finite_or_zero(magnitude(derivatives({&expr, 1}, symbol)[0] * symbol));
  return sum;
}

std::vector<Expr> finite_slopes(std::vector<Expr> slopes) {
  // Only roots and powers have a finite value without a finite slope.
  std::set<const void*> has_root;
  visit(slopes, [&](const Expr& part) {
    if (part.op() == Op::sqrt || part.op() == Op::power ||
        std::ranges::any_of(part.operands(),
                            [&](const Expr& operand) { return has_root.contains(operand.identity()); }))
      has_root.insert(part.identity());
  });
  for (Expr& slope : slopes)
    if (has_root.contains(slope.identity())) slope = call(Op::finite_or_zero, slope);
  return slopes;
}

} // namespace epifront
