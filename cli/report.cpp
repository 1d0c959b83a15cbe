// epifront report
#include "postprocess/report/report.hpp"
#include "cli/commands.hpp"

namespace epifront {

int report_command(const Arguments& arguments, const Ranks& world) {
  const std::vector<std::filesystem::path> folders(arguments.folders.begin(), arguments.folders.end());
  if (folders.size() == 1 && arguments.output)
    throw InputError("-o names the page of a comparison, which needs several folders");
  const std::filesystem::path page =
      folders.size() == 1 ? folders[0] / "report.html"
                          : std::filesystem::path(arguments.output.value_or("comparison.html"));
  world.on_root([&] { folders.size() == 1 ? write_report(folders[0]) : write_comparison(folders, page); });
  print_result(world, "Wrote " + page.string() + "\n");
  return 0;
}

void try_report(const std::filesystem::path& folder, const Ranks& ranks) {
  try {
    ranks.on_root([&] { write_report(folder); });
  } catch (const Error& error) {
    print_notice(ranks, std::string("warning: there is no report.html, after this ") + error.what());
  }
}

} // namespace epifront
