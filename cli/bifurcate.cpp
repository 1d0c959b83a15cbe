// epifront bifurcate
#include "cli/commands.hpp"
#include "postprocess/findings_output.hpp"
#include "postprocess/output_folder.hpp"

namespace epifront {

int bifurcate_command(const Arguments& arguments, const Ranks& world) {
  Case problem = load_case(arguments, world);
  warn_of_events(problem, world);
  Model& model = problem.model;
  const std::size_t index =
      model.parameter_index(arguments.parameter, location_of("--parameter", arguments.parameter));
  Parameter& parameter = model.parameters[index];
  const auto end_of_range = [&](const char* flag, const std::string& text) {
    const double value = option_number(flag, text);
    if (!parameter.admits(value)) throw InputError(location_of(flag, text), parameter.refusal(value));
    return value;
  };
  const double from = end_of_range("--from", arguments.from);
  const double to = end_of_range("--to", arguments.to);
  if (from == to) throw InputError(location_of("--to", arguments.to), "--from and --to must differ");
  parameter.value.expr = from;

  const std::filesystem::path folder = output_folder(arguments, problem);
  std::string text;
  world.on_root([&] {
    const OutputFolder held(folder);
    held.start(arguments.overwrite, problem.record);
    const Diagram diagram =
        bifurcation_diagram(model, problem.initial.seed, index, std::min(from, to), std::max(from, to));
    write_file(folder / "branch.csv", diagram_csv(model, diagram));
    write_file(folder / "bifurcation.json", diagram_json(model, diagram));
    try_report(folder, Ranks::self());
    text = arguments.json ? diagram_json(model, diagram)
                          : diagram_text(model, diagram) + "\nResults are in " + folder.string() +
                                ": open report.html\n";
  });
  print_result(world, text);
  return 0;
}

} // namespace epifront
