// The four directions in which species drift and fronts are measured.
#pragma once

#include <array>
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

} // namespace epifront
