#pragma once

#include <cstdint>

namespace epifront {

/// Whether to use a matrix as it is or transposed.
enum class Orientation : std::uint8_t { plain, transposed };

} // namespace epifront
