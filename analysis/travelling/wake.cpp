#include "analysis/travelling/wake.hpp"

#include "analysis/travelling/newton.hpp"

#include <algorithm>

namespace epifront::travelling {
namespace {

/// The wake is marched a few nodes at a time, and solved together with some of those that it has.
constexpr Index new_nodes = 8;
constexpr Index shared_nodes = 20;

/// The longest cell that follows the oscillations of the reactions about this state.
double cell_for_cycles(const Front& front, const Vector& values, double speed) {
  constexpr double radians_per_cell = 0.5;
  double flow = 0;
  for (const Member& member : front.members())
    flow = std::max(flow, std::abs(speed - member.drift));
  const Member& marker = front.members()[front.marker()];
  double cell = INFINITY;
  for (const std::complex<double> rate : eigenvalues(front.jacobian(values)))
    if (rate.imag() > std::abs(rate.real()))
      cell =
          std::min(cell, radians_per_cell * (flow / rate.imag() + std::sqrt(marker.diffusion / rate.imag())));
  return cell;
}

/// The back of a profile with new nodes behind it, whose cells grow from `cell`, and a guess at their values.
Profile piece_behind(const Front& front, const Profile& profile, double cell) {
  const Index shared = std::min(shared_nodes, profile.nodes());
  const double longest = cell_for_cycles(front, profile.u.col(0), profile.motion.speed);
  Profile piece{.z = std::vector<double>(new_nodes),
                .u = Matrix(front.size(), new_nodes + shared),
                .motion = profile.motion,
                .pin = {}};
  piece.z.insert(piece.z.end(), profile.z.begin(), profile.z.begin() + shared);
  piece.u.rightCols(shared) = profile.u.leftCols(shared);
  for (Index node = new_nodes - 1; node >= 0; --node) {
    cell = std::clamp(longest, cell / (1 + cell_growth), cell * (1 + cell_growth));
    piece.z[node] = piece.z[node + 1] - cell;
    piece.u.col(node) = piece.u.col(node + 1);
    const double stretch = cell / (piece.z[node + 2] - piece.z[node + 1]);
    for (Index i = 0; i < front.size(); ++i) {
      const double ratio = piece.u(i, node + 1) / piece.u(i, node + 2);
      if (front.members()[i].leads && ratio > 0 && ratio < 1) piece.u(i, node) *= std::pow(ratio, stretch);
    }
  }
  return piece;
}

/// The next piece, on cells as long as will resolve it.
std::optional<Profile> next_piece(const Front& front, const Profile& profile) {
  constexpr int most_attempts = 7;
  constexpr double shortening = 0.6;
  const Vector peaks = peaks_of(profile);
  double cell = profile.z[1] - profile.z[0];
  for (int attempt = 0; attempt < most_attempts; ++attempt, cell *= shortening) {
    std::optional<Profile> piece =
        converged(front, piece_behind(front, profile, cell), Unknown::nothing, peaks);
    if (piece && resolves(*piece, wanted_cells(*piece, sizes_of(front, *piece, peaks)), 0, new_nodes))
      return piece;
  }
  return std::nullopt;
}

void attach(Profile& profile, const Profile& piece) {
  profile.z.insert(profile.z.begin(), piece.z.begin(), piece.z.begin() + new_nodes);
  Matrix longer(profile.u.rows(), profile.nodes());
  longer.rightCols(profile.u.cols()) = profile.u;
  longer.leftCols(piece.nodes()) = piece.u;
  profile.u = std::move(longer);
  profile.pin.node += new_nodes;
}

/// Whether a species is growing back from very few, however level it looks beside its peak.
bool is_in_a_trough(const Front& front, const Vector& values) {
  const Vector own_growth = front.jacobian(values).diagonal().cwiseProduct(values);
  const Vector rates = front.rates(values);
  return (values.array() > 0 && own_growth.array() > 0 && rates.array() > own_growth.array() / 2).any();
}

/// Fewer for many species, since the work of a solve goes as their cube.
Index most_wake_nodes(const Front& front) {
  constexpr Index most = 900;
  constexpr Index fewest = 100;
  constexpr Index work = 400'000;
  const Index stride = front.size() + 1;
  return std::clamp(work / (stride * stride * stride), fewest, most);
}

} // namespace

bool is_at_rest(const Front& front, const Profile& profile) {
  if (is_in_a_trough(front, profile.u.col(0))) return false;
  constexpr double watched_share = 0.25; // Of the wake's length.
  constexpr double rest_tolerance = 1e-6;
  const Vector peaks = peaks_of(profile);
  const double end = std::lerp(profile.z.front(), profile.z[profile.pin.node], watched_share);
  for (Index node = 1; profile.z[node - 1] < end; ++node)
    for (Index i = 0; i < front.size(); ++i)
      if (!front.members()[i].only_counts &&
          !(std::abs(profile.u(i, node) - profile.u(i, 0)) < rest_tolerance * peaks[i]))
        return false;
  return true;
}

Profile with_far_wake(const Front& front, const Profile& near) {
  constexpr double deepest_trough = 1e-200;
  Profile profile = near;
  while (!is_at_rest(front, profile) && profile.nodes() < near.nodes() + most_wake_nodes(front)) {
    if (front.grows() && std::abs(profile.u(front.marker(), 0)) < deepest_trough) break;
    const std::optional<Profile> piece = next_piece(front, profile);
    if (!piece) break;
    attach(profile, *piece);
  }
  // The pieces do not act on what lies ahead of them, so the whole is solved again, or else less of it.
  for (Index added = profile.nodes() - near.nodes(); added >= new_nodes; added /= 2) {
    const Profile shorter = starting_at(profile, profile.nodes() - near.nodes() - added);
    if (std::optional<Profile> whole = converged(front, shorter, Unknown::speed)) return *std::move(whole);
  }
  return near;
}

} // namespace epifront::travelling
