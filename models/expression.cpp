#include "models/expression.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>

namespace epifront {
namespace {

constexpr double highest_power_multiplied_out = 16;

constexpr unsigned bit_of(Symbol::Kind kind) {
  return 1U << static_cast<int>(kind);
}

/// Small whole powers as products, which vectorise and have a slope at 0.
Expr whole_power(const Expr& base, int exponent) {
  if (exponent < 0) return 1 / whole_power(base, -exponent);
  if (exponent == 0) return 1;
  const Expr half = whole_power(base, exponent / 2);
  return exponent % 2 == 0 ? half * half : half * half * base;
}

std::optional<Expr> simplify(Op op, const std::vector<Expr>& operands) {
  const Expr& a = operands.front();
  const Expr& b = operands.back();
  switch (op) {
  case Op::negate:
    if (a.op() == Op::negate) return a.operands()[0];
    break;
  case Op::add:
    if (a.is(0)) return b;
    if (b.is(0)) return a;
    if (b.op() == Op::negate) return a - b.operands()[0];
    if (a.op() == Op::negate) return b - a.operands()[0];
    break;
  case Op::subtract:
    if (b.is(0)) return a;
    if (a.is(0)) return -b;
    if (b.op() == Op::negate) return a + b.operands()[0];
    break;
  case Op::multiply:
    if (a.is(0) || b.is(0)) return Expr(0);
    if (a.is(1)) return b;
    if (b.is(1)) return a;
    if (a.is(-1)) return -b;
    if (b.is(-1)) return -a;
    // Signs move outward, where a sum absorbs them.
    if (a.op() == Op::negate) return -(a.operands()[0] * b);
    if (b.op() == Op::negate) return -(a * b.operands()[0]);
    break;
  case Op::divide:
    if (a.is(0) || b.is(1)) return a;
    break;
  case Op::power:
    if (b.is(0.5)) return Expr::make(Op::sqrt, {a});
    if (b.is_constant() && std::abs(b.constant()) <= highest_power_multiplied_out &&
        b.constant() == std::round(b.constant()))
      return whole_power(a, static_cast<int>(b.constant()));
    break;
  case Op::select:
    if (a.is_constant() && !std::isnan(a.constant())) return a.is(0) ? b : operands[1];
    if (operands[1].is_constant() && b.is(operands[1].constant())) return b;
    break;
  default: break;
  }
  return std::nullopt;
}

} // namespace

std::vector<Symbol> Symbol::range(Kind kind, std::size_t count) {
  std::vector<Symbol> symbols(count);
  for (std::size_t i = 0; i < count; ++i)
    symbols[i] = {kind, i};
  return symbols;
}

Expr::Expr(double constant) : Expr(Node{Op::constant, constant, {}, {}, 0, 0}) {}

Expr::Expr(Symbol symbol)
    : Expr(Node{Op::symbol,
                0,
                symbol,
                {},
                0,
                bit_of(symbol.kind) |
                    (symbol.kind == Symbol::Kind::mean ? bit_of(Symbol::Kind::species) : 0)}) {}

Expr Expr::make(Op op, std::vector<Expr> operands) {
  // The grid's mean of a number depends on the mask.
  if (std::ranges::all_of(operands, &Expr::is_constant) && (op != Op::grid_mean || operands[0].is(0))) {
    std::array<double, 3> values{};
    std::ranges::transform(operands, values.begin(), &Expr::constant);
    return apply(op, values[0], values[1], values[2]);
  }
  if (auto simpler = simplify(op, operands)) return *simpler;
  Node node{op, 0, {}, std::move(operands), 0, is_mean(op) ? bit_of(Symbol::Kind::mean) : 0};
  for (const Expr& operand : node.operands) {
    node.depth = std::max(node.depth, operand.depth() + 1);
    node.kinds |= operand.node_->kinds;
  }
  return Expr(std::move(node));
}

Expr operator-(const Expr& a) {
  return Expr::make(Op::negate, {a});
}

Expr operator+(const Expr& a, const Expr& b) {
  return Expr::make(Op::add, {a, b});
}

Expr operator-(const Expr& a, const Expr& b) {
  return Expr::make(Op::subtract, {a, b});
}

Expr operator*(const Expr& a, const Expr& b) {
  return Expr::make(Op::multiply, {a, b});
}

Expr operator/(const Expr& a, const Expr& b) {
  return Expr::make(Op::divide, {a, b});
}

Expr select(const Expr& condition, const Expr& if_true, const Expr& if_false) {
  return Expr::make(Op::select, {condition, if_true, if_false});
}

Expr is_below(const Expr& a, const Expr& b) {
  return Expr::make(Op::less, {a, b});
}

Expr magnitude(const Expr& a) {
  return Expr::make(Op::abs, {a});
}

Expr least(const Expr& a, const Expr& b) {
  return Expr::make(Op::min, {a, b});
}

Expr greatest(const Expr& a, const Expr& b) {
  return Expr::make(Op::max, {a, b});
}

Expr finite_or_zero(const Expr& a) {
  return Expr::make(Op::finite_or_zero, {a});
}

Rewriter::Rewriter(Symbol::Kind kind, std::vector<Expr> values)
    : rule_([kind, values = std::move(values)](const Expr& expr) -> std::optional<Expr> {
        if (!expr.uses(kind)) return expr;
        if (expr.op() == Op::symbol)
          return expr.symbol().kind == kind ? values.at(expr.symbol().index) : expr;
        return std::nullopt;
      }) {}

Expr Rewriter::operator()(const Expr& expr) {
  if (const auto found = done_.find(expr.identity()); found != done_.end()) return found->second.second;
  std::optional<Expr> result = rule_(expr);
  if (!result) result = expr.operands().empty() ? expr : Expr::make(expr.op(), (*this)(expr.operands()));
  done_.emplace(expr.identity(), std::pair(expr, *result));
  return *result;
}

std::vector<Expr> Rewriter::operator()(std::span<const Expr> exprs) {
  std::vector<Expr> results;
  results.reserve(exprs.size());
  for (const Expr& expr : exprs)
    results.push_back((*this)(expr));
  return results;
}

void visit(std::span<const Expr> exprs, const std::function<void(const Expr&)>& visitor) {
  // An explicit stack, since a symbolic factorisation is far deeper than any typed expression.
  std::unordered_set<const void*> seen;
  std::vector<std::pair<const Expr*, std::size_t>> path;
  for (const Expr& root : exprs) {
    if (seen.insert(root.identity()).second) path.emplace_back(&root, 0);
    while (!path.empty()) {
      const Expr& expr = *path.back().first;
      const std::size_t next = path.back().second++;
      if (next == expr.operands().size()) {
        visitor(expr);
        path.pop_back();
      } else if (seen.insert(expr.operands()[next].identity()).second) {
        path.emplace_back(&expr.operands()[next], 0);
      }
    }
  }
}

std::vector<Symbol> listed_symbols(std::span<const Expr> exprs) {
  const std::set<Symbol> symbols = symbols_in(exprs);
  return {symbols.begin(), symbols.end()};
}

bool has_integral(std::span<const Expr> exprs) {
  bool is_found = false;
  visit(exprs, [&](const Expr& part) { is_found = is_found || part.op() == Op::grid_mean; });
  return is_found;
}

std::set<Symbol> symbols_in(std::span<const Expr> exprs) {
  std::set<Symbol> symbols;
  visit(exprs, [&](const Expr& expr) {
    if (expr.op() == Op::symbol) symbols.insert(expr.symbol());
  });
  return symbols;
}

} // namespace epifront
