#include "tests/support/workspace.hpp"

#include "text/files.hpp"

#include <charconv>
#include <sys/wait.h>

namespace epifront {
namespace {

std::vector<std::string> split_csv(const std::string& line) {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (const char c : line) {
    if (c == '"')
      is_quoted = !is_quoted;
    else if (c == ',' && !is_quoted)
      fields.emplace_back();
    else
      fields.back() += c;
  }
  return fields;
}

} // namespace

std::string source_path(const std::string& relative) {
  return std::string(EPIFRONT_SOURCE) + "/" + relative;
}

Workspace::Workspace() {
  std::string name = (std::filesystem::temp_directory_path() / "epifront-test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  folder_ = name;
  // Open MPI refuses root, and more ranks than cores, unless told.
  for (const char* variable : {"OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
                               "OMPI_MCA_rmaps_base_oversubscribe", "OMPI_MCA_mpi_yield_when_idle"})
    setenv(variable, "1", 0);
  setenv("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe", 0);
  setenv("OMPI_MCA_hwloc_base_binding_policy", "none", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_odls_base_sigkill_timeout", "0", 0);
}

Workspace::~Workspace() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

void Workspace::write(const std::string& name, const std::string& content) const {
  std::filesystem::create_directories(path(name).parent_path());
  write_file(path(name), content);
}

std::string Workspace::read(const std::string& name) const {
  return read_file(path(name));
}

Columns Workspace::table(const std::string& name) const {
  std::istringstream lines(read(name));
  std::string line;
  std::getline(lines, line);
  const std::vector<std::string> names = split_csv(line);
  Columns columns;
  while (std::getline(lines, line)) {
    const std::vector<std::string> fields = split_csv(line);
    EXPECT_EQ(fields.size(), names.size()) << line;
    for (std::size_t k = 0; k < std::min(fields.size(), names.size()); ++k)
      std::from_chars(fields[k].data(), fields[k].data() + fields[k].size(),
                      columns[names[k]].emplace_back(NAN));
  }
  return columns;
}

Outcome Workspace::shell(const std::string& command) const {
  write(".command", command);
  const int status = std::system(
      ("cd '" + folder_.string() + "' && timeout -k 5 300 bash .command >.out 2>.err </dev/null").c_str());
  return {WEXITSTATUS(status), read(".out"), read(".err")};
}

std::string Workspace::launcher(int ranks) {
  return ranks == 1 ? "" : EPIFRONT_MPIEXEC " -n " + std::to_string(ranks) + " ";
}

std::string Workspace::program(int ranks) {
  return launcher(ranks) + "'" EPIFRONT_PROGRAM "'";
}

Outcome Workspace::with_fault(const std::string& fault, const std::string& arguments, int ranks) const {
  return shell("TEST_FAULT='" + fault + "' LD_PRELOAD='" EPIFRONT_FAULTS "' " + program(ranks) + " " +
               arguments + "; exit");
}

std::string Workspace::succeed(const std::string& arguments, int ranks) const {
  const Outcome outcome = epifront(arguments, ranks);
  EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome.err;
  return outcome.out;
}

std::size_t count_of(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
    ++count;
  return count;
}

} // namespace epifront
