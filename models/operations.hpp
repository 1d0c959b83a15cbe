// The operations of an expression, and their values on numbers.
#pragma once

#include <cstdint>

namespace epifront {

/// Ordered by the number of operands.
enum class Op : std::uint8_t {
  constant,
  symbol,
  negate,
  abs,
  sqrt,
  exp,
  log,
  sin,
  cos,
  tan,
  tanh,
  floor,
  finite_or_zero, ///< For approximate Jacobians, where sqrt(u) has no slope at 0.
  frozen,         ///< a itself, which derivatives take for a constant.
  mean,           ///< Of a over the domain. In one cell, as on uniform land, it is a itself.
  grid_mean,      ///< Likewise over the whole grid, with 0 outside the mask.
  add,
  subtract,
  multiply,
  divide,
  power,
  mod, ///< With the sign of the divisor.
  min,
  max,
  less,
  less_equal,
  equal,
  noise,        ///< Uniform on [-1, 1], for the seed a and the number b of a cell.
  safe_inverse, ///< 1/a, or 1/b where |a| < b.
  snap_to_zero, ///< a, or 0 where a is below 0 by no more than b.
  select,       ///< b where a is not 0, otherwise c.
};

constexpr int operand_count(Op op) {
  return op <= Op::symbol ? 0 : op < Op::add ? 1 : op < Op::select ? 2 : 3;
}

/// For select, that is where its first operand passes 0.
constexpr bool may_jump(Op op) {
  return op == Op::less || op == Op::less_equal || op == Op::equal || op == Op::floor || op == Op::mod ||
         op == Op::select;
}

constexpr bool is_mean(Op op) {
  return op == Op::mean || op == Op::grid_mean;
}

/// < or <=. The parser turns > and >= into these.
constexpr bool is_inequality(Op op) {
  return op == Op::less || op == Op::less_equal;
}

/// An inequality or ==. Its value is 1 where it holds, and otherwise 0.
constexpr bool is_comparison(Op op) {
  return is_inequality(op) || op == Op::equal;
}

/// NaN passes through every operation, comparisons too, except by the branch that `select` leaves.
double apply(Op op, double a, double b, double c);

} // namespace epifront
