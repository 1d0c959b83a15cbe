// The few states of a run that are kept, so that it can be gone through backwards in bounded memory.
//
// A run is a sequence of moves. Going back, each state is worked out again from the last snapshot before it,
// and new snapshots are left on the way. Griewank's binomial rule places them so that fewest moves are
// repeated.
#pragma once

#include "meshes/domain.hpp"

namespace epifront {

/// How far to go from a snapshot before the next is taken, where `moves` are still to be undone and there is
/// room for `spare` more.
std::size_t moves_to_next_snapshot(std::size_t moves, std::size_t spare);

/// A stack, by rising number of the move that each comes before.
class Snapshots {
public:
  /// They hold these planes of the state, and all the adjustable fields. The capacity is at least 1.
  Snapshots(std::vector<std::size_t> planes, std::size_t capacity)
      : planes_(std::move(planes)), capacity_(capacity) {}

  /// The move before which the next is best taken, if those up to `end` are to be undone. It is `end` if no
  /// other is needed or has room.
  [[nodiscard]] std::size_t next_due(std::size_t end) const;
  void push(std::size_t move, const Planes& state, std::span<const Planes> adjustable);
  /// Drops those after this move, and puts back the last that is left. Returns its move.
  std::size_t restore(std::size_t move, Planes& state, std::span<Planes> adjustable);

private:
  struct Snapshot {
    std::size_t move = 0;
    std::vector<double> values;
  };

  std::vector<std::size_t> planes_;
  std::size_t capacity_;
  std::vector<Snapshot> stack_; ///< Those past `count_` only keep their memory.
  std::size_t count_ = 0;
};

/// How many snapshots of `planes` planes a run may keep, where its model has `species`. It is the same on all
/// ranks.
std::size_t snapshot_capacity(const Domain& domain, std::size_t species, std::size_t planes);

} // namespace epifront
