#include "studies/run/case_run.hpp"

#include "epifront/session.hpp"
#include "postprocess/probes.hpp"
#include "postprocess/speed_map.hpp"
#include "studies/run/local_analysis.hpp"
#include "text/stopwatch.hpp"

namespace epifront {

CaseRun::CaseRun(const Case& problem, const Landscape& landscape, Listener& listener)
    : CaseRun(problem, landscape, starting_state(problem, landscape, base_state(problem)), listener) {}

CaseRun::CaseRun(const Case& problem, const Landscape& landscape, Planes initial, Listener& listener)
    : problem_(problem), domain_(landscape.domain),
      calibration_(calibrate(problem, landscape, initial, with_petsc_options(problem.solver),
                             [&] { return listener.is_interrupted(); })),
      simulation_(problem, landscape, std::move(initial), calibration_.settings, PetscOptions::applied),
      regions_(problem, landscape) {
  begin(landscape);
}

CaseRun::CaseRun(const Case& problem, const Landscape& landscape, const Calibration& chosen,
                 PetscOptions options)
    : problem_(problem), domain_(landscape.domain), calibration_(chosen),
      simulation_(problem, landscape, starting_state(problem, landscape, base_state(problem)),
                  chosen.settings, options),
      regions_(problem, landscape) {
  begin(landscape);
}

void CaseRun::begin(const Landscape& landscape) {
  for (const Probe& probe : problem_.output.probes) {
    if (!is_active_at(domain_, probe.point))
      throw InputError(probe.where, "the mask leaves this place out of the domain");
    probe_points_.push_back(probe.point);
  }
  simulation_.apply_events();
  warnings_on_mesh_ = landscape.warnings;
  std::ranges::copy(regions_.warnings(simulation_), std::back_inserter(warnings_on_mesh_));
  if (!problem_.front) return;
  front_.emplace(problem_, *problem_.front, domain_, species());
  if (problem_.output.maps_arrival || problem_.output.maps_speed || !probe_points_.empty())
    arrival_.emplace(domain_, front_->rise());
  follow_front(FrontStudy::Sampling::now);
}

Frame CaseRun::species() const {
  Frame frame{time(), {}};
  for (const Species& species : problem_.model.species)
    frame.fields.push_back({species.name, &simulation_.state(), frame.fields.size()});
  return frame;
}

Frame CaseRun::frame() {
  Frame frame = species();
  std::vector<Expr> exprs;
  for (const NamedFormula& derived : problem_.output.derived) {
    frame.fields.push_back({derived.name, &derived_, exprs.size()});
    exprs.push_back(derived.formula.expr);
  }
  if (!exprs.empty()) derived_ = simulation_.evaluate(exprs);
  for (const NamedFormula& total : problem_.output.cumulative)
    frame.fields.push_back({total.name, &simulation_.state(), frame.fields.size() - exprs.size()});
  return frame;
}

std::vector<double> CaseRun::probe(const Frame& frame) const {
  return interpolate(domain_, frame.fields, probe_points_);
}

std::vector<std::string> CaseRun::forecast() const {
  return front_ ? front_->forecast() : advice_without_front(problem_);
}

void CaseRun::follow_front(FrontStudy::Sampling sampling) {
  if (!front_) return;
  const Field field = front_->rising_field(species());
  front_->observe(field, time(), steps(), sampling);
  if (arrival_) arrival_->observe(field, time());
}

int CaseRun::step_unless(int objection, double stop) {
  const Stopwatch stopwatch;
  if (const int highest = simulation_.step_unless(objection, stop); highest > 0) return highest;
  solve_seconds_ += stopwatch.seconds();
  upwind_.observe(simulation_);
  const bool has_landed = time() == stop;
  const FrontStudy::Sampling sampling =
      has_landed ? FrontStudy::Sampling::now : FrontStudy::Sampling::when_due;
  follow_front(sampling);
  if (simulation_.apply_events()) follow_front(sampling);
  if (has_landed) simulation_.check_ranges();
  return 0;
}

void CaseRun::map_r0() {
  r0_ = local_r0(problem_, domain_, simulation_);
}

std::vector<Field> CaseRun::maps() {
  std::vector<Field> fields;
  if (arrival_ && problem_.output.maps_arrival) fields.push_back(arrival_->times());
  if (r0_) fields.push_back({"R0", &*r0_, 0});
  if (arrival_ && problem_.output.maps_speed) {
    speeds_ = speed_map(domain_, arrival_->times(), problem_.start);
    fields.push_back({"speed", &speeds_, 0});
  }
  return fields;
}

CheckpointArrays CaseRun::arrays() {
  CheckpointArrays arrays = simulation_.arrays();
  if (arrival_) arrays["arrival_time"] = &arrival_->stored();
  if (r0_) arrays["R0"] = &*r0_;
  return arrays;
}

CheckpointArrays CaseRun::save(CheckpointHeader& header) {
  simulation_.save(header);
  calibration_.save(header);
  upwind_.save(header);
  header.numbers["solve_seconds"] = {domain_.ranks().max(solve_seconds_)};
  header.numbers["has_R0"] = {r0_ ? 1.0 : 0.0};
  if (front_) header.numbers["front"] = front_->history();
  return arrays();
}

CheckpointArrays CaseRun::arrays_to_restore(const CheckpointHeader& header) {
  r0_.reset();
  if (header.numbers.at("has_R0").at(0) != 0) r0_ = domain_.make_planes(1);
  return arrays();
}

void CaseRun::restore(const CheckpointHeader& header) {
  is_fresh_ = false;
  simulation_.restore(header);
  calibration_.restore(header);
  upwind_.restore(header, time());
  solve_seconds_ = header.numbers.at("solve_seconds").at(0);
  if (!front_) return;
  front_->restore(header.numbers.at("front"));
  if (arrival_) arrival_->observe(front_->rising_field(species()), time());
}

Summary CaseRun::complete() {
  const std::vector<std::string> warnings = simulation_.finish();
  Summary summary = summarise("completed");
  summary.warnings.insert(summary.warnings.end(), warnings.begin(), warnings.end());
  return summary;
}

Summary CaseRun::summarise(const std::string& status) {
  Summary summary;
  summary.name = problem_.name;
  summary.status = status;
  summary.t = time();
  summary.steps = steps();
  summary.rejected_steps = simulation_.steps().rejected;
  summary.solve_seconds = solve_seconds_;
  summary.method = simulation_.method();
  summary.dimension = domain_.dimension();
  summary.ranks = domain_.ranks().size();
  summary.warnings = problem_.warnings;
  std::ranges::copy(warnings_on_mesh_, std::back_inserter(summary.warnings));
  std::ranges::copy(calibration_.warnings(), std::back_inserter(summary.warnings));
  summary.accuracy = {.rtol = calibration_.settings.rtol,
                      .pilot_error = calibration_.error,
                      .checked_until = calibration_.checked_until,
                      .doubtful_from = std::fmin(calibration_.doubtful_from, calibration_.loose_until)};
  std::ranges::copy(upwind_.warnings(), std::back_inserter(summary.warnings));
  summary.versions = versions();
  summary.units = problem_.model.units;
  if (problem_.has_conditional_events()) summary.firings.emplace();
  for (const auto [t, event] : simulation_.firings())
    summary.firings.value().emplace_back(t, event);
  summary.r0_time = r0_ ? problem_.output.r0_time.value_or(NAN) : NAN;
  const Frame last = frame();
  const std::vector<double> averages = means(domain_, last.fields);
  for (std::size_t k = 0; k < averages.size(); ++k) {
    const auto [min, max] = extremes(domain_, last.fields[k]);
    const Summary::Final final{.name = last.fields[k].name, .mean = averages[k], .min = min, .max = max};
    if (summary.final.size() < problem_.model.species.size())
      summary.final.push_back(final);
    else if (summary.derived.size() < problem_.output.derived.size())
      summary.derived.push_back(final);
    else
      summary.cumulative.push_back(final);
  }
  const auto& [x, y] = domain_.grid().axes;
  summary.area = static_cast<double>(domain_.active_cells()) * x.spacing() * y.spacing();
  const std::vector<double> arrivals =
      arrival_ ? interpolate(domain_, std::array{arrival_->times()}, probe_points_)
               : std::vector<double>(probe_points_.size(), NAN);
  for (const Probe& probe : problem_.output.probes)
    summary.probes.push_back({probe.name,
                              {probe.point.begin(), probe.point.begin() + domain_.dimension()},
                              arrivals[summary.probes.size()]});
  if (status != "failed") add_regions(last, summary); // A region may be what failed.
  if (front_ && status == "completed") front_->report(summary);
  return summary;
}

void CaseRun::add_regions(const Frame& last, Summary& summary) {
  const std::vector<double> areas = regions_.areas(simulation_);
  const std::vector<double> totals = region_totals(last);
  auto total = totals.begin();
  for (const Region& region : problem_.output.regions) {
    Summary::Regional regional{region.name, areas[summary.regions.size()], {}};
    for (const Field& field : last.fields)
      regional.totals.emplace_back(field.name, *total++);
    summary.regions.push_back(std::move(regional));
  }
}

void require_end(const Case& problem) {
  if (!problem.end) throw InputError(problem.time_where, "a run needs time.end, as in `time: {end: 365}`");
}

} // namespace epifront
