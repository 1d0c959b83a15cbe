// The instruction set of the vectorised evaluator.
//
// The machine has one accumulator, which holds a strip of cells in SIMD registers. A chain of sums and
// products therefore costs only loads, and one dispatch is shared by up to 64 cells.
#pragma once

#include "models/operations.hpp"

#include <cstddef>

namespace epifront::strip {

/// Arrays are read and written in whole groups of this many cells.
constexpr int group_cells = 8;
/// The most cells that one pass through the instructions handles.
constexpr int strip_cells = 64;

/// A is the accumulator, a and b are arrays, and s is a scalar.
enum class Code : std::uint8_t {
  load,             ///< A = a
  load_scalar,      ///< A = s
  load_scaled,      ///< A = s a
  load_product,     ///< A = a b
  add,              ///< A += a
  add_scalar,       ///< A += s
  add_scaled,       ///< A += s a
  add_product,      ///< A += a b
  subtract,         ///< A -= a
  subtract_product, ///< A -= a b
  subtract_from,    ///< A = a - A
  scale,            ///< A *= s
  scale_shift,      ///< A = s A + s2
  scale_add,        ///< A = s A + a
  multiply,         ///< A *= a
  multiply_add,     ///< A = A a + b
  multiply_from,    ///< A = b - A a
  divide,           ///< A /= a
  safe_inverse,     ///< A = 1/A, or 1/s where |A| < s
  mask,             ///< A = A where a is not 0, and otherwise 0
  store,            ///< Only the store that any instruction may end with.
  general,          ///< A = op(A, a, b)
};

/// An array: the caller's data, of which each strip reads its own part, or a temporary of one strip.
struct Array {
  double* data = nullptr;
  std::ptrdiff_t follows_strip = 0; ///< All ones for the caller's data, 0 for a temporary.
};

struct Instruction {
  Code code = Code::store;
  Op op = Op::constant;
  bool stores = false; ///< Ends with arrays[result] = A.
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  std::uint32_t s = 0;
  std::uint32_t s2 = 0;
  std::uint32_t result = 0;
};

/// Memory that is needed next. The machine asks for a few lines of it at every instruction, so that fetching
/// overlaps with arithmetic. Its own reads are too scattered for the processor to foresee.
struct Upcoming {
  const double* begin;
  const double* end;
};

struct Work {
  const Instruction* begin;
  const Instruction* end;
  const Array* arrays;
  const double* scalars;
  std::ptrdiff_t cells;
  const Upcoming* upcoming;
  const Upcoming* upcoming_end;
};

/// One build of the machine for each width of SIMD register. Call only one that the processor has.
void run_baseline(const Work& work);
void run_avx2(const Work& work);
void run_avx512(const Work& work);

} // namespace epifront::strip
