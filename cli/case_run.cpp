#include "cli/case_run.hpp"

#include "cli/base_state.hpp"
#include "cli/progress.hpp"
#include "cli/versions.hpp"

namespace epifront {

CaseRun::CaseRun(const Case& problem, const Domain& domain)
    : problem_(problem), domain_(domain), simulation_(problem, domain, base_state(problem)) {
  if (!problem.front) return;
  front_.emplace(problem, *problem.front, domain, frame());
  front_->observe(frame(), true);
}

Frame CaseRun::frame() const {
  Frame frame{time(), {}};
  for (const Species& species : problem_.model.species)
    frame.fields.push_back({species.name, &simulation_.state(), frame.fields.size()});
  return frame;
}

void CaseRun::step(double output_time) {
  const Stopwatch stopwatch;
  simulation_.step(output_time);
  solve_seconds_ += stopwatch.seconds();
  if (front_) front_->observe(frame(), time() == output_time);
  if (time() == output_time) simulation_.check_ranges();
}

Summary CaseRun::complete() {
  const std::vector<std::string> warnings = simulation_.finish();
  Summary summary = summarise("completed");
  summary.warnings.insert(summary.warnings.end(), warnings.begin(), warnings.end());
  return summary;
}

Summary CaseRun::summarise(const std::string& status) const {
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
  summary.versions = versions();
  const Frame last = frame();
  const std::vector<double> averages = means(domain_, last.fields);
  for (std::size_t k = 0; k < averages.size(); ++k) {
    const auto [min, max] = extremes(domain_, last.fields[k]);
    summary.final.push_back({last.fields[k].name, averages[k], min, max});
  }
  if (front_ && status != "failed") front_->report(summary);
  return summary;
}

void require_end(const Case& problem) {
  if (!problem.end) throw InputError(problem.time_where, "a run needs time.end, as in `time: {end: 365}`");
}

} // namespace epifront
