// Says which memory a pass over the rows needs next, so that it arrives while the present row is worked on.
#pragma once

#include "meshes/planes.hpp"
#include "meshes/row_order.hpp"
#include "models/strip_machine.hpp"

#include <vector>

namespace epifront {

class RowForecast {
public:
  explicit RowForecast(RowOrder order) : order_(order) {}

  /// The pass first touches the planes `which`, in rising order, `rows_ahead` of the row that it is on.
  /// `planes` must outlive it.
  void expect(const Planes& planes, std::span<const std::size_t> which, int rows_ahead) {
    for (const std::size_t plane : which) {
      const bool continues = !stretches_.empty() && stretches_.back().planes == &planes &&
                             stretches_.back().end == plane && stretches_.back().rows_ahead == rows_ahead;
      if (continues)
        ++stretches_.back().end;
      else
        stretches_.push_back({.planes = &planes, .first = plane, .end = plane + 1, .rows_ahead = rows_ahead});
    }
  }

  /// Adds what the pass first touches when it is on the row at this place.
  void list(int place, std::vector<strip::Upcoming>& upcoming) const {
    for (const auto& [planes, first, end, rows_ahead] : stretches_)
      if (const int ahead = place + rows_ahead; ahead < order_.rows)
        upcoming.push_back({planes->row(first, order_[ahead]), planes->row(end, order_[ahead])});
  }

private:
  /// Planes that follow each other in memory.
  struct Stretch {
    const Planes* planes;
    std::size_t first;
    std::size_t end;
    int rows_ahead;
  };

  RowOrder order_;
  std::vector<Stretch> stretches_;
};

} // namespace epifront
