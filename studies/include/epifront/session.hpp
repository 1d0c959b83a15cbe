// MPI and PETSc, for the library.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace epifront {

/// Starts MPI, unless the caller has, and ends what it started when it ends itself. A program needs none:
/// the first case that is loaded then does the same, until the program exits. There can be one at a time.
class Session {
public:
  /// Collective over MPI_COMM_WORLD.
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// Starts PETSc before the first run would. Collective over MPI_COMM_WORLD.
  /// @param options PETSc's options word by word, as {"-ts_type", "bdf"}. They hold for all later runs.
  /// @throws InputError if PETSc refuses them, or is running already.
  void start_petsc(const std::vector<std::string>& options) const;
  /// The same if there are any options: these, or those in PETSc's environment variables and petscrc files.
  /// Otherwise PETSc is left to the first run that needs it. Collective over MPI_COMM_WORLD.
  void start_petsc_if_it_has_options(const std::vector<std::string>& options) const;
};

/// Starts MPI if it is not running, as loading a case does, until `finish` or the program's exit.
void start();
/// Ends MPI and PETSc, where the library started them. A caller that ends MPI itself should call it first.
void finish();

/// The names and versions of epifront and of the libraries that it runs on.
std::vector<std::pair<std::string, std::string>> versions();

} // namespace epifront
