#include "models/intervals.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace epifront {
namespace {

constexpr Interval anything{-INFINITY, INFINITY};

bool holds_zero(Interval a) {
  return a.low <= 0 && a.high >= 0;
}

/// For an operation that is monotone in each operand over the box.
Interval at_corners(Op op, Interval a, Interval b) {
  const std::array corners{apply(op, a.low, b.low, 0), apply(op, a.low, b.high, 0),
                           apply(op, a.high, b.low, 0), apply(op, a.high, b.high, 0)};
  if (std::ranges::any_of(corners, [](double value) { return std::isnan(value); })) return anything;
  return {std::ranges::min(corners), std::ranges::max(corners)};
}

Interval magnitude(Interval a) {
  const Interval ends = at_corners(Op::abs, a, a);
  return holds_zero(a) ? Interval{0, ends.high} : ends;
}

/// Whether `a` holds phase + k period for some whole k.
bool holds_phase(Interval a, double phase, double period) {
  return std::ceil((a.low - phase) / period) * period + phase <= a.high;
}

Interval wave(Op op, Interval a) {
  using std::numbers::pi;
  const double crest = op == Op::sin ? pi / 2 : 0;
  const Interval ends = at_corners(op, a, a);
  return {holds_phase(a, crest + pi, 2 * pi) ? -1 : ends.low, holds_phase(a, crest, 2 * pi) ? 1 : ends.high};
}

Interval bound(Op op, Interval a, Interval b, Interval c) {
  switch (op) {
  case Op::abs: return magnitude(a);
  case Op::sin:
  case Op::cos: return wave(op, a);
  case Op::tan:
    return holds_phase(a, std::numbers::pi / 2, std::numbers::pi) ? anything : at_corners(op, a, a);
  case Op::divide: return holds_zero(b) ? anything : at_corners(op, a, b);
  case Op::power: return a.low < 0 && a.high >= 0 ? anything : at_corners(op, a, b);
  case Op::mod: {
    const Interval turns = at_corners(Op::floor, bound(Op::divide, a, b, c), b);
    if (turns.low == turns.high) return at_corners(op, a, b);
    return {std::min(b.low, 0.0), std::max(b.high, 0.0)};
  }
  case Op::equal: return {0, a.low <= b.high && b.low <= a.high ? 1.0 : 0.0};
  case Op::select:
    if (!holds_zero(a)) return b;
    return a.low == a.high ? c : Interval{std::min(b.low, c.low), std::max(b.high, c.high)};
  case Op::noise: return {-1, 1};
  case Op::finite_or_zero:
  case Op::safe_inverse: return anything;
  default: return at_corners(op, a, b);
  }
}

} // namespace

void bound_steps(const Tape& tape, std::span<Interval> bounds) {
  for (std::size_t i = 0; i < tape.steps().size(); ++i) {
    const auto& [op, operands] = tape.steps()[i];
    if (op == Op::symbol) continue;
    std::array<Interval, 3> in{};
    for (int k = 0; k < operand_count(op); ++k)
      in[k] = bounds[operands[k]];
    if (std::ranges::all_of(in, [](Interval each) { return each.low == each.high; })) {
      const double value = op == Op::constant ? tape.values()[i] : apply(op, in[0].low, in[1].low, in[2].low);
      bounds[i] = {value, value};
      continue;
    }
    if (op == Op::multiply && operands[0] == operands[1]) in[0] = in[1] = magnitude(in[0]);
    bounds[i] = bound(op, in[0], in[1], in[2]);
  }
}

} // namespace epifront
