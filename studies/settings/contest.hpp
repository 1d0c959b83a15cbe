// Who invades whom in seasons and on landscapes. The invaders become the case's only infected species, and
// its "disease-free" state is then the one that they meet.
#pragma once

#include "analysis/index_sets.hpp"
#include "studies/settings/setting.hpp"

namespace epifront {

struct Contest {
  Indices invaders;
  Indices residents; ///< Other species that must be there from the start. Any other infection is not.
  std::optional<std::size_t> followed; ///< The invader whose front is wanted. With none it is the fastest.
};

/// That of the front which the case seeds and follows. Throws NoAnswer for a train of fronts.
Contest own_contest(const Case& problem);
/// One species, with all that feed it, against all the others. Throws NoAnswer if it arises from none.
Contest contest_against_all(const Case& problem, std::size_t invader);

Setting with_contest(Setting setting, const Contest& contest);

} // namespace epifront
