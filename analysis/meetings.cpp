#include "analysis/meetings.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// A species that may be negative is measured against 1 at least. Counters, which are NaN, do not matter.
bool are_states_within(double share, const Model& model, const Vector& a, const Vector& b) {
  for (Eigen::Index s = 0; s < a.size(); ++s) {
    const double size = std::max({std::abs(a[s]), std::abs(b[s]), model.species[s].nonnegative ? 0.0 : 1.0});
    if (std::abs(a[s] - b[s]) > share * size) return false;
  }
  return true;
}

/// Whether two rows are one equilibrium, to the accuracy with which a branch point is found.
bool is_same_place(const Model& model, const ParameterRange& range, const Diagram::Row& a,
                   const Diagram::Row& b) {
  constexpr double value_within = 1e-5; // In the range's coordinate.
  constexpr double state_within = 1e-3;
  return std::abs(range.coordinate(a.value) - range.coordinate(b.value)) < value_within &&
         are_states_within(state_within, model, a.state, b.state);
}

/// With symmetry a branch can cross and show no sign of it, as one eigenvalue rises through 0 and one falls.
bool is_crossed(const Model& model, const Diagram::Row& point, const std::vector<Diagram::Row>& rows) {
  constexpr double chord_within = 1e-2;
  for (std::size_t k = 1; k < rows.size(); ++k) {
    const Diagram::Row& a = rows[k - 1];
    const Diagram::Row& b = rows[k];
    const double share = (point.value - a.value) / (b.value - a.value);
    if (a.branch == b.branch && a.branch != point.branch && share >= 0 && share <= 1 &&
        are_states_within(chord_within, model, point.state, a.state + share * (b.state - a.state)))
      return true;
  }
  return false;
}

} // namespace

void merge_branch_points(const Model& model, const ParameterRange& range, std::vector<Diagram::Row>& rows) {
  using Meeting = PointDetails::Meeting;
  std::vector<Diagram::Row*> points;
  for (Diagram::Row& row : rows)
    if (row.kind == BranchPoint::Kind::branch && row.details.meeting != Meeting::invasion)
      points.push_back(&row);
  std::ranges::stable_sort(points, {}, [](const Diagram::Row* row) { return row->details.meeting; });
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (points[k]->kind != BranchPoint::Kind::branch) continue;
    Meeting& meeting = points[k]->details.meeting;
    for (std::size_t later = k + 1; later < points.size(); ++later) {
      if (!is_same_place(model, range, *points[k], *points[later])) continue;
      points[later]->kind = BranchPoint::Kind::regular;
      meeting =
          points[later]->details.meeting == Meeting::pitchfork ? Meeting::pitchfork : Meeting::transcritical;
    }
    if (meeting == Meeting::unknown && is_crossed(model, *points[k], rows)) meeting = Meeting::transcritical;
  }
}

} // namespace epifront
