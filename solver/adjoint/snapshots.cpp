#include "solver/adjoint/snapshots.hpp"

#include <utility>

namespace epifront {

/// With s snapshots and each move made at most r times, reach(s, r) = (s + r)!/(s! r!) moves can be undone.
std::size_t moves_to_next_snapshot(std::size_t moves, std::size_t spare) {
  if (spare == 0) return moves;
  const std::size_t snapshots = spare + 1;
  std::array<std::size_t, 3> reach{0, 0, 1}; // For r - 2, r - 1 and r.
  for (std::size_t repeats = 1; reach[2] < moves; ++repeats)
    reach = {reach[1], reach[2], reach[2] * (snapshots + repeats) / repeats};
  const std::size_t reach_of_the_spare = reach[2] - reach[1];
  return std::max({reach[0], moves - std::min(moves, reach_of_the_spare), std::size_t{1}});
}

std::size_t Snapshots::next_due(std::size_t end) const {
  if (count_ == 0) return 0;
  const std::size_t last = stack_[count_ - 1].move;
  if (count_ == capacity_) return std::max(end, last + 1);
  return last + moves_to_next_snapshot(end - std::min(end, last), capacity_ - count_);
}

void Snapshots::push(std::size_t move, const Planes& state, std::span<const Planes> adjustable) {
  if (count_ == capacity_) return;
  if (count_ == stack_.size()) stack_.emplace_back();
  Snapshot& snapshot = stack_[count_++];
  snapshot.move = move;
  std::vector<double>& values = snapshot.values;
  values.clear();
  values.reserve((planes_.size() + adjustable.size()) * state.rows() * state.columns());
  const auto add = [&](std::span<const double> row) { values.insert(values.end(), row.begin(), row.end()); };
  for (int j = 0; j < state.rows(); ++j) {
    for (const std::size_t plane : planes_)
      add(state.cells(plane, j));
    for (const Planes& field : adjustable)
      add(field.cells(0, j));
  }
}

std::size_t Snapshots::restore(std::size_t move, Planes& state, std::span<Planes> adjustable) {
  while (stack_[count_ - 1].move > move)
    --count_;
  const Snapshot& snapshot = stack_[count_ - 1];
  const double* next = snapshot.values.data();
  const auto take = [&](double* row) {
    std::copy_n(std::exchange(next, next + state.columns()), state.columns(), row);
  };
  for (int j = 0; j < state.rows(); ++j) {
    for (const std::size_t plane : planes_)
      take(state.row(plane, j));
    for (Planes& field : adjustable)
      take(field.row(0, j));
  }
  return snapshot.move;
}

std::size_t snapshot_capacity(const Domain& domain, std::size_t species, std::size_t planes) {
  constexpr double states_allowed = 14;
  constexpr double bytes_always_allowed_a_rank = 200e6;
  constexpr double bytes_of_bookkeeping = 64;
  constexpr double fewest = 6;
  const double plane_bytes = sizeof(double) * static_cast<double>(domain.grid().cell_count());
  const double allowed = std::max(states_allowed * static_cast<double>(species) * plane_bytes,
                                  bytes_always_allowed_a_rank * domain.ranks().size());
  return static_cast<std::size_t>(
      std::max(fewest, allowed / (static_cast<double>(planes) * plane_bytes + bytes_of_bookkeeping)));
}

} // namespace epifront
