#include "studies/fronts/case_findings.hpp"

#include "analysis/invasion_number.hpp"
#include "analysis/sensitivity.hpp"
#include "studies/fronts/case_outset.hpp"

namespace epifront {
namespace {

/// Puts the case's own front in the place of the infection's at the disease-free state.
void replace_waves(const Case& problem, Study& study, Findings& findings) {
  const Answer<CaseOutset> start([&] { return CaseOutset(problem, study); });
  const auto front_along = [&](Direction direction) {
    return start->invasions().front(start->outset(), direction);
  };
  for (std::size_t d = 0; d < directions.size(); ++d) {
    findings.invaded[d] = Answer<InvadedFront>([&] { return front_along(directions[d]); });
    findings.waves[d] = spread_of(
        [&](FrontShape shape) { return pace_of(findings.invaded[d]->carriers, directions[d], shape); });
  }
  findings.speed_sensitivity = Sensitivities([&]() -> Vector {
    if (findings.waves[0].straight->speed == 0) throw NoAnswer("it is 0, so it has no relative change");
    const auto speed = [&] {
      return Vector::Constant(1, front_along(directions[0]).carriers.minimum_speed(directions[0]).speed);
    };
    return sensitivity_indices(study, speed).transpose();
  });
}

/// Without a stable state to leave behind there is no bistable front.
bool has_stable_equilibrium(const Findings& findings) {
  return findings.equilibria && std::ranges::any_of(*findings.equilibria, [](const Findings::Endemic& each) {
           return each.equilibrium.stability == Stability::stable;
         });
}

/// Directions in which every species drifts alike have the same wave.
std::vector<double> drifts_along(const Dynamics& dynamics, const Vector& state, Direction direction) {
  std::vector<Expr> drifts;
  for (const Species& species : dynamics.model().species)
    drifts.push_back(direction.sign * species.advection[direction.axis].expr);
  const Vector values = Dynamics::Function(dynamics, drifts)(state);
  return {values.begin(), values.end()};
}

/// Says of each front whether it is pulled, pushed or bistable. `front_along` throws NoAnswer.
void add_selections(const Dynamics& dynamics, const std::function<InvadedFront(Direction)>& front_along,
                    const Findings& findings, Findings::Spreads& waves) {
  std::map<std::pair<std::vector<double>, Indices>, Answer<SelectedSpeed>> known;
  for (std::size_t d = 0; d < directions.size(); ++d) {
    const Answer<Wave>& linear = waves[d].straight;
    if (linear ? !linear->decay : !has_stable_equilibrium(findings)) continue;
    const Answer<SelectedSpeed> selected([&] {
      require_steady_medium(dynamics, directions[d]);
      const InvadedFront front = front_along(directions[d]);
      const auto [entry, is_new] =
          known.try_emplace({drifts_along(dynamics, front.state, directions[d]), front.invaders});
      if (is_new)
        entry->second = Answer<SelectedSpeed>(
            [&] { return selected_speed(dynamics, front.state, front.invaders, directions[d]); });
      return *entry->second;
    });
    if (selected || linear) waves[d].selected = selected;
  }
}

Findings::Invader invasion_by(std::size_t invader, const Case& problem, Study& study,
                              const Findings& findings) {
  const CaseOutset start(problem, study);
  Findings::Invader found;
  found.front = start.invasions().front_against_all(start.outset(), invader);
  const Invasion& carriers = found.front.carriers;
  found.growth_rate = spectral_abscissa(carriers.jacobian);
  found.number = Answer<double>([&] { return invasion_number(study.dynamics(), found.front); });
  for (std::size_t d = 0; d < directions.size(); ++d)
    found.waves[d] = spread_of([&](FrontShape shape) { return pace_of(carriers, directions[d], shape); });
  add_selections(
      study.dynamics(), [&](Direction) { return found.front; }, findings, found.waves);
  return found;
}

} // namespace

Findings analyse_case(const Case& problem, const std::vector<double>& wave_speeds,
                      std::optional<std::size_t> invader) {
  Study study(problem.model, problem.initial.seed);
  Findings findings = analyse(study, wave_speeds);
  if (!has_plain_front(problem, study)) replace_waves(problem, study, findings);
  const auto own_front = [&](Direction direction) {
    const CaseOutset start(problem, study);
    return start.invasions().front(start.outset(), direction);
  };
  add_selections(study.dynamics(), own_front, findings, findings.waves);
  findings.invader = invader;
  if (invader)
    findings.invasion =
        Answer<Findings::Invader>([&, s = *invader] { return invasion_by(s, problem, study, findings); });
  return findings;
}

} // namespace epifront
