// Profile-likelihood intervals for the unknowns, and what may be said of each.
#pragma once

#include "postprocess/fit_findings.hpp"
#include "studies/fit/profile.hpp"
#include "studies/fit/search.hpp"

namespace epifront {

using ProfileEnds = std::array<ProfileEnd, 2>;

/// Both ends for each quantity. Each starts from the outermost optimum that lies within the threshold.
/// Collective.
std::vector<ProfileEnds> profile_ends(const std::vector<std::pair<std::string, Quantity>>& quantities,
                                      const BestFit& estimate, Workshop& workshop, double share);

/// For each unknown, unless it is idle or has stand-ins. Collective.
std::vector<std::optional<ProfileEnds>> profiles_of_unknowns(const BestFit& estimate, Workshop& workshop);

/// The unknowns whose bounds end a profile, where those are the case's choice. The data alone would let it go
/// further.
Indices held_by_the_case(const ProfileEnd& end, const Workshop& workshop);

/// The unknowns that the data press against a bound which the case has set, and that the model has not.
Indices pressed_unknowns(const BestFit& estimate, const Workshop& workshop);

std::vector<FitFindings::Estimate> verdicts(const BestFit& estimate,
                                            const std::vector<std::optional<ProfileEnds>>& profiles,
                                            const Workshop& workshop);

} // namespace epifront
