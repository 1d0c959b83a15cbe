#include "studies/fit/measured_run.hpp"

#include "postprocess/probes.hpp"
#include "studies/fit/arrival_watch.hpp"

namespace epifront {
namespace {

SolverSettings for_given_steps(SolverSettings settings, const std::vector<double>& step_ends, double start) {
  if (step_ends.empty()) return settings;
  settings.dt = 0;
  for (const double end : step_ends)
    settings.dt = std::max(settings.dt.value_or(0), end - std::exchange(start, end));
  settings.replays_steps = true;
  return settings;
}

class MeshRun {
public:
  MeshRun(const Case& problem, Planes initial, const SolverSettings& settings, const MeasuringSite& site,
          const Stops& stops, std::vector<double>& step_ends)
      : problem_(problem), site_(site), domain_(site.landscape.domain), step_ends_(step_ends),
        is_replay_(!step_ends.empty()),
        simulation_(problem, site.landscape, std::move(initial),
                    for_given_steps(settings, step_ends, problem.start), PetscOptions::ignored),
        arrivals_(domain_, stops.arrival_points(), site.level) {
    watch();
    if (simulation_.apply_events()) watch();
  }

  [[nodiscard]] std::size_t columns() const { return simulation_.state().count() / site_.plain.size(); }

  void advance(double stop) {
    while (simulation_.time() < stop)
      step(stop);
    simulation_.check_ranges();
  }

  Matrix finish_arrivals() {
    const double end = problem_.end.value_or(problem_.start);
    while (!arrivals_.is_complete() && simulation_.time() < end)
      step(end);
    return arrivals_.times(end - problem_.start);
  }

  /// A row for each observation.
  Matrix gauged() {
    std::vector<Expr> exprs;
    for (const NamedFormula& derived : problem_.output.derived)
      exprs.push_back(derived.formula.expr);
    const Planes planes = simulation_.evaluate(exprs);
    Matrix values(site_.plain.gauges.size(), columns());
    std::map<std::size_t, std::vector<double>> by_region; // Of each field.
    for (std::size_t k = 0; k < site_.plain.gauges.size(); ++k) {
      const Gauge& gauge = site_.plain.gauges[k];
      Frame frame;
      for (std::size_t column = 0; column < columns(); ++column)
        frame.fields.push_back({"", &planes, column * exprs.size() / columns() + gauge.field});
      if (gauge.kind == Gauge::Kind::features && !by_region.contains(gauge.field))
        by_region[gauge.field] = site_.regions.totals(frame, simulation_);
      values.row(k) =
          gauge.kind == Gauge::Kind::features
              ? to_vector(by_region[gauge.field]).segment(gauge.place * columns(), columns()).eval()
              : read(gauge, frame);
    }
    return values;
  }

private:
  [[nodiscard]] Vector read(const Gauge& gauge, const Frame& frame) const {
    if (gauge.kind == Gauge::Kind::probe)
      return to_vector(interpolate(domain_, frame.fields, {&problem_.output.probes[gauge.place].point, 1}));
    const double area = domain_.grid().cell_size() * static_cast<double>(domain_.active_cells());
    return to_vector(means(domain_, frame.fields)) * (gauge.kind == Gauge::Kind::integral ? area : 1);
  }

  void step(double stop) {
    if (domain_.ranks().any(site_.listener.is_stop_due())) throw Interrupted();
    const auto given =
        is_replay_ ? std::ranges::upper_bound(step_ends_, simulation_.time()) : step_ends_.end();
    simulation_.step(given != step_ends_.end() ? std::min(*given, stop) : stop);
    if (!is_replay_) step_ends_.push_back(simulation_.time());
    watch();
    if (simulation_.apply_events()) watch();
  }

  void watch() {
    if (arrivals_.is_complete()) return;
    std::vector<Field> fields;
    for (std::size_t column = 0; column < columns(); ++column)
      fields.push_back(
          {"", &simulation_.state(), column * site_.plain.size() + problem_.front.value().species});
    arrivals_.observe(fields, simulation_.time());
  }

  const Case& problem_;
  const MeasuringSite& site_;
  const Domain& domain_;
  std::vector<double>& step_ends_;
  bool is_replay_;
  Simulation simulation_;
  ArrivalWatch arrivals_;
};

} // namespace

Stops::Stops(const Readings& survey, const FitSettings& fit) : survey_(survey), fit_(fit) {
  std::set<double> times;
  for (const Reading& reading : survey) {
    if (fit.observations[reading.observation].kind == Observation::Kind::arrival)
      points_.push_back(reading.point);
    else
      times.insert({reading.from.value_or(reading.t), reading.t});
  }
  // One period's end and the next one's start may differ by a rounding.
  constexpr double round_off = 1e-12;
  for (const double t : times) {
    if (!times_.empty() && t - times_.back() <= round_off * std::abs(t)) times_.pop_back();
    times_.push_back(t);
  }
}

Matrix Stops::readings(const Matrix& gauged, const Matrix& arrivals) const {
  Matrix result(survey_.size(), gauged.cols());
  Eigen::Index next_arrival = 0;
  for (std::size_t k = 0; k < survey_.size(); ++k) {
    const Reading& reading = survey_[k];
    const auto at = [&](double t) {
      return gauged.row((std::ranges::lower_bound(times_, t) - times_.begin()) * fit_.observations.size() +
                        reading.observation);
    };
    if (fit_.observations[reading.observation].kind == Observation::Kind::arrival)
      result.row(k) = arrivals.row(next_arrival++);
    else
      result.row(k) = at(reading.t);
    if (reading.from) result.row(k) -= at(*reading.from);
  }
  return result;
}

std::optional<Matrix> measure(PointSolver& solver, const FitCase& plain, const Stops& stops,
                              std::size_t columns) {
  Matrix fields(plain.problem.output.derived.size(), columns);
  Matrix gauged(stops.times().size() * plain.gauges.size(), columns);
  Eigen::Index row = 0;
  for (const double t : stops.times()) {
    if (!solver.advance(t)) return std::nullopt;
    solver.read({fields.data(), static_cast<std::size_t>(fields.size())});
    for (const Gauge& gauge : plain.gauges)
      gauged.row(row++) = fields.row(gauge.field);
  }
  return stops.readings(gauged, {});
}

Matrix measure(const Case& problem, Planes initial, const SolverSettings& settings, const MeasuringSite& site,
               const Stops& stops, std::vector<double>& step_ends) {
  MeshRun run(problem, std::move(initial), settings, site, stops, step_ends);
  const std::size_t gauges = site.plain.gauges.size();
  Matrix gauged(stops.times().size() * gauges, run.columns());
  for (std::size_t k = 0; k < stops.times().size(); ++k) {
    run.advance(stops.times()[k]);
    gauged.middleRows(k * gauges, gauges) = run.gauged();
  }
  return stops.readings(gauged, run.finish_arrivals());
}

} // namespace epifront
