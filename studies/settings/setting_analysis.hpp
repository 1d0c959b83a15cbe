// Seasons and landscapes for the studies: `analyze`, a sweep's point, a threshold and a run's summary.
#pragma once

#include "analysis/bifurcation.hpp"
#include "studies/audience.hpp"
#include "studies/settings/medium.hpp"
#include "studies/settings/setting.hpp"

namespace epifront {

/// Each includes the one before it.
enum class Depth : std::uint8_t { threshold, speed_along_x, everything };

/// Takes the maps, on the ranks that have cells.
using MapWriter = std::function<void(const Case&, const Domain&, const std::vector<NamedMap>&)>;

struct SettingQuestion {
  Depth depth = Depth::threshold;
  std::optional<std::size_t> invader = {}; ///< A species whose invasion of all the others is wanted too.
  MapWriter write_maps = {};
};

/// The setting is that of the `original` case. The result is rank 0's. Collective; throws InputError.
SettingFindings analyse_setting(const Case& original, const Setting& setting, const Audience& audience,
                                const SettingQuestion& question);

/// R0 with the parameters held as they start, for a case that does not repeat, or with what its one-off
/// events set. The result is rank 0's. Collective.
std::optional<SettingFindings::Nearest> nearest_analysis(const Case& problem, const Setting& setting,
                                                         const Audience& audience);

enum class Haste : std::uint8_t { none, within_a_second };
/// Where the wind meets closed edges that the setting ignores, adds R0 with them, or a note. Collective.
void add_walls(SettingFindings& found, const Case& problem, const Setting& setting, const Audience& audience,
               Haste haste);

/// Whether the analysis takes only a few seconds, so that it can come with every run.
bool is_quick_to_analyse(const Setting& setting);

/// The values of a parameter at which the growth rate changes sign, and the disease-free state along the way.
/// `case_at` gives the case for a value. The result is rank 0's. Collective.
Diagram setting_diagram(const std::function<Case(double)>& case_at, std::size_t parameter, double low,
                        double high, const Audience& audience);

} // namespace epifront
