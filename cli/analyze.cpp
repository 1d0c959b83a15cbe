// epifront analyze
#include "cli/commands.hpp"
#include "postprocess/findings_output.hpp"

namespace epifront {

int analyze_command(const Arguments& arguments, const Ranks& world) {
  const Case problem = load_case(arguments, world);
  warn_of_events(problem, world);
  std::vector<double> speeds;
  speeds.reserve(arguments.wave_speeds.size());
  for (const std::string& speed : arguments.wave_speeds)
    speeds.push_back(option_number("--wave-speed", speed));
  std::string text;
  world.on_root([&] {
    const Findings findings = analyse(problem.model, problem.initial.seed, speeds);
    text = arguments.json ? findings_json(problem.model, findings) : findings_text(problem.model, findings);
  });
  print_result(world, text);
  return 0;
}

} // namespace epifront
