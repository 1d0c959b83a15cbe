// The best plan as files that a run reads, and the case that reads them.
#pragma once

#include "epifront/results.hpp"
#include "postprocess/frame.hpp"
#include "studies/control/workbench.hpp"

namespace epifront {

/// As controls.csv: at each knot, each control's mean over the domain.
Table controls_table(const Plan& plan);

/// A plane for each control, with 0 outside the mask.
Planes control_maps(const Plan& plan, const Domain& domain, double t);

/// A GeoTIFF for each control that varies in space, at each of its knots. Collective; throws RunError.
void write_control_rasters(const Workbench& bench, const Plan& plan, const std::filesystem::path& folder);

/// As optimal.yaml, which lies beside those files.
std::string optimal_case(const Workbench& bench, const Plan& plan, double rtol);

} // namespace epifront
