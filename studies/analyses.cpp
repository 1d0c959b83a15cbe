// The studies of one cell's mathematics, which rank 0 makes alone.
#include "models/parser.hpp"
#include "postprocess/findings_output.hpp"
#include "studies/folders.hpp"
#include "studies/fronts/case_findings.hpp"
#include "studies/loaded_parts.hpp"

namespace epifront {
namespace {

/// Errors name the command's flag for it.
double value_of(const Constant& constant, const std::string& flag) {
  return constant_value(Value::scalar(constant.text(), location_of(flag, constant.text())));
}

struct ReportTexts {
  std::string json;
  std::string text;
};

Report report_from_root(const Ranks& ranks, const std::function<ReportTexts()>& make) {
  ReportTexts texts;
  ranks.on_root([&] { texts = make(); });
  ranks.broadcast(texts.json);
  ranks.broadcast(texts.text);
  return {.json = Json::parse(texts.json), .text = texts.text};
}

double end_of_range(const Parameter& parameter, const Constant& end, const std::string& flag) {
  const double value = value_of(end, flag);
  if (!parameter.admits(value)) throw InputError(location_of(flag, end.text()), parameter.refusal(value));
  return value;
}

} // namespace

Report LoadedCase::analyze(const AnalysisOptions& options, Listener& listener) const {
  const Case& problem = parts_->problem;
  warn_of_events(problem, {parts_->ranks, listener});
  std::vector<double> speeds;
  speeds.reserve(options.wave_speeds.size());
  for (const Constant& speed : options.wave_speeds)
    speeds.push_back(value_of(speed, "--wave-speed"));
  std::optional<std::size_t> invader;
  if (!options.invader.empty())
    invader = problem.model.species_index(options.invader, location_of("--invader", options.invader));
  return report_from_root(parts_->ranks, [&] {
    const Findings findings = analyse_case(problem, speeds, invader);
    return ReportTexts{findings_json(problem.model, findings), findings_text(problem.model, findings)};
  });
}

Report LoadedCase::bifurcate(const BifurcationOptions& options, Listener& listener) const {
  const Case& problem = parts_->problem;
  warn_of_events(problem, {parts_->ranks, listener});
  Model model = problem.model;
  const std::size_t index =
      model.parameter_index(options.parameter, location_of("--parameter", options.parameter));
  const double from = end_of_range(model.parameters[index], options.from, "--from");
  const double to = end_of_range(model.parameters[index], options.to, "--to");
  if (from == to) throw InputError(location_of("--to", options.to.text()), "--from and --to must differ");
  model.parameters[index].value.expr = from;

  return report_from_root(parts_->ranks, [&] {
    const std::optional<Output>& output = options.output;
    forget_written_files();
    std::optional<OutputFolder> held;
    if (output) held.emplace(output->folder).start(earlier_results_in(*output), problem.record);
    const Diagram diagram =
        bifurcation_diagram(model, problem.initial.seed, index, std::min(from, to), std::max(from, to));
    ReportTexts texts{diagram_json(model, diagram), diagram_text(model, diagram)};
    if (!output) return texts;
    write_file(output->folder / "branch.csv", diagram_csv(model, diagram));
    write_file(output->folder / "bifurcation.json", texts.json);
    try_report(output->folder, {Ranks::self(), listener});
    return texts;
  });
}

} // namespace epifront
