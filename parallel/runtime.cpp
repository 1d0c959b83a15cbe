#include "parallel/runtime.hpp"

#include "parallel/petsc.hpp"
#include "text/errors.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <unistd.h>

namespace epifront {
namespace {

bool has_petsc_session = false;

bool is_set(const char* variable) {
  return std::getenv(variable) != nullptr;
}

bool started_by_launcher() {
  constexpr std::array variables{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE",
                                 "SLURM_STEP_ID"};
  return std::ranges::any_of(variables, is_set);
}

using Variables = std::map<std::string, std::string>;

Variables environment_variables() {
  Variables variables;
  for (char** entry = environ; *entry != nullptr; ++entry)
    if (const std::string_view text = *entry; text.find('=') != std::string_view::npos)
      variables.emplace(text.substr(0, text.find('=')), text.substr(text.find('=') + 1));
  return variables;
}

void restore_environment(const Variables& earlier) {
  for (const auto& [name, value] : environment_variables()) {
    const auto found = earlier.find(name);
    if (found == earlier.end())
      unsetenv(name.c_str());
    else if (found->second != value)
      setenv(name.c_str(), found->second.c_str(), 1);
  }
}

/// A lone process needs no daemon and no network. Open MPI spends 0.4 s on them unless told so.
void prepare_lone_start() {
  constexpr int keeps_the_users = 0;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", keeps_the_users);
  // All such processes of a user would share one temporary folder, which each removes as it ends, even while
  // another is starting in it. They need none.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", keeps_the_users);
  setenv("OMPI_MCA_pml", "ob1", keeps_the_users);
  setenv("OMPI_MCA_btl", "self", keeps_the_users);
  setenv("HWLOC_COMPONENTS", "-pci,-opencl,-gl,-cuda,-nvml,-rsmi,-levelzero,-linuxio", keeps_the_users);
  setenv("HWLOC_PLUGINS_PATH", "", keeps_the_users);
}

bool has_mpi_ended() {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  return has_ended != 0;
}

} // namespace

bool is_mpi_running() {
  int has_started = 0;
  MPI_Initialized(&has_started);
  return has_started != 0 && !has_mpi_ended();
}

bool is_petsc_running() {
  return PetscInitializeCalled == PETSC_TRUE && is_mpi_running();
}

MpiSession::MpiSession() {
  if (has_mpi_ended()) throw RunError("MPI has been ended in this process, and cannot start again");
  const bool is_alone = !started_by_launcher();
  const Variables earlier = environment_variables();
  if (is_alone) prepare_lone_start();
  int granted = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &granted);
  // These settings, and those that MPI adds, would break an mpirun that the caller goes on to launch.
  if (is_alone) restore_environment(earlier);
}

MpiSession::~MpiSession() {
  // After a failure the other ranks may never arrive at this collective call.
  if (std::uncaught_exceptions() == 0 && is_mpi_running()) MPI_Finalize();
}

PetscSession::PetscSession(MPI_Comm comm, const std::vector<std::string>& options)
    : arguments_{"epifront", "-no_signal_handler"} {
  arguments_.insert(arguments_.end(), options.begin(), options.end());
  for (std::string& argument : arguments_)
    pointers_.push_back(argument.data());
  int count = static_cast<int>(pointers_.size());
  pointers_.push_back(nullptr);
  char** values = pointers_.data();
  PETSC_COMM_WORLD = comm;
  if (PetscInitialize(&count, &values, nullptr, nullptr) != 0) throw InputError("PETSc refused its options");
  keep_petsc_errors();
  has_petsc_session = true;
}

PetscSession::~PetscSession() {
  has_petsc_session = false;
  if (std::uncaught_exceptions() == 0 && is_petsc_running()) static_cast<void>(PetscFinalize());
}

bool has_preset_petsc_options() {
  std::vector<std::filesystem::path> files{"petscrc", ".petscrc"};
  if (const char* home = std::getenv("HOME")) files.push_back(std::filesystem::path(home) / ".petscrc");
  const auto exists = [](const std::filesystem::path& file) {
    std::error_code unreadable;
    return std::filesystem::exists(file, unreadable);
  };
  return std::ranges::any_of(std::array{"PETSC_OPTIONS", "PETSC_OPTIONS_YAML"}, is_set) ||
         std::ranges::any_of(files, exists);
}

std::vector<std::string> unused_petsc_options() {
  if (!has_petsc_session) return {};
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> unused;
  for (PetscInt i = 0; i < count; ++i)
    if (std::string_view(names[i]) != "options_left") unused.push_back(std::string("-") + names[i]);
  check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return unused;
}

} // namespace epifront
