#include "epifront/reports.hpp"

#include "postprocess/report/report.hpp"
#include "studies/folders.hpp"

namespace epifront {

void rewrite_report(const std::filesystem::path& folder) {
  write_report(folder);
}

void compare_runs(const std::vector<std::filesystem::path>& folders, const std::filesystem::path& page) {
  if (folders.size() < 2) throw InputError("a comparison needs several folders");
  write_comparison(folders, page);
}

void try_report(const std::filesystem::path& folder, const Audience& audience) {
  try {
    audience.ranks.on_root([&] { write_report(folder); });
  } catch (const Error& error) {
    audience.notify(std::string("warning: there is no report.html, after this ") + error.what());
  }
}

} // namespace epifront
