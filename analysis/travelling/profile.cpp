#include "analysis/travelling/profile.hpp"

#include "analysis/travelling/stencils.hpp"

#include <algorithm>

namespace epifront::travelling {
namespace {

constexpr double least_size = 1e-280;
/// Below this share of its peak, a species is resolved no further.
constexpr double resolved_share = 1e-3;
/// By how much of its size a value may change across a cell.
constexpr double change_per_cell = 0.4;

/// The cell that holds a place, or the one at the nearest end.
Index cell_of(const std::vector<double>& z, double place) {
  return std::clamp<Index>(std::ranges::upper_bound(z, place) - z.begin() - 1, 0, std::ssize(z) - 2);
}

/// Never outside its neighbours, and exact for the leaders' exponentials.
Vector values_at(const Front& front, const Profile& profile, double place) {
  const std::vector<double>& z = profile.z;
  if (place <= z.front()) return profile.u.col(0);
  if (place >= z.back())
    return front.ahead() + (profile.u.col(profile.nodes() - 1) - front.ahead()) *
                               std::exp(-profile.motion.decay * (place - z.back()));
  const Index cell = cell_of(z, place);
  const double share = (place - z[cell]) / (z[cell + 1] - z[cell]);
  const Index last = profile.last_of_edge();
  Vector values(front.size());
  for (Index i = 0; i < front.size(); ++i) {
    if (front.members()[i].leads && place > z[last]) {
      values[i] = profile.u(i, last) * std::exp(-profile.motion.decay * (place - z[last]));
      continue;
    }
    const double left = profile.u(i, cell);
    const double right = profile.u(i, cell + 1);
    values[i] = front.members()[i].leads && left > 0 && right > 0 ? left * std::pow(right / left, share)
                                                                  : std::lerp(left, right, share);
  }
  return values;
}

/// The inverse of the length over which the values at an inner node change by their own size.
double steepness_at(const Profile& profile, const Matrix& sizes, Index node) {
  constexpr double curvature_weight = 2;
  const double before = profile.z[node] - profile.z[node - 1];
  const double after = profile.z[node + 1] - profile.z[node];
  double steepness = 0;
  for (Index i = 0; i < profile.u.rows(); ++i) {
    const double size = (sizes(i, node - 1) + 2 * sizes(i, node) + sizes(i, node + 1)) / 4;
    const double left = (profile.u(i, node) - profile.u(i, node - 1)) / before / size;
    const double right = (profile.u(i, node + 1) - profile.u(i, node)) / after / size;
    const double curvature = 2 * std::abs(right - left) / (before + after);
    steepness = std::max({steepness, std::abs(left + right) / 2, std::sqrt(curvature_weight * curvature)});
  }
  return steepness;
}

} // namespace

Vector peaks_of(const Profile& profile) {
  return profile.u.cwiseAbs().rowwise().maxCoeff().cwiseMax(least_size);
}

Matrix sizes_of(const Front& front, const Profile& profile, const Vector& peaks) {
  Matrix sizes(front.size(), profile.nodes());
  double highest_so_far = 0;
  for (Index node = profile.nodes() - 1; node >= 0; --node) {
    double height = 0; // Of the leaders, as a share of their peaks.
    for (Index i = 0; i < front.size(); ++i)
      if (front.members()[i].leads) height = std::max(height, std::abs(profile.u(i, node)) / peaks[i]);
    highest_so_far = std::max(highest_so_far, height);
    for (Index i = 0; i < front.size(); ++i) {
      const Member& member = front.members()[i];
      // A species that may change sign is no smaller for passing through zero.
      const double share = member.is_nonnegative ? resolved_share * (member.leads ? height : 1)
                                                 : (member.leads ? highest_so_far : 1) / 2;
      sizes(i, node) = std::abs(profile.u(i, node)) + share * peaks[i] + least_size;
    }
  }
  // Past the end of the edge, the leaders need no cells of their own.
  for (Index node = profile.last_of_edge() + 1; node < profile.nodes(); ++node)
    for (Index i = 0; i < front.size(); ++i)
      if (front.members()[i].leads) sizes(i, node) = std::max(sizes(i, node), sizes(i, node - 1));
  return sizes;
}

Pin steepest_place(const Front& front, const Profile& profile) {
  constexpr double past_the_crest = 0.7;
  const Vector peaks = peaks_of(profile);
  Pin pin{.member = front.marker(), .node = profile.nodes() / 2};
  double steepest = 0;
  double crest = 0;
  for (Index node = profile.nodes() - 2; node > widest_reach; --node) {
    const double marker = std::abs(profile.u(front.marker(), node) - front.ahead()[front.marker()]);
    crest = std::max(crest, marker);
    if (marker < past_the_crest * crest && crest > resolved_share * peaks[front.marker()]) break;
    for (Index i = 0; i < front.size(); ++i) {
      const double slope = std::abs(profile.u(i, node + 1) - profile.u(i, node - 1)) /
                           (profile.z[node + 1] - profile.z[node - 1]) / peaks[i];
      if (slope <= steepest || front.members()[i].only_counts) continue;
      steepest = slope;
      pin = {.member = i, .node = node};
    }
  }
  return pin;
}

std::vector<double> wanted_cells(const Profile& profile, const Matrix& sizes) {
  constexpr double fewest_cells = 12;
  const std::vector<double>& z = profile.z;
  std::vector<double> wanted(z.size(), (z.back() - z.front()) / fewest_cells);
  for (Index node = 1; node + 1 < profile.nodes(); ++node)
    wanted[node] = std::min(wanted[node], change_per_cell / steepness_at(profile, sizes, node));
  for (Index node = 1; node < profile.nodes(); ++node)
    wanted[node] = std::min(wanted[node], wanted[node - 1] + cell_growth * (z[node] - z[node - 1]));
  for (Index node = profile.nodes() - 2; node >= 0; --node)
    wanted[node] = std::min(wanted[node], wanted[node + 1] + cell_growth * (z[node + 1] - z[node]));
  return wanted;
}

bool resolves(const Profile& profile, const std::vector<double>& wanted, Index first, Index last) {
  constexpr double slack = 1.6;
  for (Index node = first; node < last; ++node)
    if (!(profile.z[node + 1] - profile.z[node] <= slack * (wanted[node] + wanted[node + 1]) / 2))
      return false;
  return true;
}

Profile remeshed(const Front& front, const Profile& profile, const std::vector<double>& wanted,
                 const Extent& extent) {
  constexpr std::size_t most_nodes = 2500;
  const std::vector<double>& z = profile.z;
  const auto old_cell_at = [&](double place) {
    if (place < z.front()) return wanted.front() + cell_growth * (z.front() - place);
    if (place > z.back()) return wanted.back() + cell_growth * (place - z.back());
    const Index cell = cell_of(z, place);
    return std::lerp(wanted[cell], wanted[cell + 1], (place - z[cell]) / (z[cell + 1] - z[cell]));
  };
  // The leaders' tail is resolved also where it is new.
  const double edge_cell = wanted[profile.last_of_edge()];
  const auto cell_at = [&](double place) {
    if (!front.grows() || place < z[profile.last_of_edge()]) return old_cell_at(place);
    return std::min(old_cell_at(place), edge_cell + cell_growth * std::max(place - extent.edge_end, 0.0));
  };
  Profile result{.z = {extent.behind}, .u = {}, .motion = profile.motion, .pin = {}};
  while (result.z.back() < extent.ahead) {
    if (result.z.size() > most_nodes)
      throw WaveNotFound("the front has finer structure than a mesh can hold");
    const double place = result.z.back();
    result.z.push_back(place + cell_at(place + cell_at(place) / 2));
  }
  result.edge_end = *std::ranges::lower_bound(result.z, extent.edge_end);
  result.u.resize(front.size(), result.nodes());
  for (Index node = 0; node < result.nodes(); ++node)
    result.u.col(node) = values_at(front, profile, result.z[node]);
  result.pin = steepest_place(front, result);
  return result;
}

Profile halved(const Front& front, const Profile& profile) {
  Profile result{.z = {},
                 .u = Matrix(front.size(), 2 * profile.nodes() - 1),
                 .motion = profile.motion,
                 .pin = {.member = profile.pin.member, .node = 2 * profile.pin.node},
                 .edge_end = profile.edge_end};
  for (Index node = 0; node < result.u.cols(); ++node)
    result.z.push_back((profile.z[node / 2] + profile.z[(node + 1) / 2]) / 2);
  for (Index i = 0; i < front.size(); ++i) {
    const Vector row = profile.u.row(i);
    for (Index node = 0; node < result.nodes(); ++node) {
      const double smooth = node % 2 == 0 ? row[node / 2] : interpolated(profile.z, row, result.z[node]);
      const double lower = std::min(row[node / 2], row[(node + 1) / 2]);
      result.u(i, node) = lower > 0 ? std::max(smooth, lower / 2) : smooth;
    }
  }
  return result;
}

Profile starting_at(Profile profile, Index first) {
  profile.z.erase(profile.z.begin(), profile.z.begin() + first);
  profile.u = profile.u.rightCols(profile.nodes()).eval();
  profile.pin.node -= first;
  return profile;
}

} // namespace epifront::travelling
