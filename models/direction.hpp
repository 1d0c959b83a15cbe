// The four directions in which species drift and fronts are measured.
#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace epifront {

struct Direction {
  int axis = 0;
  int sign = 1;
  [[nodiscard]] std::string name() const {
    return std::string(sign > 0 ? "+" : "-") + (axis == 0 ? "x" : "y");
  }
};

constexpr std::array<Direction, 4> directions{{{0, 1}, {0, -1}, {1, 1}, {1, -1}}};

/// A straight front is the same all across its direction. A curved one spreads from a point in 2-D.
enum class FrontShape : std::uint8_t { straight, curved };

} // namespace epifront
