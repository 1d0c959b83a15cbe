#include "analysis/findings.hpp"

#include "analysis/sensitivity.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace epifront {
namespace {

std::vector<Findings::Endemic> equilibria_of(Study& study) {
  constexpr double largest_smooth_move = 0.1; // In the balance's coordinates.
  const EquilibriumSearch search(study);
  std::vector<Findings::Endemic> found;
  for (Equilibrium& equilibrium : search.find()) {
    const Balance& balance = *std::exchange(equilibrium.balance, nullptr);
    const auto nearby = [&] {
      const auto root = balance.solve(equilibrium.coordinates);
      if (!root || !root->is_isolated ||
          !(root->coordinates - equilibrium.coordinates).isZero(largest_smooth_move))
        throw NoAnswer("the equilibrium does not move smoothly with the parameters");
      return balance.state(root->coordinates);
    };
    found.push_back({equilibrium, Answer<Matrix>([&] { return sensitivity_indices(study, nearby); })});
  }
  return found;
}

} // namespace

std::string Findings::other_instability() const {
  if (!spectrum || spectrum->stability != Stability::unstable || !growth_rate || *growth_rate > 0) return "";
  return "a small change in the healthy species grows, such as the arrival of one that the start lacks";
}

Sensitivities indices_of(Study& study, const std::function<double(const Vector&)>& at_disease_free) {
  return Sensitivities([&]() -> Vector {
    if (at_disease_free(study.disease_free()) == 0) throw NoAnswer("it is 0, so it has no relative change");
    return sensitivity_indices(study,
                               [&] { return Vector::Constant(1, at_disease_free(study.disease_free())); })
        .transpose();
  });
}

Findings analyse(const Model& model, const std::vector<Expr>& start, const std::vector<double>& wave_speeds) {
  Study study(model, start);
  return analyse(study, wave_speeds);
}

Findings::Spread spread_of(const std::function<Pace(FrontShape)>& pace) {
  const Answer<Pace> straight([&] { return pace(FrontShape::straight); });
  return {.straight = Answer<Wave>([&] { return straight->wave; }),
          .ray = Answer<Wave>([&] { return pace(FrontShape::curved).wave; }),
          .pace = straight};
}

Findings analyse(Study& study, const std::vector<double>& wave_speeds) {
  const Dynamics& dynamics = study.dynamics();
  Findings findings;
  const Answer<Vector> healthy([&] { return study.disease_free(); });
  findings.disease_free =
      Answer<Vector>([&] { return Subsystem::whole(dynamics, *healthy).without_counters(*healthy); });
  findings.spectrum = Answer<Findings::Spectrum>([&] {
    const Stability stability = study.stability(*healthy);
    return Findings::Spectrum{eigenvalues(dynamics.jacobian(*healthy)), stability};
  });
  findings.growth_rate = Answer<double>([&] { return study.growth_rate(*healthy); });
  findings.next_generation = Answer<NextGeneration>([&] { return study.next_generation(*healthy); });
  findings.r0_sensitivity =
      indices_of(study, [&](const Vector& state) { return study.next_generation(state).r0; });
  findings.equilibria = Answer<std::vector<Findings::Endemic>>([&] { return equilibria_of(study); });
  for (std::size_t d = 0; d < directions.size(); ++d)
    findings.waves[d] =
        spread_of([&](FrontShape shape) { return study.pace(*healthy, directions[d], shape); });
  findings.speed_sensitivity =
      indices_of(study, [&](const Vector& state) { return study.wave(state, directions[0]).speed; });
  for (const double speed : wave_speeds)
    findings.roots.emplace_back([&] { return wave_roots(study, *healthy, speed); });
  return findings;
}

Indices ranked(const Vector& indices) {
  Indices order(indices.size());
  std::iota(order.begin(), order.end(), 0);
  // Indices that are equal but for round-off keep the model's order.
  constexpr double steps_in_a_unit = 1e7;
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t p) {
    return std::isnan(indices[p]) ? -1 : std::round(steps_in_a_unit * std::abs(indices[p]));
  });
  return order;
}

} // namespace epifront
