// Seasons and landscapes for the studies: `analyze`, a sweep's point, a run's summary and its front.
#pragma once

#include "analysis/bifurcation.hpp"
#include "postprocess/front_speed.hpp"
#include "studies/audience.hpp"
#include "studies/settings/medium.hpp"
#include "studies/settings/setting.hpp"

namespace epifront {

/// Each includes the one before it.
enum class Depth : std::uint8_t { threshold, speed_along_x, everything };

/// Takes the maps, on the ranks that have cells.
using MapWriter = std::function<void(const Case&, const Domain&, const std::vector<NamedMap>&)>;

/// The result is rank 0's. Collective; throws InputError.
SettingFindings analyse_setting(const Setting& setting, const Audience& audience, Depth depth,
                                const MapWriter& write_maps = {});

/// R0 with the parameters held as they start, for a case that does not repeat, or with what its one-off
/// events set. The result is rank 0's. Collective.
std::optional<SettingFindings::Nearest> nearest_analysis(const Case& problem, const Setting& setting,
                                                         const Audience& audience);

/// Whether the analysis takes only a few seconds, so that it can come with every run.
bool is_quick_to_analyse(const Setting& setting);

/// The values of a parameter at which the growth rate changes sign, and the disease-free state along the way.
/// `case_at` gives the case for a value. The result is rank 0's. Collective.
Diagram setting_diagram(const std::function<Case(double)>& case_at, std::size_t parameter, double low,
                        double high, const Audience& audience);

/// For a front of a species through seasons or land that repeats. Nothing where there is no such speed, or
/// where it would take long to find. For one rank.
std::optional<FrontTheory> periodic_front_theory(const Case& problem, std::size_t species,
                                                 Direction direction, FrontShape shape);

} // namespace epifront
