// Seasons on uniform land. The healthy species are sampled through one period, and the infection's monodromy
// is a product of small matrices.
#include "analysis/floquet.hpp"
#include "solver/cells/events.hpp"
#include "solver/steps/timeline.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/medium.hpp"
#include "studies/settings/periodic_state.hpp"

namespace epifront {
namespace {

/// At this tolerance error control lays out the first steps, which are then halved until the growth rate
/// stays.
constexpr double layout_rtol = 1e-5;
constexpr double cycle_tolerance = 1e-12;

/// The infection's coefficients in a run's present state.
class MomentReader {
public:
  MomentReader(const Case& problem, const SmallInfection& infection)
      : problem_(problem), size_(std::ssize(infection.species)), symbols_(symbols_of(problem, infection)),
        tape_(expressions_of(problem, infection), symbols_) {}

  LinearMoment operator()(LinearRun& run) {
    const double t = run.simulation().time();
    std::vector<double> inputs = run.healthy();
    inputs.push_back(t);
    for (const Series& series : problem_.series)
      inputs.push_back(series.value(t));
    const std::vector<double> values = tape_(inputs);
    const auto block = [&](Eigen::Index first, Eigen::Index columns) -> Matrix {
      return Eigen::Map<const Matrix>(values.data() + first, columns, size_).transpose();
    };
    return {.jacobian = block(0, size_),
            .births = block(size_ * size_, size_),
            .movement = block(2 * size_ * size_, 3)};
  }

private:
  static std::vector<Expr> expressions_of(const Case& problem, const SmallInfection& infection) {
    std::vector<Expr> exprs = infection.jacobian;
    exprs.insert(exprs.end(), infection.births.begin(), infection.births.end());
    for (const std::size_t s : infection.species) {
      const Species& species = problem.model.species[s];
      exprs.insert(exprs.end(),
                   {species.diffusion.expr, species.advection[0].expr, species.advection[1].expr});
    }
    return adjustable_model(problem).binder()(without_any_infection(problem.model, exprs));
  }

  static std::vector<Symbol> symbols_of(const Case& problem, const SmallInfection& infection) {
    std::vector<Symbol> symbols;
    for (const std::size_t s : infection.healthy)
      symbols.push_back(Symbol::species(s));
    for (const Symbol field : Symbol::range(Symbol::Kind::field, adjustable_field_names(problem).size()))
      symbols.push_back(field);
    symbols.push_back(Symbol::time());
    for (const Symbol series : Symbol::range(Symbol::Kind::series, problem.series.size()))
      symbols.push_back(series);
    return symbols;
  }

  const Case& problem_;
  Eigen::Index size_;
  std::vector<Symbol> symbols_;
  Tape tape_;
};

/// What the events of the present time do to each infected species. The run is left as it was.
Matrix jump_now(LinearRun& run, std::size_t size) {
  const double t = run.simulation().time();
  const CellValues healthy = run.healthy();
  Matrix jump(size, size);
  for (std::size_t column = 0; column <= size; ++column) {
    CellValues unit(size);
    if (column < size) unit[column] = 1;
    run.set_healthy(healthy);
    run.set_infection(unit);
    run.simulation().rewind(t);
    if (column == size) break;
    run.simulation().apply_events();
    jump.col(column) = to_vector(run.infection());
  }
  return jump;
}

/// The ends of the steps in which the healthy species pass each step's two moments.
std::vector<double> through_moments(double start, const std::vector<double>& ends) {
  std::vector<double> times;
  for (const double end : ends) {
    for (const double share : LinearCycle::moment_shares)
      times.push_back(std::lerp(start, end, share));
    times.push_back(start = end);
  }
  return times;
}

/// A parameter may have moved the switches since the steps were laid out, and those of the movement stop no
/// step without a mesh.
std::vector<double> with_switches(const Case& problem, const std::vector<double>& ends) {
  constexpr double sliver = 1e-10;
  const double least_gap = sliver * (ends.back() - problem.start);
  Timeline timeline(adjustable_model(problem).binder()(governing_expressions(problem)), problem.series);
  const auto switch_after = [&](double t) {
    return timeline.next_switch(t + least_gap, ends.back() - least_gap);
  };
  std::set<double> times(ends.begin(), ends.end());
  for (auto t = switch_after(problem.start); t; t = switch_after(*t))
    if (*times.lower_bound(*t - least_gap) > *t + least_gap) times.insert(*t);
  return {times.begin(), times.end()};
}

class SeasonalMedium : public Medium {
public:
  SeasonalMedium(const Case& problem, const Indices& part, const Venue& venue, HealthyStart start)
      : Medium(problem, part, venue), healthy_(healthy_start(problem, infection(), venue, start)) {
    LinearRun rough(problem, infection(), venue, healthy_, {.rtol = layout_rtol});
    healthy_ = settle_into_cycle(rough, 10 * layout_rtol);
    lay_out_steps(1);
    LinearRun fine(problem, infection(), venue, healthy_,
                   {.step_ends = through_moments(problem.start, ends_)});
    require_stable_cycle(fine, healthy_);
  }

  SeasonalMedium(Case changed, const SeasonalMedium& other)
      : Medium(std::move(changed), other.infection().species, other.venue()), healthy_(other.healthy_),
        ends_(other.ends_) {
    const bool has_settled = has_healthy_species_of(other);
    if (!has_settled) healthy_ = with_moved_start(std::move(healthy_), other);
    sample_cycle(has_settled ? Settling::done : Settling::due);
  }

  DiseaseFreeCycle disease_free() override {
    LinearRun run(problem(), infection(), venue(), healthy_,
                  {.step_ends = through_moments(problem().start, ends_)});
    CycleTally tally(*this);
    run.go_through_period([&] { tally.look(run); });
    return tally.result();
  }

  double growth(double birth_share, const Decay& tail) override { return cycle_.growth(birth_share, tail); }

  double reproduction_number(double growth_rate) override {
    constexpr double far_faster = 0.25; // Below this R0, its infection changes far faster than the real one.
    const double r0 = Medium::reproduction_number(growth_rate);
    if (r0 == 0 || r0 > far_faster) return r0;
    lay_out_steps(1 / r0);
    return Medium::reproduction_number(growth(1, {}));
  }

  [[nodiscard]] std::vector<double> difference_steps() const override {
    constexpr double step = 1e-4;
    return {step, -step};
  }

  std::unique_ptr<Medium> nearby(Case changed) override {
    return std::make_unique<SeasonalMedium>(std::move(changed), *this);
  }

private:
  enum class Settling : std::uint8_t { due, done };

  void lay_out_steps(double birth_share) {
    constexpr double growth_tolerance = 3e-7; // Halving gains a factor of 8 or 16 more.
    constexpr std::size_t most_steps = 200'000;
    LinearRun rough(problem(), infection(), venue(), healthy_,
                    {.birth_share = birth_share, .rtol = layout_rtol});
    rough.set_infection(CellValues(infection().species.size(), 1));
    rough.go_through_period();
    if (largest_magnitude(venue().ranks(), rough.infection()) > 0) rough.go_through_period(); // Now in shape.
    ends_ = rough.step_ends();
    sample_cycle(Settling::due);
    for (double last = cycle_.growth(birth_share, {}); !std::isinf(last);) {
      if (ends_.size() > most_steps)
        throw NoAnswer("the growth rate does not settle as the time steps are halved");
      ends_ = halved_steps(problem().start, ends_);
      sample_cycle(Settling::due);
      const double rate = cycle_.growth(birth_share, {});
      const double size = std::abs(rate) + 1 / (ends_.back() - problem().start);
      if (std::abs(rate - std::exchange(last, rate)) <= growth_tolerance * size) return;
    }
  }

  void sample_cycle(Settling settling) {
    const std::vector<double> times = through_moments(problem().start, with_switches(problem(), ends_));
    LinearRun run(problem(), infection(), venue(), healthy_, {.step_ends = times});
    if (settling == Settling::due) healthy_ = settle_into_cycle(run, cycle_tolerance);
    MomentReader read(problem(), infection());
    cycle_ = {};
    std::vector<LinearMoment> moments;
    double from = problem().start;
    auto next = times.begin();
    run.go_through_period([&] {
      const double t = run.simulation().time();
      for (; next != times.end() && *next <= t; ++next) {
        if (moments.size() < LinearCycle::moment_shares.size()) {
          moments.push_back(read(run));
          continue;
        }
        cycle_.add_step(*next - from, moments[0], moments[1]);
        from = *next;
        moments.clear();
      }
      if (!run.simulation().is_event_due()) return;
      cycle_.add_jump(jump_now(run, infection().species.size()));
    });
  }

  CellValues healthy_;       ///< At the start of the period.
  std::vector<double> ends_; ///< Of the infection's steps.
  LinearCycle cycle_;
};

} // namespace

std::unique_ptr<Medium> make_seasonal_medium(const Case& problem, const Indices& part, const Venue& venue,
                                             HealthyStart start) {
  return std::make_unique<SeasonalMedium>(problem, part, venue, start);
}

} // namespace epifront
