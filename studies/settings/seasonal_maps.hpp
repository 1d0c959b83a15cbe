// Where a lasting change in each parameter moves R0 most, in seasons on a landscape.
#pragma once

#include "studies/settings/backward_sweep.hpp"
#include "studies/settings/medium.hpp"

namespace epifront {

/// As Medium::add_parameter_maps. The run is at the start of its cycle, with the share of new infections that
/// gives no growth, and suits a BackwardSweep with these `ends`. Collective; throws NoAnswer or Error.
Indices add_seasonal_maps(const Medium& medium, LinearRun& run, const std::vector<double>& ends,
                          const MapRequest& request, std::vector<NamedMap>& maps);

} // namespace epifront
