#include "studies/fronts/invaded_state.hpp"

#include "studies/fronts/case_outset.hpp"

namespace epifront {

InvadedState invaded_state(const Case& problem, std::optional<std::size_t> invader, Direction direction) {
  Study study(problem.model, problem.initial.seed);
  const CaseOutset start(problem, study);
  InvadedFront front = invader ? start.invasions().front_against_all(start.outset(), *invader)
                               : start.invasions().front(start.outset(), direction);
  return {.state = std::move(front.state), .invaders = std::move(front.invaders)};
}

} // namespace epifront
