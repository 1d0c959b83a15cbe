// epifront run
#include "cli/case_run.hpp"
#include "cli/commands.hpp"
#include "cli/progress.hpp"
#include "cli/resources.hpp"
#include "cli/run_outputs.hpp"
#include "postprocess/output_folder.hpp"

#include <fmt/core.h>

namespace epifront {
namespace {

void advance(CaseRun& run, const Case& problem, const Domain& domain, const std::filesystem::path& folder) {
  RunOutputs outputs(problem, domain, folder);
  Progress progress(domain.ranks().is_root());
  const std::vector<double>& times = problem.output.times;
  const auto step_to = [&](double time) {
    while (run.time() < time) {
      run.step(time);
      const double share = (run.time() - times.front()) / (times.back() - times.front());
      if (progress.is_due(share))
        progress.show(share, fmt::format("t = {:.6g}  step {}", run.time(), run.steps()));
    }
  };
  double r0_time = problem.output.r0_time.value_or(INFINITY);
  for (const double output_time : times) {
    if (r0_time <= output_time) {
      step_to(std::exchange(r0_time, INFINITY));
      run.map_r0();
    }
    step_to(output_time);
    outputs.write(run);
  }
  outputs.write_maps(run);
}

void run_on(const Landscape& landscape, const Case& problem, const Arguments& arguments, int ranks_given) {
  const Domain& domain = landscape.domain;
  const Ranks& ranks = domain.ranks();
  CaseRun run(problem, landscape);
  const std::filesystem::path folder = output_folder(arguments, problem);
  ranks.on_root([&] { prepare_output_folder(folder, arguments.overwrite, problem.record); });
  for (const std::string& warning : run.forecast())
    print_notice(ranks, warning);
  const auto save = [&](Summary& summary) {
    summary.ranks = ranks_given;
    ranks.on_root([&] { write_file(folder / "summary.json", summary_json(summary)); });
  };
  try {
    advance(run, problem, domain, folder);
  } catch (const Error& failure) {
    Summary summary = run.summarise("failed");
    summary.error = failure.what();
    try {
      save(summary);
    } catch (const Error& also) {
      print_notice(ranks, also.what());
    }
    throw;
  }
  Summary summary = run.complete();
  for (const std::string& option : PetscSession::unused_options())
    summary.warnings.push_back(
        fmt::format("warning: PETSc did not use the option {} with the method '{}'", option, summary.method));
  for (std::size_t k = problem.warnings.size(); k < summary.warnings.size(); ++k)
    print_notice(ranks, summary.warnings[k]);
  save(summary);
  print_result(ranks, fmt::format("{}\nResults are in {}{}\n", summary_text(summary), folder.string(),
                                  problem.output.fields.empty() ? "" : "; open fields.pvd in ParaView"));
}

} // namespace

int run_command(const Arguments& arguments, const Ranks& world) {
  const Case problem = load_case(arguments, world);
  require_end(problem);
  check_index_width(problem);
  if (const auto shortage = memory_shortage(problem, world)) throw InputError(problem.mesh_where, *shortage);
  const PetscSession petsc(arguments.petsc_options);
  with_landscape(problem, world, [&](const Landscape& landscape) {
    const Domain& domain = landscape.domain;
    if (domain.ranks().size() < world.size())
      print_notice(world, fmt::format("note: this case has work for only {} of the {} ranks",
                                      domain.ranks().size(), world.size()));
    run_on(landscape, problem, arguments, world.size());
  });
  return 0;
}

} // namespace epifront
