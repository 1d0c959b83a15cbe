// Translates a tape into instructions for the strip machine.
#pragma once

#include "models/strip_machine.hpp"
#include "models/tape.hpp"

namespace epifront::strip {

/// Arrays are numbered: the inputs, the outputs, then the temporaries.
struct Compiled {
  std::vector<Instruction> instructions;
  std::vector<Expr>
      scalars; ///< The parts that are the same in all cells, by the index that instructions use.
  std::size_t array_count = 0;
};

/// Symbols that are not among `array_inputs` are the same in all cells.
Compiled compile(std::span<const Expr> outputs, std::span<const Symbol> array_inputs);

} // namespace epifront::strip
