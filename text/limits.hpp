// Bounds on input, far above real use, past which a refusal is better than a crash or a long wait.
// docs/cases.md lists them for users.
#pragma once

#include <cstddef>

namespace epifront::limits {

constexpr std::size_t text_file_bytes = std::size_t{64} << 20;
constexpr std::size_t yaml_bytes = std::size_t{4} << 20;
constexpr std::size_t yaml_depth = 32;
constexpr std::size_t yaml_values = 200'000; ///< With aliases expanded.
constexpr int brackets = 200;                ///< Nesting within one expression.
constexpr int expression_depth = 2'000;      ///< Operations in a chain, with definitions expanded.
constexpr std::size_t extends_depth = 32;
constexpr std::size_t species = 200;
constexpr std::size_t outputs = 1'000'000; ///< Output times.
constexpr std::size_t frames = 100'000;    ///< Output times with VTK fields.

constexpr std::size_t events = 1'000'000; ///< With each repeat counted.
constexpr std::size_t sweep_points = 10'000'000;

} // namespace epifront::limits
