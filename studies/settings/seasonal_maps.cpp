#include "studies/settings/seasonal_maps.hpp"

#include "solver/cells/events.hpp"
#include "solver/spectra/dominant_mode.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/landscape_sensitivity.hpp"

#include <numeric>

namespace epifront {
namespace {

using Parts = BackwardSweep::Parts;

CellValues repeating_infection_worth(BackwardSweep& sweep, const Ranks& ranks, const CellValues& guess) {
  constexpr KrylovEffort effort{.tolerance = 1e-3, .basis = 4, .most_passes = 30};
  const LinearMap one_period = [&](const CellValues& w) {
    return sweep({.infection = w, .healthy = {}}, Parts::infection).infection;
  };
  const DominantMode mode = dominant_mode(ranks, one_period, one_period(guess), effort);
  if (!mode.vector) throw NoAnswer("the infection's adjoint did not converge");
  return *mode.vector;
}

/// The m that repeats, given what one period adds to it. A slight discount keeps it finite for a conserved
/// total, which no parameter with an index changes. Each species is measured against its `sizes`.
CellValues repeating_healthy_worth(BackwardSweep& sweep, const Ranks& ranks, CellValues gain,
                                   std::vector<double> sizes) {
  constexpr double kept_share = 1 - 1e-5;
  constexpr double tolerance = 1e-4;
  constexpr int most_periods = 60;
  if (sizes.empty()) return {};
  std::ranges::replace(sizes, 0.0, 1.0);
  const auto scaled = [&](CellValues values, double power) {
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] *= std::pow(sizes[k % sizes.size()], power);
    return values;
  };
  const LinearMap change_in_a_period = [&](CellValues m) {
    const CellValues earlier =
        scaled(sweep({.infection = {}, .healthy = scaled(m, -1)}, Parts::healthy).healthy, 1);
    for (std::size_t k = 0; k < m.size(); ++k)
      m[k] -= kept_share * earlier[k];
    return m;
  };
  const auto found = preimage(ranks, change_in_a_period, scaled(std::move(gain), 1), tolerance, most_periods);
  if (!found) throw NoAnswer("the disease-free state answers a change too slowly to follow");
  return scaled(*found, -1);
}

/// Those that act within cells, and only through the rates.
Indices mapped_parameters(const Case& problem, const Vector& indices) {
  std::vector<Expr> elsewhere = problem.initial.local_seed;
  for (const Event& event : problem.events) {
    elsewhere.push_back(event.region.expr);
    for (const Event::Change& change : event.changes) {
      const bool sets_parameter = change.target.kind == Symbol::Kind::parameter;
      if (sets_parameter && (change.value.expr + event.region.expr).uses(Symbol::Kind::species))
        throw NoAnswer("an event sets a parameter from the species");
      for (const Symbol used : symbols_in({&change.value.expr, 1}))
        if (used != change.target) elsewhere.emplace_back(used);
    }
  }
  std::set<Symbol> barred = problem.model.parameters_behind(elsewhere);
  barred.merge(parameters_between_cells(problem));
  Indices mapped;
  for (const Symbol parameter : problem.model.parameters_behind(problem.model.rates()))
    if (!barred.contains(parameter) && !std::isnan(indices[parameter.index]))
      mapped.push_back(parameter.index);
  return mapped;
}

/// One parameter's part in the growth over a period, in each cell.
class ParameterTally {
public:
  ParameterTally(const LinearRun& run, const SmallInfection& infection, std::size_t parameter)
      : value_(run.problem().model.parameters[parameter].value.expr),
        by_adding_(count_active_cells(run.venue().domain())), by_scaling_(by_adding_) {
    const Symbol added = Symbol::species(run.problem().model.species.size());
    Rewriter bind = adjustable_model(with_value(run.problem(), parameter, value_ + added)).binder();
    Rewriter adds_nothing([&](const Expr& part) {
      return part.op() == Op::symbol && part.symbol() == added ? std::optional(Expr(0)) : std::nullopt;
    });
    const std::vector<Expr> slopes =
        finite_slopes(adds_nothing(derivatives(bind(run.problem().model.rates()), added)));
    for (const std::size_t s : infection.species)
      of_infection_.push_back(slopes[s]);
    for (const std::size_t s : infection.healthy)
      of_healthy_.push_back(slopes[s]);
  }

  void add(LinearRun& run, double step, const Worth& worth) {
    CellValues sums(by_adding_.size());
    add_cell_products(worth.infection, run.evaluate(of_infection_), step, sums);
    add_cell_products(worth.healthy, run.evaluate(of_healthy_), step, sums);
    add_cell_products(sums, run.evaluate({&value_, 1}), 1, by_scaling_);
    std::ranges::transform(by_adding_, sums, by_adding_.begin(), std::plus());
  }

  [[nodiscard]] const CellValues& by_adding() const { return by_adding_; }

  /// Whether the cells' shares, over `whole`, sum to the index that was found in another way.
  [[nodiscard]] bool adds_up_to(double index, double whole, const Ranks& ranks) const {
    constexpr double allowed_share = 0.05;
    constexpr double negligible_index = 1e-4;
    double sum = 0;
    double size = 0;
    for (const double share : by_scaling_) {
      sum += share / whole;
      size += std::abs(share / whole);
    }
    return std::abs(ranks.sum(sum) - index) <= allowed_share * ranks.sum(size) + negligible_index;
  }

private:
  Expr value_;
  std::vector<Expr> of_infection_;
  std::vector<Expr> of_healthy_;
  CellValues by_adding_;  ///< For 1 more of it.
  CellValues by_scaling_; ///< For a relative change of 1.
};

} // namespace

Indices add_seasonal_maps(const Medium& medium, LinearRun& run, const std::vector<double>& ends,
                          const MapRequest& request, std::vector<NamedMap>& maps) {
  const SmallInfection& infection = medium.infection();
  const Ranks& ranks = run.venue().ranks();
  const Indices mapped = mapped_parameters(medium.problem(), request.indices);
  const std::size_t cells = count_active_cells(run.venue().domain());
  const CellValues shape = run.infection();
  std::vector<double> sizes = largest_magnitudes(ranks, run.healthy(), run.is_nonnegative().size());
  sizes.resize(infection.healthy.size());
  constexpr double usual_sweeps = 12;
  double sweeps = 0;
  BackwardSweep sweep(run, infection, ends,
                      [&] { request.report_share(-std::expm1(-2 * ++sweeps / usual_sweeps)); });
  Worth start{.infection = repeating_infection_worth(sweep, ranks, shape),
              .healthy = CellValues(cells * sizes.size())};
  start.healthy = repeating_healthy_worth(sweep, ranks, sweep(start, Parts::both).healthy, sizes);

  std::vector<ParameterTally> tallies;
  tallies.reserve(mapped.size());
  for (const std::size_t p : mapped)
    tallies.emplace_back(run, infection, p);
  double new_infections = 0; // The change of the growth for a relative change of all of them.
  sweep(start, Parts::both, [&](double step, const Worth& worth) {
    const CellValues births = block_product(run.evaluate(infection.births), run.infection(),
                                            infection.species.size(), Orientation::plain);
    new_infections += step * inner_product(ranks, worth.infection, births) / request.r0;
    for (ParameterTally& tally : tallies)
      tally.add(run, step, worth);
  });
  Indices left_out;
  for (std::size_t k = 0; k < mapped.size(); ++k) {
    if (tallies[k].adds_up_to(request.indices[mapped[k]], new_infections, ranks))
      add_parameter_map(medium.problem().model.parameters[mapped[k]].name, tallies[k].by_adding(),
                        request.r0 / new_infections, run.venue().domain(), maps);
    else
      left_out.push_back(mapped[k]);
  }
  return left_out;
}

} // namespace epifront
