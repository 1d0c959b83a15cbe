#include "tests/support/cases.hpp"

#include "cli/case_run.hpp"
#include "inputs/case_reader.hpp"

namespace epifront {

Case make_case(const std::string& source, const Overrides& overrides) {
  if (source.find(':') == std::string::npos) return read_case(source, overrides, read_file);
  return read_case(location_of("case.yaml", source), overrides, read_file);
}

const FrontResult& Result::front(const std::string& direction) const {
  for (const FrontResult& each : summary.fronts)
    if (each.direction.name() == direction) return each;
  throw std::out_of_range("no front along " + direction);
}

double Result::error(const std::string& name, const std::function<double(double, double)>& exact) const {
  std::vector<double> expected(x.size());
  std::transform(x.begin(), x.end(), y.begin(), expected.begin(), exact);
  return largest_difference(fields.at(name), expected);
}

Result simulate(const std::string& source, const Overrides& overrides) {
  const Case problem = make_case(source, overrides);
  const Landscape landscape(problem, Ranks::self());
  const Domain& domain = landscape.domain;
  CaseRun run(problem, landscape);
  Result result;
  for (const double time : problem.output.times) {
    while (run.time() < time)
      run.step(time);
    const Frame frame = run.frame();
    const std::vector<double> values = means(domain, frame.fields);
    for (std::size_t k = 0; k < values.size(); ++k)
      result.means[frame.fields[k].name].push_back(values[k]);
  }
  result.summary = run.complete();
  const Frame last = run.frame();
  for (int j = 0; j < domain.rows(); ++j) {
    for (const Field& field : last.fields)
      result.fields[field.name].insert(result.fields[field.name].end(), field.row(j).begin(),
                                       field.row(j).end());
    for (int i = 0; i < domain.columns(); ++i) {
      result.x.push_back(domain.centre(0, i));
      result.y.push_back(domain.centre(1, j));
    }
  }
  return result;
}

} // namespace epifront
