#include "solver/landscape.hpp"

#include "solver/cells/cell_program.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

template <class Function>
void for_each_cell(Planes& planes, const Function& function) {
  for (int j = 0; j < planes.rows(); ++j)
    for (int i = 0; i < planes.columns(); ++i)
      function(planes.row(0, j)[i], i, j);
}

/// 1 where the mesh's own raster has data at the cell's centre.
Planes footprint(const Case& problem, const Domain& domain) {
  Planes inside = domain.make_planes(1);
  if (problem.mesh_raster) {
    RasterSource source = *problem.mesh_raster;
    source.resample = "nearest";
    inside = read_raster(source, domain, problem.georeference);
  }
  for_each_cell(inside, [](double& value, int, int) { value = std::isfinite(value) ? 1 : 0; });
  return inside;
}

enum class Nodata : std::uint8_t { allowed, refused };

void require_values(const RasterData& data, Planes& values, const Planes& inside, const Domain& domain,
                    Nodata nodata) {
  const bool allows_nodata = nodata == Nodata::allowed;
  for_each_cell(values, [&](double value, int i, int j) {
    if (inside.row(0, j)[i] == 0 || std::isfinite(value) || (allows_nodata && std::isnan(value))) return;
    const std::string cell = fmt::format("the cell ({}, {}){}", domain.extent(0).first + i,
                                         domain.extent(1).first + j, domain.describe_cell(i, j));
    throw InputError(
        data.source.where,
        std::isnan(value)
            ? fmt::format(
                  "{} has nodata in {}; give '{}' a 'fill', or leave such cells out by using it in mesh.mask",
                  data.source.path.string(), cell, data.name)
            : fmt::format("{} does not cover {}; give '{}' a 'fill', or make the mesh smaller",
                          data.source.path.string(), cell, data.name));
  });
}

} // namespace

Landscape::Landscape(const Case& problem, const Ranks& ranks) : domain(problem.grid, ranks) {
  if (problem.rasters.empty() && !problem.mesh_raster && problem.mask.expr.is(1)) return;
  Planes inside;
  ranks.together([&] {
    inside = footprint(problem, domain);
    const std::set<Symbol> in_mask = symbols_in({&problem.mask.expr, 1});
    for (const RasterData& data : problem.rasters) {
      Planes& values = rasters.emplace_back(read_raster(data.source, domain, problem.georeference));
      if (data.fill)
        for_each_cell(values, [fill = *data.fill](double& value, int, int) {
          value = std::isfinite(value) ? value : fill;
        });
      if (in_mask.contains(Symbol::field(rasters.size() - 1)))
        require_values(data, values, inside, domain, Nodata::allowed);
    }
    Planes mask = domain.make_planes(1);
    CellProgram(Environment(*this, {}, 0, 1), {&problem.mask.expr, 1}).fill(mask);
    for_each_cell(inside, [&](double& value, int i, int j) {
      value *= std::abs(mask.row(0, j)[i]) > 0 ? 1 : 0;
    }); // Nodata is outside.
    for (std::size_t k = 0; k < rasters.size(); ++k)
      require_values(problem.rasters[k], rasters[k], inside, domain, Nodata::refused);
  });
  domain.set_mask(std::move(inside));
  if (domain.active_cells() == 0)
    throw InputError(problem.mask.where.source ? problem.mask.where : problem.mesh_where,
                     "no cell is left inside the domain; the mask keeps the cells where it is not 0");
}

} // namespace epifront
