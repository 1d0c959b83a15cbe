#include "solver/memory_estimate.hpp"

#include "solver/cells/events.hpp"

namespace epifront {
namespace {

// All of these count planes: one number in each cell.

struct MethodPlanes {
  double for_each_species;
  double for_each_moving;
};
constexpr MethodPlanes factored_planes{.for_each_species = 4, .for_each_moving = 2};
constexpr MethodPlanes assembled_planes{.for_each_species = 75, .for_each_moving = 25};
/// Where coefficients vary, or there is one line, each cell has its own flux weights and line factors.
constexpr double coefficient_planes = 24;
constexpr double map_planes = 4;
/// Two slices, and the cells and weights from which the next is made.
constexpr double dated_raster_planes = 12;

} // namespace

double memory_estimate(const Case& problem) {
  const Equations equations(problem);
  const MethodPlanes method =
      problem.solver.method == SolverSettings::Method::factored ? factored_planes : assembled_planes;
  const bool cells_differ =
      problem.grid.dimension == 1 || problem.has_mask() ||
      std::ranges::any_of(all_expressions(equations), &Expr::varies_in_space) ||
      std::ranges::any_of(equations.moving, [&](std::size_t s) { return equations.responds(s); });
  const std::size_t stored = problem.rasters.size() + adjustable_field_names(problem).size() +
                             problem.output.derived.size() +
                             (problem.has_conditional_events() ? equations.size() : 0);
  const double planes = method.for_each_species * static_cast<double>(equations.size()) +
                        method.for_each_moving * static_cast<double>(equations.moving.size()) +
                        (cells_differ ? coefficient_planes : 0) + static_cast<double>(stored) + map_planes +
                        dated_raster_planes * static_cast<double>(std::ranges::count(problem.series, true,
                                                                                     &Series::counts_slices));
  return sizeof(double) * static_cast<double>(problem.grid.cell_count()) * planes;
}

} // namespace epifront
