// The ranks that share a case, for what the binding itself must agree on.
#pragma once

#include <memory>
#include <mpi.h>
#include <optional>
#include <string>

namespace epifront::python {

/// Use it in a Turn. Copies share one duplicate of the communicator.
class Team {
public:
  /// Starts MPI if need be. Collective; throws InputError for a communicator that cannot serve.
  /// @param handle The Fortran handle of a communicator, as mpi4py's py2f gives it. Default: all ranks.
  static Team of(std::optional<int> handle);
  /// This process alone.
  static Team alone();

  [[nodiscard]] MPI_Comm comm() const { return comm_ ? *comm_ : MPI_COMM_SELF; }
  [[nodiscard]] int size() const { return size_; }

  /// The text of the lowest rank that has one, with that rank's number. Collective.
  [[nodiscard]] std::optional<std::pair<int, std::string>> first(std::optional<std::string> text) const;

private:
  std::shared_ptr<MPI_Comm> comm_;
  int rank_ = 0;
  int size_ = 1;
};

/// Whether MPI is running, with more ranks than this one.
bool has_other_ranks();
/// Ends every rank of the job at once, for a failure that the others would wait on for ever.
void abort_job();

} // namespace epifront::python
