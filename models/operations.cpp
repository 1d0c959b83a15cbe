#include "models/operations.hpp"

#include <bit>
#include <cmath>

namespace epifront {
namespace {

double truth(bool holds, double a, double b) {
  return std::isunordered(a, b) ? NAN : holds ? 1 : 0;
}

/// The finaliser of SplitMix64 (Steele, Lea & Flood 2014).
std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

double noise(double seed, double cell) {
  constexpr std::uint64_t golden_step = 0x9e3779b97f4a7c15;
  if (std::isunordered(seed, cell)) return NAN;
  const auto bits_of = [](double number) { return std::bit_cast<std::uint64_t>(number + 0.0); }; // -0 is 0.
  const std::uint64_t bits =
      scrambled(scrambled(bits_of(seed) + golden_step) + golden_step * scrambled(bits_of(cell)));
  return static_cast<double>(bits >> 11) * 0x1p-52 - 1;
}

} // namespace

double apply(Op op, double a, double b, double c) {
  switch (op) {
  case Op::constant:
  case Op::symbol: break;
  case Op::negate: return -a;
  case Op::abs: return std::abs(a);
  case Op::sqrt: return std::sqrt(a);
  case Op::exp: return std::exp(a);
  case Op::log: return std::log(a);
  case Op::sin: return std::sin(a);
  case Op::cos: return std::cos(a);
  case Op::tan: return std::tan(a);
  case Op::tanh: return std::tanh(a);
  case Op::floor: return std::floor(a);
  case Op::finite_or_zero: return std::isfinite(a) ? a : 0;
  case Op::frozen:
  case Op::mean:
  case Op::grid_mean: return a;
  case Op::noise: return noise(a, b);
  case Op::add: return a + b;
  case Op::subtract: return a - b;
  case Op::multiply: return a * b;
  case Op::divide: return a / b;
  case Op::power: return std::pow(a, b);
  case Op::mod: return a - b * std::floor(a / b);
  case Op::min: return a < b || std::isnan(a) ? a : b;
  case Op::max: return a > b || std::isnan(a) ? a : b;
  case Op::less: return truth(a < b, a, b);
  case Op::less_equal: return truth(a <= b, a, b);
  case Op::equal: return truth(a == b, a, b);
  case Op::safe_inverse: return 1 / (std::abs(a) < b ? b : a);
  case Op::snap_to_zero: return a < 0 && a >= -b ? 0 : a;
  case Op::select: return std::isnan(a) ? a : a != 0 ? b : c;
  }
  return NAN;
}

} // namespace epifront
