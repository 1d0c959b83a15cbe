#include "solver/land/map_reader.hpp"

#include "text/calendar.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <sstream>
#include <utility>

namespace epifront {
namespace {

std::vector<GlobalCell> own_cells(const Domain& domain) {
  std::vector<GlobalCell> cells;
  for (int j = 0; j < domain.rows(); ++j)
    for (int i = 0; i < domain.columns(); ++i)
      cells.push_back({domain.extent(0).first + i, domain.extent(1).first + j});
  return cells;
}

struct SliceSums {
  MapFigures figures;
  double fingerprint = 0; ///< Positive, so that it can be compared by its share.
};

SliceSums sums_of(const Domain& domain, const std::vector<double>& values) {
  std::array<double, 2> largest{-INFINITY, -INFINITY};
  std::array<double, 2> sums{};
  auto value = values.begin();
  for (int j = 0; j < domain.rows(); ++j) {
    for (int i = 0; i < domain.columns(); ++i, ++value) {
      if (!domain.is_active(i, j)) continue;
      largest = {std::max(largest[0], -*value), std::max(largest[1], *value)};
      sums[0] += *value;
      sums[1] += fingerprint_weight(domain.global_number(i, j)) * (std::abs(*value) + *value / 2);
    }
  }
  domain.ranks().max(largest);
  domain.ranks().sum(sums);
  return {{-largest[0], largest[1], sums[0] / static_cast<double>(domain.active_cells())}, sums[1]};
}

/// As in `cover == 10`, which shows that its values are classes.
bool is_tested_for_equality(const Case& problem, Symbol map) {
  std::vector<Expr> exprs = problem.model.rates();
  exprs.push_back(problem.mask.expr);
  for (const Parameter& parameter : problem.model.parameters)
    exprs.push_back(parameter.value.expr);
  for (const Formula& value : problem.initial.values)
    exprs.push_back(value.expr);
  for (const Event& event : problem.events)
    exprs.push_back(event.region.expr);
  for (const Region& region : problem.output.regions)
    exprs.push_back(region.share.expr);
  bool is_tested = false;
  visit(exprs, [&](const Expr& part) {
    const auto is_map = [&](const Expr& operand) {
      return operand.op() == Op::symbol && operand.symbol() == map;
    };
    const auto is_zero = [](const Expr& operand) { return operand.is(0); };
    if (is_comparison(part.op()) && !is_inequality(part.op()))
      is_tested = is_tested || (std::ranges::count_if(part.operands(), is_map) == 1 &&
                                std::ranges::none_of(part.operands(), is_zero));
  });
  return is_tested;
}

/// `fill` is only offered where the map has data for some cells, and with what it would mean.
std::string cause_of_hole(const RasterData& data, const PixelFindings& findings, double value,
                          const std::string& cell, const std::string& when) {
  const std::string file = data.map().path.string();
  // Nodata fails every comparison. The plain name would also leave out the cells that hold 0.
  const std::string by_mask =
      data.timetable ? "leave such cells out with mesh.mask"
                     : fmt::format("leave such cells out with 'mask: {0} == {0}' in the mesh", data.name);
  if (data.features && !findings.has_data)
    return fmt::format("{} has no feature with a value on the mesh; check its place, and its key 'rows'",
                       file);
  if (data.features)
    return fmt::format(
        "{} has no feature with a value in {}; {}, or if they all have one true value, give that as the "
        "'fill' of '{}'. Counts need 'resample: density' instead",
        file, cell, by_mask, data.name);
  if (!findings.reaches_any)
    return fmt::format(
        "{} does not cover {}, nor any other: it lies elsewhere. Check its coordinate system, which the key "
        "'crs' can correct",
        file, cell);
  if (!findings.has_data)
    return fmt::format(
        "{} has nodata in every cell{}; check that this is the variable, band and time that you mean", file,
        when);
  if (!std::isnan(value))
    return fmt::format("{} does not cover {}; take a larger raster, or make the mesh smaller. Only if all "
                       "the land beyond it "
                       "has one true value, give that as the 'fill' of '{}'",
                       file, cell, data.name);
  return fmt::format("{} has nodata in {}{}; {}, or if nodata stands for one true value, such as 0 people, "
                     "give that as the 'fill' of '{}'",
                     file, cell, when, by_mask, data.name);
}

} // namespace

Planes planes_of(const Domain& domain, const std::vector<double>& values) {
  Planes planes = domain.make_planes(1);
  for (int j = 0; j < domain.rows(); ++j)
    std::copy_n(values.begin() + std::ptrdiff_t{j} * domain.columns(), domain.columns(), planes.row(0, j));
  return planes;
}

MapReader::MapReader(const Case& problem, Landscape& landscape)
    : problem_(problem), landscape_(landscape), domain_(landscape.domain), findings_(problem.rasters.size()) {
}

void MapReader::warn(const MapSource& source, const std::string& cause) {
  const std::string warning = diagnostic(source.where, "warning", cause);
  if (std::ranges::count(problem_.warnings, warning) + std::ranges::count(landscape_.warnings, warning) == 0)
    landscape_.warnings.push_back(warning);
}

std::shared_ptr<Resampler> MapReader::resampler_for(const RasterSource& source) const {
  return std::make_shared<Resampler>(source, domain_.grid(), problem_.georeference, own_cells(domain_));
}

std::vector<double> MapReader::steady_raster(const RasterSource& source, const std::vector<bool>& matters,
                                             PixelFindings& findings) const {
  std::vector<double> values;
  domain_.ranks().together([&] {
    if (!problem_.resamples_as_formerly) {
      values = resampler_for(source)->read(0, matters, findings);
      return;
    }
    const Planes planes = resample_as_formerly(source, domain_, problem_.georeference);
    for (int j = 0; j < planes.rows(); ++j)
      std::ranges::copy(planes.cells(0, j), std::back_inserter(values));
    findings.reaches_any = findings.has_data = true;
  });
  share(findings);
  return values;
}

void MapReader::share(PixelFindings& findings) const {
  const std::array flags{&findings.reaches_any, &findings.has_data, &findings.mixes_values};
  std::array<double, flags.size()> numbers{};
  std::ranges::transform(flags, numbers.begin(), [](const bool* flag) { return *flag ? 1 : 0; });
  domain_.ranks().max(numbers);
  for (std::size_t k = 0; k < flags.size(); ++k)
    *flags[k] = numbers[k] != 0;
}

void MapReader::judge_pixels(const RasterSource& source, PixelFindings& findings) {
  const Ranks& ranks = domain_.ranks();
  std::string own;
  for (const std::string& cause : findings.warnings)
    own += cause + '\0';
  std::string all;
  for (const std::string& text : ranks.gather(own))
    all += text;
  ranks.broadcast(all);
  std::istringstream causes(all);
  for (std::string cause; std::getline(causes, cause, '\0');)
    warn(source, cause);
  ranks.max(findings.codes.records());
  if (const std::vector<double> codes = findings.codes.suspects(); !codes.empty())
    throw InputError(
        source.where,
        fmt::format("in {}, {}",
                    source.slices && source.slices->files.size() > 1 ? "these files" : source.path.string(),
                    code_advice(codes[0], source.name, source.missing, "")));
}

void MapReader::judge_entry(std::size_t k, const PixelFindings& findings) {
  const RasterData& data = problem_.rasters[k];
  const MapSource& source = data.map();
  if (!findings.reaches_any && (data.features || source.fill))
    warn(source,
         fmt::format("{} lies wholly off the domain, so '{}' is {} everywhere; check its coordinate system",
                     source.path.string(), data.name, data.features && !source.fill ? "0" : "its 'fill'"));
  const bool blends = source.resample == Resampling::average || source.resample == Resampling::bilinear;
  const Symbol symbol = data.timetable ? Symbol::dated_field(*data.timetable) : Symbol::field(k);
  if (blends && findings.mixes_values && (data.facts.has_classes || is_tested_for_equality(problem_, symbol)))
    warn(source,
         fmt::format(
             "{} seems to hold classes, and their average in a cell may be another class or none; give "
             "'{}' the key 'resample: mode'",
             source.path.string(), data.name));
}

void MapReader::require_values(std::size_t k, const std::vector<double>& values,
                               const std::vector<bool>& is_inside, Nodata nodata,
                               const std::string& when) const {
  domain_.ranks().together([&] {
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
      const double value = values[cell];
      if (!is_inside[cell] || std::isfinite(value) || (nodata == Nodata::allowed && std::isnan(value)))
        continue;
      const auto i = static_cast<int>(cell % domain_.columns());
      const auto j = static_cast<int>(cell / domain_.columns());
      const std::string place = fmt::format("the cell ({}, {}){}", domain_.extent(0).first + i,
                                            domain_.extent(1).first + j, domain_.describe_cell(i, j));
      throw InputError(problem_.rasters[k].map().where,
                       cause_of_hole(problem_.rasters[k], findings_[k], value, place, when));
    }
  });
}

/// A cell is inside where the raster has data at its centre, or for counts anywhere in it.
std::vector<bool> MapReader::footprint() {
  if (problem_.mesh_features) {
    const std::vector<double> shares = covered_shares(problem_.mesh_features->outline, domain_);
    return {shares.begin(), shares.end()};
  }
  std::vector<bool> is_inside(static_cast<std::size_t>(domain_.columns()) * domain_.rows(), true);
  if (!problem_.mesh_raster) return is_inside;
  RasterSource source = *problem_.mesh_raster;
  if (!keeps_total(source.resample)) source.resample = Resampling::nearest;
  source.fill.reset();
  PixelFindings findings;
  const std::vector<double> values = steady_raster(source, is_inside, findings);
  judge_pixels(source, findings);
  if (findings.reaches_any && !findings.has_data)
    throw InputError(source.where, "no cell is left inside the domain, since " + source.path.string() +
                                       " has nodata at all their centres");
  std::transform(values.begin(), values.end(), is_inside.begin(),
                 [](double value) { return std::isfinite(value); });
  return is_inside;
}

std::vector<double> MapReader::land_shares() const {
  const auto counts = std::ranges::find_if(
      problem_.rasters, [](const RasterData& data) { return keeps_total(data.map().resample); });
  const bool has_counts = counts != problem_.rasters.end();
  if (has_counts && counts->features) return covered_shares(counts->features->outline, domain_);
  std::optional<RasterSource> source = has_counts ? counts->source : problem_.mesh_raster;
  std::vector<double> shares;
  if (!source) return shares;
  source->resample = Resampling::average;
  domain_.ranks().together([&] { shares = resampler_for(*source)->shares_with_data(); });
  return shares;
}

std::vector<double> MapReader::steady_values(std::size_t k, const std::vector<bool>& matters) {
  const RasterData& data = problem_.rasters[k];
  PixelFindings& findings = findings_[k];
  std::vector<double> values;
  if (data.features) {
    values = rasterise(*data.features, domain_);
    findings.reaches_any = !cell_shares(data.features->outline, domain_).empty();
    findings.has_data = std::ranges::any_of(values, [](double value) { return !std::isnan(value); });
    share(findings);
  } else {
    values = steady_raster(data.source, matters, findings);
    judge_pixels(data.source, findings);
  }
  judge_entry(k, findings);
  for (double& value : values)
    value *= data.factor;
  return values;
}

void MapReader::read_for_mask(std::size_t k, const std::vector<bool>& is_inside) {
  const std::vector<double>& values = of_mask_[k] = steady_values(k, is_inside);
  require_values(k, values, is_inside, Nodata::allowed);
  landscape_.rasters[k] = planes_of(domain_, values);
}

void MapReader::read(std::size_t k, const std::vector<bool>& is_inside) {
  if (problem_.rasters[k].timetable) return read_dated(k, is_inside);
  const std::vector<double> values =
      of_mask_.contains(k) ? std::move(of_mask_[k]) : steady_values(k, is_inside);
  require_values(k, values, is_inside, Nodata::refused);
  landscape_.rasters[k] = planes_of(domain_, values);
  landscape_.figures[k] = sums_of(domain_, values).figures;
}

/// Goes through every slice of the run once, so that a fault in any shows before the first step.
void MapReader::read_dated(std::size_t k, const std::vector<bool>& is_inside) {
  const RasterData& data = problem_.rasters[k];
  DatedRaster& dated =
      landscape_.dated.emplace_back(DatedRaster{data.timetable.value_or(0), nullptr, data.factor});
  domain_.ranks().together([&] { dated.resampler = resampler_for(data.source); });
  const Series& timetable = problem_.series[dated.timetable];
  const std::size_t count = data.source.slices->slices.size();
  PixelFindings& findings = findings_[k];
  MapFigures& figures = landscape_.figures[k] = {INFINITY, -INFINITY, 0};
  bool has_warned = false;
  for (std::size_t slice = 0; slice < count; ++slice) {
    const double t = timetable.rows[slice].t;
    const std::string when = " at " + problem_.clock.text(t);
    std::vector<double> values;
    findings.has_data = false;
    domain_.ranks().together([&] { values = dated.resampler->read(slice, is_inside, findings); });
    share(findings);
    require_values(k, values, is_inside, Nodata::refused, when);
    if (findings.reaches_any && !findings.has_data && !std::exchange(has_warned, true))
      warn(data.source, fmt::format("'{}' has nodata in every cell{}, and is its 'fill' throughout then",
                                    data.name, when));
    const SliceSums sums = sums_of(domain_, values);
    figures = {std::min(figures.lowest, sums.figures.lowest), std::max(figures.highest, sums.figures.highest),
               figures.mean + sums.figures.mean / static_cast<double>(count)};
    dated.fingerprints.push_back(sums.fingerprint);
  }
  judge_pixels(data.source, findings);
  judge_entry(k, findings);
  SlicePair slices(dated, timetable, domain_);
  slices.move_to(problem_.start);
  Planes& at_start = landscape_.rasters[k] = domain_.make_planes(1);
  for (int j = 0; j < domain_.rows(); ++j)
    slices.blend(slices.value_at(problem_.start), 0, j, at_start.cells(0, j));
}

} // namespace epifront
