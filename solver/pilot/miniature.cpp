#include "solver/pilot/miniature.hpp"

#include "models/tape.hpp"
#include "solver/cells/cell_program.hpp"

namespace epifront {
namespace {

/// The expressions that say what happens in a cell, as against between cells.
std::vector<Expr*> local_expressions(Case& problem) {
  std::vector<Expr*> exprs;
  for (Species& species : problem.model.species)
    exprs.push_back(&species.rate.expr);
  for (Parameter& parameter : problem.model.parameters)
    exprs.push_back(&parameter.value.expr);
  for (NamedFormula& total : problem.output.cumulative)
    exprs.push_back(&total.formula.expr);
  for (Event& event : problem.events) {
    exprs.push_back(&event.region.expr);
    if (event.when) exprs.push_back(&event.when->expr);
    for (Event::Change& change : event.changes)
      exprs.push_back(&change.value.expr);
  }
  return exprs;
}

/// The largest parts of those that depend on the place alone.
std::vector<Expr> features_of_the_land(Case& problem) {
  std::vector<Expr> features;
  Rewriter collect([&](const Expr& part) -> std::optional<Expr> {
    if (!part.varies_in_space()) return part;
    if (part.uses(Symbol::Kind::dated_field) && part.op() == Op::symbol)
      return features.emplace_back(problem.at_time(problem.start)(part));
    if (part.varies_in_time() || part.uses(Symbol::Kind::species) || part.takes_means()) return std::nullopt;
    if (std::ranges::none_of(features, [&](const Expr& known) { return same_expression(known, part); }))
      features.push_back(part);
    return part;
  });
  Rewriter bind = problem.model.binder();
  for (const Expr* expr : local_expressions(problem))
    collect(bind(*expr));
  return features;
}

Planes values_on(const Landscape& landscape, const Expr& expr) {
  Planes values = landscape.domain.make_planes(1);
  CellProgram(Environment(landscape, {}, 0, 1), {&expr, 1}).fill(values);
  return values;
}

} // namespace

Miniature::Miniature(const Case& problem, const Landscape& landscape, const Planes& initial,
                     std::int64_t most_cells)
    : problem_(problem), landscape_(coarsened(problem.grid, most_cells), Ranks::self()) {
  problem_.grid = landscape_.domain.grid();
  const bool is_coarser = problem_.grid.cell_count() < problem.grid.cell_count();
  Blocks blocks(landscape.domain, problem_.grid);
  if (is_coarser) {
    for (const Expr& feature : features_of_the_land(problem_))
      blocks.sample_extremes_of(values_on(landscape, feature), 0);
    for (std::size_t s = 0; s < initial.count(); ++s)
      blocks.sample_extremes_of(initial, s);
  }
  for (std::size_t s = 0; s < initial.count(); ++s)
    initial_.push_back(blocks.samples(initial, s));
  for (const Planes& raster : landscape.rasters)
    landscape_.rasters.push_back(to_planes({blocks.samples(raster, 0)}));
  landscape.domain.ranks().together([&] {
    for (const DatedRaster& raster : landscape.dated)
      landscape_.dated.push_back(
          {raster.timetable, std::make_shared<Resampler>(raster.resampler->for_cells(blocks.sampled_cells())),
           raster.factor});
  });
  if (is_coarser) keep_places(landscape, blocks);
  if (!landscape.domain.has_mask()) return;
  std::vector<double> is_inside = blocks.counts();
  for (double& count : is_inside)
    count = std::min(count, 1.0);
  landscape_.domain.set_mask(to_planes({is_inside}));
}

/// x and y become stored fields, with the values of the cells that were copied.
void Miniature::keep_places(const Landscape& whole, const Blocks& blocks) {
  std::vector<Expr> places;
  for (int axis = 0; axis < problem_.grid.dimension; ++axis) {
    places.emplace_back(Symbol::field(problem_.rasters.size()));
    problem_.rasters.emplace_back();
    landscape_.rasters.push_back(to_planes({blocks.samples(values_on(whole, Symbol::coordinate(axis)), 0)}));
  }
  Rewriter at_own_place(Symbol::Kind::coordinate, places);
  for (Expr* expr : local_expressions(problem_))
    *expr = at_own_place(*expr);
}

Planes Miniature::to_planes(const std::vector<std::vector<double>>& values) const {
  const Domain& domain = landscape_.domain;
  Planes planes = domain.make_planes(values.size());
  for (std::size_t k = 0; k < values.size(); ++k)
    for (int j = 0; j < domain.rows(); ++j)
      std::copy_n(values[k].begin() + j * domain.columns(), domain.columns(), planes.row(k, j));
  return planes;
}

} // namespace epifront
