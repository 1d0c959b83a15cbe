#include "postprocess/cost_effectiveness.hpp"

#include <algorithm>

namespace epifront {
namespace {

double ratio_between(const Strategy& weaker, const Strategy& stronger) {
  return (stronger.cost - weaker.cost) / (stronger.averted - weaker.averted);
}

double largest_size(const std::vector<Strategy*>& strategies, double Strategy::*member) {
  double largest = 0;
  for (const Strategy* each : strategies)
    largest = std::max(largest, std::abs(each->*member));
  return largest;
}

} // namespace

void compare_strategies(std::vector<Strategy>& strategies, double accuracy) {
  std::ranges::stable_sort(strategies, {}, [](const Strategy& each) {
    return std::isnan(each.averted) ? INFINITY : each.averted;
  });
  constexpr double round_off = 1e-10;
  std::vector<Strategy*> known;
  for (Strategy& each : strategies)
    if (!std::isnan(each.averted + each.cost)) known.push_back(&each);
  const double same_burden =
      accuracy * largest_size(known, &Strategy::averted) + round_off * largest_size(known, &Strategy::burden);
  const double same_cost = accuracy * largest_size(known, &Strategy::cost);
  const auto beats = [&](const Strategy* other, const Strategy* own) {
    if (other->averted < own->averted - same_burden || other->cost > own->cost + same_cost) return false;
    return other->averted > own->averted + same_burden || other->cost < own->cost - same_cost ||
           std::pair(other->controls.size(), other) < std::pair(own->controls.size(), own);
  };

  std::vector<Strategy*> frontier;
  for (Strategy* each : known) {
    if (each->averted > same_burden) each->average_ratio = each->cost / each->averted;
    if (std::ranges::any_of(known, [&](const Strategy* other) { return beats(other, each); })) {
      each->dominance = Strategy::Dominance::strict;
      continue;
    }
    for (; frontier.size() > 1 &&
           ratio_between(*frontier.end()[-2], *frontier.back()) > ratio_between(*frontier.back(), *each);
         frontier.pop_back())
      frontier.back()->dominance = Strategy::Dominance::extended;
    frontier.push_back(each);
  }
  for (std::size_t k = 1; k < frontier.size(); ++k)
    frontier[k]->incremental_ratio = ratio_between(*frontier[k - 1], *frontier[k]);
}

} // namespace epifront
