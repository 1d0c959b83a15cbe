// A quantity given at a list of times.
#pragma once

#include "models/intervals.hpp"
#include "text/errors.hpp"

namespace epifront {

struct Series {
  struct Row {
    double t = 0;
    double value = 0;
    std::size_t offset = 0; ///< In `source`.
  };

  std::string name;
  std::shared_ptr<const SourceText> source;
  std::vector<Row> rows; ///< By rising time. If it repeats, the last is one period after the first.
  bool is_stepped = false;
  bool repeats = false;
  /// Whether it is the timetable of a dated raster. Each value is then the number of a slice, and it has no
  /// source.
  bool counts_slices = false;
  std::string unit = {};    ///< As its file gives it.
  std::string reading = {}; ///< What was read from which file, for `check`.

  /// Where a time lies between two rows. They are the same row in a step, and outside the rows.
  struct Place {
    std::size_t before = 0;
    std::size_t after = 0;
    double share = 0;      ///< Of the way from one to the other.
    double share_rate = 0; ///< Its derivative in time.
  };
  [[nodiscard]] Place place(double t) const;

  /// A step takes its new value at its own time. Outside its rows, a series that does not repeat is constant.
  [[nodiscard]] double value(double t) const;
  [[nodiscard]] double slope(double t) const;
  [[nodiscard]] Interval range(double from, double to) const;
  /// The first time after `t` at which it jumps or bends, or infinity.
  [[nodiscard]] double next_change(double t) const;
  /// The row nearest in time.
  [[nodiscard]] Location row_at(double t) const;

private:
  /// The row at or before t, and the time by which its period is shifted.
  [[nodiscard]] std::pair<std::size_t, double> find(double t) const;
  [[nodiscard]] double slope_after(std::size_t row) const;
};

} // namespace epifront
