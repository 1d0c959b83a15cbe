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
  for (const double output_time : times) {
    while (run.time() < output_time) {
      run.step(output_time);
      const double share = (run.time() - times.front()) / (times.back() - times.front());
      if (progress.is_due(share))
        progress.show(share, fmt::format("t = {:.6g}  step {}", run.time(), run.steps()));
    }
    outputs.write(run.frame(), run.front_positions());
  }
}

void run_on(const Domain& domain, const Case& problem, const Arguments& arguments, int ranks_given) {
  const Ranks& ranks = domain.ranks();
  CaseRun run(problem, domain);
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
  with_domain(problem, world, [&](const Domain& domain) {
    if (domain.ranks().size() < world.size())
      print_notice(world, fmt::format("note: this case has work for only {} of the {} ranks",
                                      domain.ranks().size(), world.size()));
    run_on(domain, problem, arguments, world.size());
  });
  return 0;
}

} // namespace epifront
