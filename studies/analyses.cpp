// `analyze` and `bifurcate`. Rank 0 does the mathematics of one cell alone, and all share a landscape.
#include "models/parser.hpp"
#include "postprocess/findings_output.hpp"
#include "studies/folders.hpp"
#include "studies/fronts/case_findings.hpp"
#include "studies/loaded_parts.hpp"
#include "studies/settings/analysis_report.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/setting_analysis.hpp"

#include <fmt/format.h>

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

/// Nothing for uniform land without seasons, or where what varies does not repeat. Collective.
std::optional<Diagram> diagram_in_setting(const LoadedCase::Parts& loaded, std::size_t parameter,
                                          Interval range, const Audience& audience) {
  constexpr double share_of_no_special_value = 0.618;
  if (is_plainly_uniform(loaded.problem)) return std::nullopt;
  const std::string& name = loaded.problem.model.parameters[parameter].name;
  const auto case_at = [&](double value) {
    return loaded.draft.with_parameters({fmt::format("{}={}", name, value)}).finish();
  };
  const Setting usual(case_at(std::lerp(range.low, range.high, share_of_no_special_value)), audience.ranks);
  if (usual.is_uniform() || !usual.obstacle.empty()) return std::nullopt;
  return setting_diagram(case_at, parameter, range.low, range.high, audience);
}

/// Where only the sides or the events vary, the equations still have equilibria.
Diagram with_uniform_branches(Diagram diagram, const Diagram& uniform) {
  const std::size_t before = diagram.rows.size();
  std::ranges::copy_if(uniform.rows, std::back_inserter(diagram.rows),
                       [](const Diagram::Row& row) { return !row.is_disease_free; });
  if (diagram.rows.size() > before)
    diagram.notes.emplace_back(
        "the branches with infection are those of uniform land without edges or events");
  return diagram;
}

} // namespace

Report LoadedCase::analyze(const AnalysisOptions& options, Listener& listener) const {
  const Case& problem = parts_->problem;
  warn_of_what_analysis_omits(problem, {parts_->ranks, listener});
  std::vector<double> speeds;
  speeds.reserve(options.wave_speeds.size());
  for (const Constant& speed : options.wave_speeds)
    speeds.push_back(value_of(speed, "--wave-speed"));
  std::optional<std::size_t> invader;
  if (!options.invader.empty())
    invader = problem.model.species_index(options.invader, location_of("--invader", options.invader));
  const Report uniform = report_from_root(parts_->ranks, [&] {
    const Findings findings = analyse_case(without_idle_variation(problem), speeds, invader);
    return ReportTexts{findings_json(problem.model, findings), findings_text(problem.model, findings)};
  });
  return with_setting(uniform, problem, invader, options.output, {parts_->ranks, listener});
}

Report LoadedCase::bifurcate(const BifurcationOptions& options, Listener& listener) const {
  const Case& problem = parts_->problem;
  warn_of_what_analysis_omits(problem, {parts_->ranks, listener});
  Model model = problem.model;
  const std::size_t index =
      model.parameter_index(options.parameter, location_of("--parameter", options.parameter));
  const double from = end_of_range(model.parameters[index], options.from, "--from");
  const double to = end_of_range(model.parameters[index], options.to, "--to");
  if (from == to) throw InputError(location_of("--to", options.to.text()), "--from and --to must differ");
  model.parameters[index].value.expr = from;

  const Ranks& ranks = parts_->ranks;
  const std::optional<Output>& output = options.output;
  forget_written_files();
  std::optional<OutputFolder> held;
  if (output)
    ranks.on_root([&] { held.emplace(output->folder).start(earlier_results_in(*output), problem.record); });
  const double low = std::min(from, to);
  const double high = std::max(from, to);
  const std::optional<Diagram> of_setting =
      diagram_in_setting(*parts_, index, {low, high}, {ranks, listener});

  return report_from_root(ranks, [&] {
    const Diagram uniform = bifurcation_diagram(model, problem.initial.seed, index, low, high);
    const Diagram diagram = of_setting ? with_uniform_branches(*of_setting, uniform) : uniform;
    ReportTexts texts{diagram_json(model, diagram), diagram_text(model, diagram)};
    if (!output) return texts;
    write_file(output->folder / "branch.csv", diagram_csv(model, diagram));
    write_file(output->folder / "bifurcation.json", texts.json);
    try_report(output->folder, {Ranks::self(), listener});
    return texts;
  });
}

} // namespace epifront
