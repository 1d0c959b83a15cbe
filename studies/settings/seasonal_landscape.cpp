// Seasons on a landscape. One period of the solver is the linear map, and SLEPc finds its dominant
// multiplier.
#include "solver/spectra/dominant_mode.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/medium.hpp"
#include "studies/settings/periodic_state.hpp"
#include "studies/settings/seasonal_maps.hpp"

namespace epifront {
namespace {

constexpr KrylovEffort multiplier_effort{.tolerance = 1e-6, .basis = 5, .most_passes = 200};
constexpr double replayed_cycle_tolerance = 1e-8;

/// A small mesh can afford shorter steps, and its own error is likely to be smaller.
double rtol_for(const Grid& grid) {
  constexpr std::int64_t small_mesh = 1000;
  constexpr std::array rtols{1e-5, 1e-3};
  return rtols[grid.cell_count() <= small_mesh ? 0 : 1];
}

class SeasonalLandscape : public Medium {
public:
  SeasonalLandscape(const Case& problem, const Indices& part, const Venue& venue, HealthyStart start)
      : Medium(problem, part, venue), rtol_(rtol_for(problem.grid)) {
    const SmallInfection none(problem, {});
    LinearRun rough(problem, none, venue, healthy_start(problem, none, venue, start), {.rtol = rtol_});
    healthy_ = settle_into_cycle(rough, 10 * rtol_);
    shape_.assign(count_active_cells(venue.domain()) * part.size(), 1);
    lay_out_steps(1, {});
    LinearRun replayed(problem, none, venue, healthy_, {.rtol = rtol_, .step_ends = ends_});
    healthy_ = settle_into_cycle(replayed, replayed_cycle_tolerance);
    require_stable_cycle(replayed, healthy_);
  }

  SeasonalLandscape(Case changed, const SeasonalLandscape& other)
      : Medium(std::move(changed), other.infection().species, other.venue()), rtol_(other.rtol_),
        healthy_(other.healthy_), shape_(other.shape_), ends_(other.ends_),
        laid_out_for_(other.laid_out_for_) {
    if (has_healthy_species_of(other)) return;
    const SmallInfection none(problem(), {});
    healthy_ = with_moved_start(std::move(healthy_), other);
    LinearRun replayed(problem(), none, venue(), healthy_, {.rtol = rtol_, .step_ends = ends_});
    healthy_ = settle_into_cycle(replayed, replayed_cycle_tolerance);
  }

  DiseaseFreeCycle disease_free() override {
    LinearRun run(problem(), SmallInfection(problem(), {}), venue(), healthy_,
                  {.rtol = rtol_, .step_ends = ends_});
    CycleTally tally(*this);
    run.go_through_period([&] { tally.look(run); });
    return tally.result();
  }

  double growth(double birth_share, const Decay& tail) override {
    return growth_within(birth_share, tail, multiplier_effort);
  }

  double rough_growth(double birth_share, double allowed) override {
    constexpr double loosest_tolerance = 1e-3;
    KrylovEffort effort = multiplier_effort;
    effort.tolerance =
        std::clamp(allowed * (ends_.back() - problem().start), effort.tolerance, loosest_tolerance);
    return growth_within(birth_share, {}, effort);
  }

  [[nodiscard]] std::vector<double> difference_steps() const override {
    constexpr double step = 1e-3;
    return {step};
  }

  std::unique_ptr<Medium> nearby(Case changed) override {
    return std::make_unique<SeasonalLandscape>(std::move(changed), *this);
  }

  Indices add_parameter_maps(const MapRequest& request, std::vector<NamedMap>& maps) override {
    constexpr double most_values_held = 2.5e8; // 2 GB: the state in the middle of every step.
    if (venue().ranks().max(static_cast<double>((healthy_.size() + shape_.size()) * ends_.size())) >
        most_values_held)
      throw NoAnswer("they would take over 2 GB on a rank; use more ranks, or larger cells");
    if (moves_by_healthy_species(problem()))
      throw NoAnswer("in seasons, they are not worked out for movement that depends on healthy species");
    growth(1 / request.r0, {});
    LinearRun run(
        problem(), infection(), venue(), healthy_,
        {.birth_share = 1 / request.r0, .rtol = rtol_, .step_ends = halved_steps(problem().start, ends_)});
    run.set_infection(shape_);
    return add_seasonal_maps(*this, run, ends_, request, maps);
  }

  /// The mean over a period, with the steady growth taken out.
  std::vector<NamedMap> infection_maps() override {
    const double rate = growth(1, {});
    if (std::isinf(rate)) return {};
    LinearRun run(problem(), infection(), venue(), healthy_, {.rtol = rtol_, .step_ends = ends_});
    run.set_infection(shape_);
    CellValues sum(shape_.size());
    double last_time = problem().start;
    double log_unit = -INFINITY;
    run.go_through_period([&] {
      const double t = run.simulation().time();
      const double log_weight = run.log_scale() - rate * (t - problem().start);
      const double earlier_unit = std::exchange(log_unit, std::max(log_unit, log_weight));
      const double kept = std::exp(earlier_unit - log_unit);
      const double weight = (t - std::exchange(last_time, t)) * std::exp(log_weight - log_unit);
      std::ranges::transform(sum, run.infection(), sum.begin(),
                             [&](double so_far, double now) { return kept * so_far + weight * now; });
    });
    return maps_of(sum);
  }

  bool has_upwind_fluxes() override {
    LinearRun run(problem(), infection(), venue(), healthy_, {.rtol = rtol_});
    return any_upwind_fluxes(run);
  }

private:
  double growth_within(double birth_share, const Decay& tail, const KrylovEffort& effort) {
    constexpr double much_faster = 1.5;
    if (tail != laid_out_for_.tail || birth_share > much_faster * laid_out_for_.birth_share)
      lay_out_steps(std::max(birth_share, 1.0), tail);
    LinearRun run(problem(), infection(), venue(), healthy_,
                  {.birth_share = birth_share, .tail = tail, .rtol = rtol_, .step_ends = ends_});
    std::optional<double>
        log_unit; // The multiplier may be beyond a double, so the map is divided by about it.
    const LinearMap one_period = [&](const CellValues& start) {
      run.set_healthy(healthy_);
      run.set_infection(start);
      const double log_scale = run.go_through_period();
      CellValues end = run.infection();
      const double peak = scale_to_one(venue().ranks(), end);
      if (std::isinf(peak))
        throw NoAnswer("the equations have no finite derivative at the disease-free state");
      const double log_peak = log_scale + std::log(peak);
      if (!log_unit) log_unit = log_peak;
      for (double& value : end)
        value *= peak > 0 ? std::exp(log_peak - *log_unit) : 0;
      return end;
    };
    const CellValues start = one_period(positive(shape_));
    if (std::isinf(log_unit.value_or(0))) return -INFINITY;
    const DominantMode mode = dominant_mode(venue().ranks(), one_period, start, effort);
    if (!mode.vector || !(mode.value > 0))
      throw NoAnswer("the infection's growth over a period did not converge");
    shape_ = *mode.vector;
    return (log_unit.value_or(0) + std::log(mode.value)) / (ends_.back() - problem().start);
  }

  /// With a trace everywhere, so that a strain or a patch that has so far been the weaker one can take over.
  [[nodiscard]] CellValues positive(CellValues shape) const {
    constexpr double trace = 1e-4;
    scale_to_one(venue().ranks(), shape);
    for (double& value : shape)
      value = std::max(value, trace);
    return shape;
  }

  void lay_out_steps(double birth_share, const Decay& tail) {
    laid_out_for_ = {.birth_share = birth_share, .tail = tail, .rtol = rtol_};
    LinearRun run(problem(), infection(), venue(), healthy_, laid_out_for_);
    run.set_infection(positive(shape_));
    run.go_through_period();
    shape_ = run.infection();
    ends_ = run.step_ends();
  }

  double rtol_;
  CellValues healthy_; ///< At the start of the period.
  CellValues shape_;   ///< The latest eigenvector, from which the next search starts.
  std::vector<double> ends_;
  LinearOptions laid_out_for_;
};

} // namespace

std::unique_ptr<Medium> make_seasonal_landscape(const Case& problem, const Indices& part, const Venue& venue,
                                                HealthyStart start) {
  return std::make_unique<SeasonalLandscape>(problem, part, venue, start);
}

} // namespace epifront
