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

Findings::Invader invasion_by(std::size_t invader, const Case& problem, Study& study) {
  const CaseOutset start(problem, study);
  Findings::Invader found;
  found.front = start.invasions().front_against_all(start.outset(), invader);
  const Invasion& carriers = found.front.carriers;
  found.growth_rate = spectral_abscissa(carriers.jacobian);
  found.number = Answer<double>([&] { return invasion_number(study.dynamics(), found.front); });
  for (std::size_t d = 0; d < directions.size(); ++d)
    found.waves[d] = spread_of([&](FrontShape shape) { return pace_of(carriers, directions[d], shape); });
  return found;
}

} // namespace

Findings analyse_case(const Case& problem, const std::vector<double>& wave_speeds,
                      std::optional<std::size_t> invader) {
  Study study(problem.model, problem.initial.seed);
  Findings findings = analyse(study, wave_speeds);
  if (!has_plain_front(problem, study)) replace_waves(problem, study, findings);
  findings.invader = invader;
  if (invader)
    findings.invasion =
        Answer<Findings::Invader>([&, s = *invader] { return invasion_by(s, problem, study); });
  return findings;
}

} // namespace epifront
