// The commands that study a case. scripts/slurm/epifront-slurm reads what they print when they are stopped.
#include "cli/commands.hpp"
#include "epifront/loaded_case.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

LoadedCase load_and_warn(const Invocation& call) {
  LoadedCase loaded = load(call.arguments.subject, {.set = call.arguments.overrides});
  for (const std::string& warning : loaded.warnings())
    print_notice(call.world, warning);
  return loaded;
}

Output output_of(const Arguments& arguments, const LoadedCase& loaded) {
  Output output{.folder = arguments.output.value_or(loaded.name() + ".out")};
  if (arguments.overwrite) output.earlier = Output::Earlier::overwrite;
  if (arguments.resume) output.earlier = Output::Earlier::resume;
  return output;
}

std::string run_text(const RunResult& result, const std::string& name, const std::string& folder,
                     const StopRule& stop) {
  switch (result.status) {
  case RunResult::Status::already_complete:
    return fmt::format("{}: the run in {} is already complete\n", name, folder);
  case RunResult::Status::stopped:
    return fmt::format("{}: stopped by {} at t = {:.6g}, with a checkpoint in {}; continue with --resume\n",
                       name, stop.reason(), result.summary["t"].get<double>(), folder);
  case RunResult::Status::stopped_verifying:
    return fmt::format("{}: the run is complete in {}, but {} stopped its verification; "
                       "repeat that with --resume --verify\n",
                       name, folder, stop.reason());
  case RunResult::Status::completed: break;
  }
  return fmt::format("{}\nResults are in {}: open report.html{}\n", result.text, folder,
                     result.wrote_fields ? ", or fields.pvd in ParaView" : "");
}

void print_report(const Invocation& call, const Report& report, const std::optional<Output>& output) {
  const std::string place =
      output ? fmt::format("\nResults are in {}: open report.html\n", output->folder.string()) : "";
  print_result(call.world, call.arguments.json ? to_text(report.json) : report.text + place);
}

/// For a fit or a search. Returns the exit status.
template <class Result>
int conclude(const Invocation& call, const Result& result, const std::string& name, const Output& output,
             const StopRule& stop) {
  if (result.is_complete) {
    print_report(call, result, output);
    return 0;
  }
  print_result(call.world,
               fmt::format("{}: stopped by {}, with its work so far in {}; continue with --resume\n", name,
                           stop.reason(), output.folder.string()));
  if (!result.made_progress) print_result(call.world, "This attempt made no progress\n");
  return exit_stopped;
}

} // namespace

int run_command(const Invocation& call) {
  StopRule stop(call.arguments.wall_time);
  Terminal terminal(&stop);
  const LoadedCase loaded = load_and_warn(call);
  const Output output = output_of(call.arguments, loaded);
  call.session.start_petsc(call.arguments.petsc_options);
  const RunResult result = loaded.run({.output = output, .verifies = call.arguments.verify}, terminal);
  print_result(call.world, run_text(result, loaded.name(), output.folder.string(), stop));
  const bool was_stopped =
      result.status == RunResult::Status::stopped || result.status == RunResult::Status::stopped_verifying;
  return was_stopped ? exit_stopped : 0;
}

int check_command(const Invocation& call) {
  Terminal terminal;
  const LoadedCase loaded = load_and_warn(call);
  call.session.start_petsc(call.arguments.petsc_options);
  print_result(call.world, fmt::format("{} is valid\n{}", call.arguments.subject, loaded.check(terminal)));
  return 0;
}

int analyze_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  Terminal terminal;
  const LoadedCase loaded = load_and_warn(call);
  AnalysisOptions options{.wave_speeds = {arguments.wave_speeds.begin(), arguments.wave_speeds.end()},
                          .invader = arguments.invader};
  if (arguments.output) options.output = output_of(arguments, loaded);
  print_report(call, loaded.analyze(options, terminal), options.output);
  return 0;
}

int bifurcate_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  Terminal terminal;
  const LoadedCase loaded = load_and_warn(call);
  const Output output = output_of(arguments, loaded);
  const Report report = loaded.bifurcate(
      {.parameter = arguments.parameter, .from = arguments.from, .to = arguments.to, .output = output},
      terminal);
  print_report(call, report, output);
  return 0;
}

int wave_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  Terminal terminal;
  const LoadedCase loaded = load_and_warn(call);
  WaveOptions options{
      .direction = arguments.direction, .invader = arguments.invader, .output = output_of(arguments, loaded)};
  if (arguments.speed) options.speed.emplace(*arguments.speed);
  print_report(call, loaded.wave(options, terminal), options.output);
  return 0;
}

int sweep_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  StopRule stop(arguments.wall_time);
  Terminal terminal(&stop);
  const LoadedCase loaded = load_and_warn(call);
  const Output output = output_of(arguments, loaded);
  // Few sweeps in 0-D have a point that needs PETSc, which is slow to load.
  if (arguments.run) call.session.start_petsc_if_it_has_options(arguments.petsc_options);
  const SweepResult result = loaded.sweep({.vary = arguments.variations,
                                           .samples = arguments.samples,
                                           .seed = arguments.seed,
                                           .runs = arguments.run,
                                           .output = output,
                                           .keeps_table = false},
                                          terminal);
  if (result.is_complete) {
    print_result(call.world, fmt::format("{}: {} points\n{}\nResults are in {}: open report.html\n",
                                         loaded.name(), result.points, result.text, output.folder.string()));
    return 0;
  }
  print_result(call.world,
               fmt::format("{}: stopped by {} after {} of the {} points; continue with --resume\n",
                           loaded.name(), stop.reason(), result.finished, result.points));
  if (!result.made_progress) print_result(call.world, "This attempt made no progress\n");
  return exit_stopped;
}

int fit_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  StopRule stop(arguments.wall_time);
  Terminal terminal(&stop);
  const LoadedCase loaded = load_and_warn(call);
  const Output output = output_of(arguments, loaded);
  const FitResult result = loaded.fit(
      {.starts = arguments.starts, .samples = arguments.samples, .seed = arguments.seed, .output = output},
      terminal);
  return conclude(call, result, loaded.name(), output, stop);
}

int optimize_command(const Invocation& call) {
  StopRule stop(call.arguments.wall_time);
  Terminal terminal(&stop);
  const LoadedCase loaded = load_and_warn(call);
  const Output output = output_of(call.arguments, loaded);
  return conclude(
      call, loaded.optimize({.compares_strategies = call.arguments.strategies, .output = output}, terminal),
      loaded.name(), output, stop);
}

} // namespace epifront
