// Lists of species as sets.
#pragma once

#include "analysis/linear_algebra.hpp"

#include <algorithm>

namespace epifront {

inline bool holds(const Indices& list, std::size_t index) {
  return std::ranges::find(list, index) != list.end();
}

/// In rising order.
inline Indices united(Indices first, const Indices& second) {
  for (const std::size_t s : second)
    if (!holds(first, s)) first.push_back(s);
  std::ranges::sort(first);
  return first;
}

inline Indices without(Indices list, const Indices& dropped) {
  std::erase_if(list, [&](std::size_t s) { return holds(dropped, s); });
  return list;
}

inline bool share_a_species(const Indices& first, const Indices& second) {
  return std::ranges::find_first_of(first, second) != first.end();
}

} // namespace epifront
