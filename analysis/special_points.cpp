#include "analysis/special_points.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// The absent species in the eigenvector of a real eigenvalue. There are none if its signs are mixed.
Indices invaders_of(const Dynamics& dynamics, const ModeCount& modes) {
  constexpr double shift_share = 1e-3;
  constexpr int iterations = 6;
  constexpr double least_share = 1e-12;
  const Matrix block = part(dynamics.jacobian(modes.state), modes.absent, modes.absent);
  const double shift = (1 + shift_share) * modes.slowest_growing.real();
  const Matrix resolvent = inverse(shift * Matrix::Identity(block.rows(), block.cols()) - block);
  Vector vector = Vector::LinSpaced(block.rows(), 1, 2).cwiseSqrt(); // With no symmetry of the model.
  for (int iteration = 0; iteration < iterations; ++iteration) {
    vector = resolvent * vector;
    vector /= std::copysign(vector.lpNorm<1>(), vector.sum());
  }
  Indices invaders;
  if (vector.minCoeff() < -least_share) return invaders;
  for (std::size_t k = 0; k < modes.absent.size(); ++k)
    if (vector[k] > least_share) invaders.push_back(modes.absent[k]);
  return invaders;
}

/// Round-off can split a double real eigenvalue into a pair, whose frequency is then as small as its growth.
bool is_oscillation(std::complex<double> critical) {
  constexpr double most_growth = 1e-3; // Over the frequency.
  return std::abs(critical.real()) < most_growth * std::abs(critical.imag());
}

} // namespace

ModeCount::ModeCount(const Dynamics& dynamics, Vector at, Indices present_species, Indices absent_species,
                     const std::vector<std::complex<double>>& spectrum, double noise)
    : state(std::move(at)), present(std::move(present_species)), absent(std::move(absent_species)),
      round_off(noise) {
  for (const std::complex<double> z : spectrum) {
    if (z.real() > round_off) {
      ++growing;
      slowest_growing = z;
    }
    if (z.real() < -round_off && fading++ == 0) slowest_fading = z.real();
  }
  if (absent.empty() || growing == 0) return;
  for (const std::complex<double> z : eigenvalues(part(dynamics.jacobian(state), absent, absent)))
    if (z.real() > round_off) ++invading;
}

double crossing_gap(const ModeCount& a, const ModeCount& b) {
  if (!a.differs_from(b) || (a.growing != b.growing && a.fading == b.fading)) return 0;
  const bool rises = b.growing > a.growing;
  return (rises ? b : a).slowest_growing.real() - (rises ? a : b).slowest_fading;
}

bool has_closed(double gap, double first_gap) {
  constexpr double most_share_left = 1e-3;
  return gap < most_share_left * first_gap;
}

void classify_crossing(BranchPoint& point, const Subsystem& whole, const ModeCount& lower,
                       const ModeCount& higher) {
  const bool rises = higher.growing > lower.growing;
  const ModeCount& unstable = rises ? higher : lower;
  const ParameterSide side = rises ? ParameterSide::above : ParameterSide::below;
  const std::complex<double> critical = unstable.slowest_growing;
  if (lower.invading != higher.invading) {
    if (is_oscillation(critical)) return;
    point.details = {.meeting = PointDetails::Meeting::invasion,
                     .invaders = invaders_of(whole.dynamics(), unstable),
                     .invaded = side};
    if (!point.details.invaders.empty()) point.kind = BranchPoint::Kind::branch;
  } else if (is_oscillation(critical)) {
    point.kind = BranchPoint::Kind::hopf;
    point.frequency = std::abs(critical.imag());
    // Where several pairs cross at once, as in identical patches, no one coefficient decides.
    if (std::abs(higher.growing - lower.growing) == 2)
      point.details.cycles = hopf_cycles(whole, unstable.present, unstable.state, critical, side);
  } else {
    point.kind = BranchPoint::Kind::branch;
  }
}

} // namespace epifront
