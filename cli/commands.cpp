#include "cli/commands.hpp"

#include "inputs/case_reader.hpp"
#include "models/parser.hpp"

#include <cerrno>

namespace epifront {

Case load_case(const Arguments& arguments, const Ranks& world, const FileReader& read, bool warns) {
  Case problem;
  world.together([&] {
    problem = read_case(arguments.subject, arguments.overrides, read ? read : world.file_reader());
  });
  for (const std::string& warning : problem.warnings)
    if (warns) print_notice(world, warning);
  return problem;
}

void warn_of_events(const Case& problem, const Ranks& world) {
  if (!problem.events.empty())
    print_notice(world, "warning: R0, equilibria and v_min are those of the case without its events");
}

double option_number(const std::string& flag, const std::string& text) {
  return constant_value(Value::scalar(text, location_of(flag, text)));
}

std::filesystem::path output_folder(const Arguments& arguments, const Case& problem) {
  return arguments.output.value_or(problem.name + ".out");
}

void print_result(const Ranks& ranks, const std::string& text) {
  ranks.on_root([&] {
    if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0)
      throw write_error("the standard output", errno);
  });
}

void print_notice(const Ranks& ranks, const std::string& line) {
  if (ranks.is_root()) std::fputs((line + "\n").c_str(), stderr);
}

} // namespace epifront
