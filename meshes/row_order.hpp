#pragma once

namespace epifront {

/// The order in which a pass takes a rank's rows of cells.
struct RowOrder {
  int rows = 1;
  bool is_rising = true;

  /// The local index of the row that comes at this place. It also gives a row's place.
  [[nodiscard]] int operator[](int place) const { return is_rising ? place : rows - 1 - place; }
  /// From a row to the one after it.
  [[nodiscard]] int step() const { return is_rising ? 1 : -1; }
  [[nodiscard]] RowOrder reversed() const { return {rows, !is_rising}; }
  /// As grid.hpp numbers the sides.
  [[nodiscard]] int first_side() const { return is_rising ? 2 : 3; }
  [[nodiscard]] int last_side() const { return reversed().first_side(); }
};

} // namespace epifront
