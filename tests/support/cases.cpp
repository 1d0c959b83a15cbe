#include "tests/support/cases.hpp"

#include "inputs/case_reader.hpp"
#include "studies/run/run_loop.hpp"

namespace epifront {
namespace {

class MeansKeeper : public RunObserver {
public:
  explicit MeansKeeper(Columns& kept) : kept_(kept) {}

  void at_output(CaseRun& run) override {
    const Frame frame = run.frame();
    const std::vector<double> values = means(run.domain(), frame.fields);
    for (std::size_t k = 0; k < values.size(); ++k)
      kept_[frame.fields[k].name].push_back(values[k]);
  }

private:
  Columns& kept_;
};

} // namespace

Case make_case(const std::string& source, const Overrides& overrides) {
  const bool is_text = source.find(':') != std::string::npos;
  const Location start = is_text ? location_of("case.yaml", source) : find_case(source, read_file);
  return CaseDraft(start, overrides, read_file).finish();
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
  CaseRun run(problem, landscape, no_listener());
  Result result;
  MeansKeeper keeper(result.means);
  advance(run, problem.output.times.back(), {&keeper});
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
