// The commands that need no case. Rank 0 does their work.
#include "cli/commands.hpp"
#include "epifront/catalogue.hpp"
#include "epifront/reports.hpp"
#include "text/columns.hpp"

namespace epifront {
namespace {

int print_from_root(const Invocation& call, const std::function<std::string()>& make) {
  print_result(call.world, call.world.from_root(make));
  return 0;
}

} // namespace

int report_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  const std::vector<std::filesystem::path> folders(arguments.folders.begin(), arguments.folders.end());
  if (folders.size() == 1 && arguments.output)
    throw InputError("-o names the page of a comparison, which needs several folders");
  const std::filesystem::path page =
      folders.size() == 1 ? folders[0] / "report.html"
                          : std::filesystem::path(arguments.output.value_or("comparison.html"));
  return print_from_root(call, [&] {
    folders.size() == 1 ? rewrite_report(folders[0]) : compare_runs(folders, page);
    return "Wrote " + page.string() + "\n";
  });
}

int schema_command(const Invocation& call) {
  const FileKind kind = call.arguments.subject == "model" ? FileKind::model_file : FileKind::case_file;
  return print_from_root(call, [&] { return schema_text(kind); });
}

int models_command(const Invocation& call) {
  return print_from_root(call, [&] {
    if (!call.arguments.subject.empty()) return model_text(call.arguments.subject);
    TextRows rows;
    for (const auto& [name, description] : catalogue_models())
      rows.push_back({name, description});
    return in_columns(rows);
  });
}

int new_command(const Invocation& call) {
  return print_from_root(call,
                         [&] { return starter_case(call.arguments.subject, call.arguments.dimension); });
}

} // namespace epifront
