// Which columns of a table hold its times.
#pragma once

#include "inputs/data/data_table.hpp"
#include "inputs/data/time_cells.hpp"
#include "text/units.hpp"

namespace epifront {

/// What a case says about time before its data are read.
struct RunSpan {
  double start = 0;
  double end = 0; ///< The start, where the case has no end.
  Clock clock = {};
};

struct TimeColumns {
  std::size_t main = 0;           ///< The whole time, or the finest part of the date.
  DatePart part = DatePart::none; ///< What its heading or `time_format` says that it holds.
  // These may go with it. Its cells decide whether they do.
  std::optional<std::size_t> year;
  std::optional<std::size_t> month;
  std::optional<std::size_t> hour;
  std::optional<std::size_t> minute;

  [[nodiscard]] bool includes(std::size_t index) const {
    return index == main || index == year || index == month || index == hour || index == minute;
  }
};

/// Throws InputError where the entry does not say, and more than one column could be meant.
TimeColumns find_time_columns(const DataTable& table, const RunSpan& run);

} // namespace epifront
