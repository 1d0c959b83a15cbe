// Decides which values of a strip program are in registers, and when. It knows no processor.
//
// Loading costs more than arithmetic. So an input, a scalar or a result stays in a register for as long as it
// is needed, and where there are too few, the one that is needed latest gives way (Belady's rule).
#pragma once

#include "models/strip_compiler.hpp"

#include <optional>

namespace epifront::strip {

struct Place {
  enum class Kind : std::uint8_t {
    none,
    held,   ///< In a register.
    array,  ///< In one of the caller's arrays.
    scalar, ///< The same in all cells.
    spare,  ///< In memory that the code has for itself.
  };
  Kind kind = Kind::none;
  std::uint32_t index = 0;

  bool operator==(const Place&) const = default;
};

struct Move {
  Place to;
  Place from;
};

/// An instruction, with the place of each operand that it reads.
struct PlacedInstruction {
  std::vector<Move> before;
  Code code = Code::store;
  Op op = Op::constant;
  /// The accumulator, the arrays and the scalars. All are in registers, but for one that
  /// `may_stay_in_memory`.
  enum Operand : std::uint8_t { x, a, b, s, s2, operand_total };
  std::array<Place, operand_total> operands;
  /// A register. It is that of x for an instruction that works in place, and never that of another operand.
  Place result;
  std::optional<std::uint32_t> output; ///< An array that gets the result too.
};

struct RegisterPlan {
  std::vector<PlacedInstruction> instructions;
  std::uint32_t spare_count = 0;
};

/// The first `shared_arrays` are the caller's. The registers are numbered from 0, and must be at least 5.
RegisterPlan plan_registers(const Compiled& compiled, std::size_t shared_arrays, std::uint32_t registers);

} // namespace epifront::strip
