#include "analysis/travelling/refinement.hpp"

namespace epifront::travelling {
namespace {

Profile solved(const Front& front, const Profile& guess, Unknown unknown) {
  std::optional<Profile> solution = converged(front, guess, unknown);
  if (!solution) throw WaveNotFound("the equations of the wave did not converge");
  return *std::move(solution);
}

} // namespace

double speed_scale(const Front& front, const Motion& motion) {
  const Member& marker = front.members()[front.marker()];
  const double own =
      front.grows() ? front.growth() / front.critical_decay() : marker.diffusion * motion.decay;
  return std::max(own, std::min(std::abs(motion.speed), std::abs(motion.speed - marker.drift)));
}

Refinement::Refinement(const Front& front, const Profile& guess, Unknown unknown)
    : front_(front), unknown_(unknown), coarse_(solved(front, guess, unknown)),
      fine_(solved(front, halved(front, coarse_), unknown)) {}

bool Refinement::refine() {
  constexpr Index most_nodes = 4000;
  constexpr Index most_work = 1'000'000; // Nodes, times the cube of the unknowns at each.
  const Index stride = front_.size() + 1;
  if (fine_.nodes() > most_nodes || fine_.nodes() * stride * stride * stride > most_work) return false;
  std::optional<Profile> finer = converged(front_, halved(front_, fine_), unknown_);
  if (!finer) return false;
  coarse_ = std::move(fine_);
  fine_ = *std::move(finer);
  return true;
}

Vector Refinement::profile_errors() const {
  const Vector peaks = peaks_of(fine_);
  Vector errors(coarse_.nodes());
  for (Index node = 0; node < coarse_.nodes(); ++node)
    errors[node] = (fine_.u.col(2 * node) - coarse_.u.col(node)).cwiseAbs().cwiseQuotient(peaks).maxCoeff();
  return errors;
}

} // namespace epifront::travelling
