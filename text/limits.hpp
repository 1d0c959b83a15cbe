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

constexpr std::size_t table_cells = 20'000'000; ///< Of a wide table, with a row for each time.
constexpr std::size_t slices = 1'000'000;       ///< The times of a raster.
constexpr std::size_t pixels_of_a_cell = 100'000'000;
constexpr std::size_t features = 200'000;    ///< Of a vector file, once rows are chosen.
constexpr std::size_t vertices = 20'000'000; ///< Of those features that reach the mesh.
constexpr std::size_t regions = 10'000;

constexpr std::size_t events = 1'000'000; ///< With each repeat counted.
constexpr std::size_t sweep_points = 10'000'000;

} // namespace epifront::limits
