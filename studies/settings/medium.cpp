#include "studies/settings/medium.hpp"

#include "postprocess/frame.hpp"
#include "solver/cells/events.hpp"
#include "studies/settings/case_edits.hpp"

namespace epifront {
namespace {

struct ShareTrial {
  double share = 0;
  double growth = 0;
};

} // namespace

/// Growth is nearly linear in the share of the new infections, so secants find its zero in a few trials.
double Medium::reproduction_number(double growth_rate) {
  constexpr double widest_stride = 8;
  constexpr double widest_range = 1e12;
  constexpr double share_of_last_growth = 1e-4;
  constexpr int most_trials = 100;
  constexpr double tolerance_without_mesh = 1e-10;
  constexpr double tolerance_on_a_mesh = 1e-4; // The last secant leaves far less.
  const double tolerance = venue_.domain().dimension() == 0 ? tolerance_without_mesh : tolerance_on_a_mesh;
  if (growth_rate == 0) return 1;
  if (std::isinf(growth_rate)) return 0;
  double below = 0;        // The highest share at which the infection is known to fade,
  double above = INFINITY; // and the lowest at which it grows.
  ShareTrial last{.share = 1, .growth = growth_rate};
  double share = growth_rate > 0 ? 0.5 : 2;
  for (int count = 0; count < most_trials; ++count) {
    (last.growth > 0 ? above : below) = last.share;
    if (share > widest_range) return 0;
    if (share < 1 / widest_range)
      throw NoAnswer("the infection does not fade even without new infections, so R0 is not finite");
    const ShareTrial trial{.share = share,
                           .growth = rough_growth(share, share_of_last_growth * std::abs(last.growth))};
    (trial.growth > 0 ? above : below) = share;
    double next = share - trial.growth * (share - last.share) / (trial.growth - last.growth);
    if (std::abs(next - share) <= tolerance * share) return 1 / next;
    if (!(next > below && next < above)) next = std::isinf(above) ? above : std::sqrt(below * above);
    share = std::clamp(next, share / widest_stride, share * widest_stride);
    last = trial;
  }
  throw NoAnswer("the search for R0 did not converge");
}

bool Medium::has_healthy_species_of(const Medium& other) const {
  const SmallInfection none(problem_, {});
  const auto healthy_part = [&](const Case& each) {
    Case healthy = linear_case(each, none, 1);
    for (Species& species : healthy.model.species)
      species.new_infections.reset();
    std::vector<Expr> exprs = governing_expressions(healthy);
    exprs.insert(exprs.end(), each.initial.local_seed.begin(), each.initial.local_seed.end());
    return adjustable_model(each).binder()(exprs);
  };
  return std::ranges::equal(healthy_part(problem_), healthy_part(other.problem_), same_expression);
}

CellValues Medium::with_moved_start(CellValues healthy, const Medium& other) const {
  const SmallInfection none(problem_, {});
  const auto start_of = [&](const Case& each) {
    return LinearRun(each, none, venue_, healthy_start(each, none, venue_, HealthyStart::as_given), {})
        .healthy();
  };
  const CellValues before = start_of(other.problem_);
  const CellValues after = start_of(problem_);
  for (std::size_t k = 0; k < after.size(); ++k)
    healthy[k] += after[k] - before[k];
  return healthy;
}

std::vector<NamedMap> Medium::maps_of(const CellValues& shape) const {
  const std::size_t width = infection_.species.size();
  const std::vector<double> peaks = largest_magnitudes(venue_.ranks(), shape, width);
  std::vector<NamedMap> maps;
  for (std::size_t k = 0; k < width; ++k) {
    CellValues own;
    for (std::size_t entry = k; entry < shape.size(); entry += width)
      own.push_back(peaks[k] > 0 ? std::max(shape[entry], 0.0) / peaks[k] : 0);
    maps.push_back(
        {"infection_" + problem_.model.species[infection_.species[k]].name, venue_.domain().make_planes(1)});
    write_cells(venue_.domain(), own, planes_of(maps.back().values));
  }
  return maps;
}

CycleTally::CycleTally(const Medium& medium) : medium_(medium) {
  const Model& model = medium.problem().model;
  cycle_.mean = Vector::Constant(std::ssize(model.species), NAN);
  for (const std::size_t s : model.infected())
    cycle_.mean[s] = 0;
  cycle_.lowest = cycle_.highest = cycle_.mean;
}

void CycleTally::look(LinearRun& run) {
  const Domain& domain = medium_.venue().domain();
  Vector& now = cycle_.means.emplace_back(cycle_.mean);
  cycle_.times.push_back(run.simulation().time());
  for (const std::size_t s : medium_.infection().healthy) {
    const Field field{"", &run.simulation().state(), s};
    const auto [lowest, highest] = extremes(domain, field);
    now[s] = means(domain, {&field, 1}).front();
    cycle_.lowest[s] = std::fmin(cycle_.lowest[s], lowest);
    cycle_.highest[s] = std::fmax(cycle_.highest[s], highest);
  }
}

DiseaseFreeCycle CycleTally::result() const {
  DiseaseFreeCycle cycle = cycle_;
  const std::vector<double>& times = cycle.times;
  cycle.mean = times.size() == 1 ? cycle.means[0] : Vector::Zero(cycle.mean.size());
  for (std::size_t k = 1; k < times.size(); ++k)
    cycle.mean +=
        (cycle.means[k - 1] + cycle.means[k]) * ((times[k] - times[k - 1]) / (2 * (times.back() - times[0])));
  return cycle;
}

bool any_upwind_fluxes(LinearRun& run) {
  const Indices& moving = run.simulation().equations().moving;
  bool is_found = false;
  for (std::size_t m = 0; m < moving.size(); ++m)
    is_found = is_found || (run.problem().model.species[moving[m]].infected &&
                            run.simulation().transport().needs_limiter(m));
  return run.venue().ranks().any(is_found);
}

} // namespace epifront
