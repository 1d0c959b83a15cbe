// A wave on a mesh, and the meshes that suit it.
#pragma once

#include "analysis/travelling/front.hpp"

#include <algorithm>

namespace epifront::travelling {

/// Past the last node, the distance from the state ahead goes on as exp(-decay z). The leaders' is also
/// multiplied by 1 + bend z, as a pulled front's tail is.
struct Motion {
  double speed = 0;
  double decay = 0;
  double bend = 0;
};

/// A value that stays as it is, since a wave could otherwise lie anywhere.
struct Pin {
  Index member = 0;
  Index node = 0;
};

struct Profile {
  std::vector<double> z; ///< From the wake to the tail.
  Matrix u;              ///< A row for each member, and a column for each node.
  Motion motion;
  Pin pin;
  /// The place past which the leaders simply decay. The mesh goes further only for species that spread far
  /// ahead of them, and that do not act on them.
  double edge_end = INFINITY;

  [[nodiscard]] Index nodes() const { return std::ssize(z); }
  /// The last node at which the leaders are solved for.
  [[nodiscard]] Index last_of_edge() const { return std::ranges::upper_bound(z, edge_end) - z.begin() - 1; }
};

/// Each member's largest magnitude, which is never 0.
Vector peaks_of(const Profile& profile);

/// What a change in each value is set against: mostly the value itself, down to a share of its peak, and all
/// the way down for the leaders.
Matrix sizes_of(const Front& front, const Profile& profile, const Vector& peaks);

/// The steepest place of the front proper, which then stands still on the mesh while the rest takes shape.
Pin steepest_place(const Front& front, const Profile& profile);

/// Neighbouring cells differ by no more than this share.
constexpr double cell_growth = 0.15;

/// The length of cell that each node needs, so that no value changes by more than a set share across one.
std::vector<double> wanted_cells(const Profile& profile, const Matrix& sizes);

/// Whether no cell is much longer than wanted, between these nodes.
bool resolves(const Profile& profile, const std::vector<double>& wanted, Index first, Index last);

struct Extent {
  double behind = 0;
  double edge_end = 0;
  double ahead = 0;
};

/// The profile on the wanted cells. The wake goes on level, and the tail decays.
Profile remeshed(const Front& front, const Profile& profile, const std::vector<double>& wanted,
                 const Extent& extent);

/// With a new node in the middle of every cell.
Profile halved(const Front& front, const Profile& profile);

/// Without the nodes behind `first`, which must not be ahead of the pin.
Profile starting_at(Profile profile, Index first);

} // namespace epifront::travelling
