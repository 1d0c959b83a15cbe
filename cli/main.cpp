#include "cli/commands.hpp"
#include "text/spelling.hpp"

#include <CLI/CLI.hpp>
#include <csignal>

namespace epifront {
namespace {

using Command = int (*)(const Invocation&);

std::string versions_text() {
  std::vector<std::string> lines;
  for (const auto& [name, version] : versions())
    lines.push_back(name + " " + version);
  return joined(lines, "\n");
}

class CommandLine {
public:
  CommandLine() {
    app_.set_version_flag("--version", versions_text);
    app_.require_subcommand(0, 1);
    app_.allow_extras();

    CLI::App* run = with_case("run", "Simulate a case. PETSc's own options go after --", run_command);
    with_resume(run, "Go on from the last checkpoint, or start if there is none");
    run->add_flag("--verify", arguments_.verify,
                  "Then repeat it with shorter steps and other cells, and report how far the results move");
    with_case("check", "Validate a case; print its mesh, boundaries, memory and warnings", check_command);
    declare_analysis();
    declare_wave();
    declare_sweep();
    declare_fit();
    declare_optimize();
    CLI::App* report =
        add("report", "Write report.html again, or compare several runs with the first", report_command);
    report->add_option("DIR", arguments_.folders, "Output folders")->required();
    report->add_option("-o,--output", arguments_.output, "The page of a comparison; default comparison.html")
        ->type_name("FILE");
    add("models", "List the catalogue, or print one model", models_command)
        ->add_option("NAME", arguments_.subject, "A catalogue name");
    add("schema", "Print the JSON Schema of case or model files, for editors", schema_command)
        ->add_option("KIND", arguments_.subject, "case or model")
        ->required()
        ->check(CLI::IsMember({"case", "model"}));
    CLI::App* fresh = add("new", "Print a commented case that runs as it is", new_command);
    fresh->add_option("MODEL", arguments_.subject, "A catalogue name or a model file")->required();
    fresh->add_option("--dim", arguments_.dimension, "The dimension of its mesh; default 0")
        ->check(CLI::Range(0, 2));
  }

  int execute(std::vector<std::string> words, const Session& session, const Ranks& world) {
    if (const auto dashes = std::ranges::find(words, "--"); dashes != words.end()) {
      arguments_.petsc_options.assign(dashes + 1, words.end());
      words.erase(dashes, words.end());
    }
    std::ranges::reverse(words); // As CLI11 takes them.
    try {
      app_.parse(words);
    } catch (const CLI::Success& request) {
      std::ostringstream text;
      app_.exit(request, text);
      print_result(world, text.str());
      return 0;
    } catch (const CLI::ParseError& error) {
      refuse_extras();
      throw InputError(std::string(error.what()) + "; see --help");
    }
    refuse_extras();
    if (app_.get_subcommands().empty()) throw InputError("a command is missing\n" + app_.help());
    const std::string command = app_.get_subcommands().front()->get_name();
    const bool reads_petsc_options = command == "run" || command == "check" || arguments_.run;
    if (!arguments_.petsc_options.empty() && !reads_petsc_options)
      print_notice(
          world,
          "warning: the options after -- are ignored; only run, check and sweep --run pass them to PETSc");
    return commands_.at(command)({arguments_, session, world});
  }

private:
  CLI::App* add(const std::string& name, const std::string& description, Command command) {
    commands_[name] = command;
    return app_.add_subcommand(name, description);
  }

  CLI::App* with_case(const std::string& name, const std::string& description, Command command) {
    CLI::App* app = add(name, description, command);
    app->add_option("CASE", arguments_.subject, "A case file, or a catalogue name alone")->required();
    repeatable(app, "--set", arguments_.overrides, "KEY=VALUE",
               "Change a key, as in time.end=100, or a parameter, as in b=0.3");
    return app;
  }

  static CLI::Option* repeatable(CLI::App* app, const std::string& flag, std::vector<std::string>& values,
                                 const std::string& form, const std::string& description) {
    return app->add_option(flag, values, description)->type_name(form)->type_size(1)->allow_extra_args(false);
  }

  void declare_analysis() {
    CLI::App* analyze =
        with_case("analyze", "R0, equilibria, stability, sensitivity and v_min", analyze_command);
    analyze->alias("analyse");
    repeatable(analyze, "--wave-speed", arguments_.wave_speeds, "V",
               "Print the roots of the travelling-wave polynomial at this speed");
    analyze
        ->add_option("--invader", arguments_.invader, "Also analyse this species' invasion of all the others")
        ->type_name("SPECIES");
    with_output(analyze, "A folder for the results, the report and any maps; default none");
    analyze->get_option("--overwrite")->needs("--output");
    CLI::App* bifurcate = with_case(
        "bifurcate", "Thresholds, folds, Hopf points and branches along one parameter", bifurcate_command);
    bifurcate->add_option("--parameter", arguments_.parameter, "The parameter to vary")
        ->type_name("NAME")
        ->required();
    bifurcate->add_option("--from", arguments_.from, "One end of its range")->type_name("A")->required();
    bifurcate->add_option("--to", arguments_.to, "The other end")->type_name("B")->required();
    with_output(bifurcate);
    for (CLI::App* app : {analyze, bifurcate})
      app->add_flag("--json", arguments_.json, "Print JSON in place of the table");
  }

  void declare_wave() {
    CLI::App* wave =
        with_case("wave", "The travelling wave: its speed, its kind and its profile", wave_command);
    wave->add_option("--direction", arguments_.direction,
                     "The way the front faces: +x (default), -x, +y or -y")
        ->type_name("DIRECTION");
    wave->add_option("--speed", arguments_.speed, "Give the profile of the faster wave that has this speed")
        ->type_name("V");
    wave->add_option("--invader", arguments_.invader, "The species that invades all the others")
        ->type_name("SPECIES");
    with_output(wave);
    wave->add_flag("--json", arguments_.json, "Print JSON in place of the table");
  }

  void declare_sweep() {
    CLI::App* sweep = with_case("sweep", "Analyse, and with --run simulate, a grid or a sample of parameters",
                                sweep_command);
    repeatable(sweep, "--vary", arguments_.variations, "NAME=A:B:N",
               "N values from A to B, or NAME=V1,V2,...")
        ->required();
    CLI::Option* samples = sweep
                               ->add_option("--samples", arguments_.samples,
                                            "Take a Latin hypercube of N points in place of the grid")
                               ->type_name("N")
                               ->check(CLI::Range(1, INT_MAX));
    sweep->add_option("--seed", arguments_.seed, "The seed of those samples; default 0")
        ->type_name("S")
        ->needs(samples);
    sweep->add_flag("--run", arguments_.run, "Also simulate each point");
    with_resume(sweep, "Skip the points that the output folder already holds");
  }

  void declare_fit() {
    CLI::App* fit = with_case("fit", "Fit parameters to observations, with intervals", fit_command);
    fit->add_option("--starts", arguments_.starts,
                    "Search from N starts; default 10 in 0-D, 3 in 1-D and 1 in 2-D")
        ->type_name("N")
        ->check(CLI::Range(1, INT_MAX));
    fit->add_option("--samples", arguments_.samples,
                    "Also draw N samples from the posterior, for bands and a forecast")
        ->type_name("N")
        ->check(CLI::Range(0, INT_MAX));
    fit->add_option("--seed", arguments_.seed, "The seed of the starts and the samples; default 0")
        ->type_name("S");
    fit->add_flag("--json", arguments_.json, "Print JSON in place of the table");
    with_resume(fit, "Go on from the work that the output folder already holds");
  }

  void declare_optimize() {
    CLI::App* optimize = with_case("optimize", "Find the controls that cost least", optimize_command);
    optimize->add_flag("--strategies", arguments_.strategies,
                       "Also optimise each subset of the controls, and compare their cost-effectiveness");
    optimize->add_flag("--json", arguments_.json, "Print JSON in place of the table");
    with_resume(optimize, "Go on from the work that the output folder already holds");
  }

  void with_output(CLI::App* app,
                   const std::string& description = "The output folder; default <case name>.out") {
    app->add_option("-o,--output", arguments_.output, description)->type_name("DIR");
    app->add_flag("--overwrite", arguments_.overwrite, "Replace earlier results in the output folder");
  }

  void with_resume(CLI::App* app, const std::string& description) {
    with_output(app);
    app->add_flag("--resume", arguments_.resume, description)->excludes("--overwrite");
    app->add_option("--wall-time", arguments_.wall_time,
                    "Stop, ready to resume, before this much time has passed")
        ->type_name("H:MM:SS")
        ->take_last();
  }

  void refuse_extras() const {
    const std::vector<std::string> extras = app_.remaining(/*recurse=*/true);
    if (extras.empty()) return;
    const std::string& word = extras.front();
    std::vector<std::string> valid;
    if (app_.get_subcommands().empty()) {
      for (const auto& command : commands_)
        valid.push_back(command.first);
      throw InputError("unknown command '" + word + "'" + suggestion(word, valid));
    }
    if (!word.starts_with('-'))
      throw InputError("unexpected argument '" + word + "'" +
                       (word.find('=') != std::string::npos ? "; write --set before each KEY=VALUE" : ""));
    for (const CLI::Option* option : app_.get_subcommands().front()->get_options())
      if (option->nonpositional()) valid.push_back(option->get_name());
    const bool is_petsc = !word.starts_with("--") && word.find('_') != std::string::npos;
    throw InputError("unknown option '" + word + "'" +
                     (is_petsc ? "; PETSc's options go after --" : suggestion(word, valid)));
  }

  CLI::App app_{"epifront: the spread of infection over a landscape", "epifront"};
  Arguments arguments_;
  std::map<std::string, Command> commands_;
};

/// Any exception but an Error may be one rank's alone. Nothing catches it, so no destructor gets to wait for
/// the other ranks, and this ends them all.
[[noreturn]] void abort_all_ranks() {
  std::string cause = "an internal failure";
  try {
    if (const std::exception_ptr exception = std::current_exception()) std::rethrow_exception(exception);
  } catch (const std::bad_alloc&) {
    cause = "out of memory; use fewer cells, or more nodes";
  } catch (const std::exception& exception) {
    cause = exception.what();
  }
  std::fputs((diagnostic({}, "error", cause) + "\n").c_str(), stderr);
  if (Ranks::world().size() > 1) MPI_Abort(MPI_COMM_WORLD, exit_failed);
  std::_Exit(exit_failed);
}

} // namespace
} // namespace epifront

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape): see abort_all_ranks.
  using namespace epifront;
  const Session session;
  std::set_terminate(abort_all_ranks);
  std::signal(SIGXFSZ, SIG_IGN); // A limit on file size then fails the write, with a message.
  const Ranks world = Ranks::world();
  try {
    return CommandLine().execute({argv + 1, argv + argc}, session, world);
  } catch (const Error& error) {
    print_notice(world, error.what());
    return error.exit_status();
  }
}
