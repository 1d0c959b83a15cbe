#include "solver/land/landscape.hpp"

#include "solver/cells/cell_program.hpp"
#include "solver/land/map_reader.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

/// Narrows `is_inside` to where the mask is neither 0 nor nodata.
void apply_mask(const Landscape& landscape, const Expr& mask, std::vector<bool>& is_inside) {
  Planes values = landscape.domain.make_planes(1);
  CellProgram(Environment(landscape, {}, 0, 1), {&mask, 1}).fill(values);
  std::size_t cell = 0;
  for (int j = 0; j < values.rows(); ++j) {
    for (const double value : values.cells(0, j)) {
      if (!(std::abs(value) > 0)) is_inside[cell] = false;
      ++cell;
    }
  }
}

/// A mesh that is made from another raster of the same extent leaves out the edges of the counts.
void warn_of_lost_counts(const Case& problem, std::size_t k, Landscape& landscape) {
  constexpr double notable_loss = 1e-3;
  const RasterData& data = problem.rasters[k];
  if (data.features || data.timetable || !keeps_total(data.source.resample) || !data.source.ends_with_mesh ||
      !problem.mesh_raster || keeps_total(problem.mesh_raster->resample) || !problem.mask.expr.is(1))
    return;
  const double kept = total_count(landscape.figures[k], data.source.resample, landscape.domain) / data.factor;
  const std::string warning = landscape.domain.ranks().from_root([&] {
    const double whole = total_of_file(data.source).value_or(kept);
    return std::abs(whole - kept) > notable_loss * std::abs(whole) && !(data.source.fill > 0)
               ? fmt::format("the domain holds {:.6g} of the {:.6g} in this file; with `mesh: {{raster: "
                             "{}}}` it reaches every pixel",
                             kept, whole, data.name)
               : "";
  });
  if (!warning.empty()) landscape.warnings.push_back(diagnostic(data.source.where, "warning", warning));
}

} // namespace

Landscape::Landscape(const Case& problem, const Ranks& ranks) : domain(problem.grid, ranks) {
  if (problem.rasters.empty() && !problem.has_mask()) return;
  MapReader reader(problem, *this);
  std::vector<bool> is_inside = reader.footprint();
  rasters.resize(problem.rasters.size());
  figures.resize(problem.rasters.size());
  const std::set<Symbol> in_mask = symbols_in({&problem.mask.expr, 1});
  for (const Symbol symbol : in_mask)
    if (symbol.kind == Symbol::Kind::field) reader.read_for_mask(symbol.index, is_inside);
  apply_mask(*this, problem.mask.expr, is_inside);
  domain.set_mask(planes_of(domain, {is_inside.begin(), is_inside.end()}));
  if (domain.active_cells() == 0)
    throw InputError(problem.mask.where.source ? problem.mask.where : problem.mesh_where,
                     "no cell is left inside the domain; the mask keeps the cells where it is not 0");
  for (std::size_t k = 0; k < rasters.size(); ++k) {
    reader.read(k, is_inside);
    warn_of_lost_counts(problem, k, *this);
  }
  if (std::ranges::any_of(problem.output.regions,
                          [](const Region& region) { return region.among != nullptr; }))
    land_shares = reader.land_shares();
}

double fingerprint_weight(double place) {
  return 1 + std::fmod(std::abs(place) * 0.6180339887498949, 1.0);
}

double total_count(const MapFigures& figures, Resampling resampling, const Domain& domain) {
  return figures.mean * static_cast<double>(domain.active_cells()) *
         (resampling == Resampling::sum ? 1 : domain.grid().cell_size());
}

} // namespace epifront
