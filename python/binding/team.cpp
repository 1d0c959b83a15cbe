#include "python/binding/team.hpp"

#include "epifront/errors.hpp"
#include "epifront/session.hpp"
#include "python/binding/turn.hpp"

namespace epifront::python {
namespace {

bool has_mpi_started() {
  int has_started = 0;
  MPI_Initialized(&has_started);
  return has_started != 0;
}

MPI_Comm communicator_of(int handle) {
  if (!has_mpi_started())
    throw InputError("comm belongs to an MPI that has not been started, or to another MPI library than "
                     "the one that epifront was built with");
  MPI_Comm comm = MPI_Comm_f2c(handle);
  if (comm == MPI_COMM_NULL) throw InputError("comm is null: it has been freed, or this rank is not in it");
  int joins_two_groups = 0;
  MPI_Comm_test_inter(comm, &joins_two_groups);
  if (joins_two_groups != 0) throw InputError("comm joins two groups of ranks; give comm.Merge() instead");
  return comm;
}

void free_communicator(MPI_Comm* comm) {
  if (!has_mpi_ended()) MPI_Comm_free(comm);
  delete comm;
}

} // namespace

Team Team::of(std::optional<int> handle) {
  MPI_Comm comm = handle ? communicator_of(*handle) : MPI_COMM_WORLD;
  start();
  Team team;
  MPI_Comm_rank(comm, &team.rank_);
  MPI_Comm_size(comm, &team.size_);
  if (team.size_ == 1) return team;
  team.comm_.reset(new MPI_Comm(MPI_COMM_NULL), free_communicator);
  MPI_Comm_dup(comm, team.comm_.get());
  return team;
}

Team Team::alone() {
  return {};
}

std::optional<std::pair<int, std::string>> Team::first(std::optional<std::string> text) const {
  int from = text ? rank_ : size_;
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &from, 1, MPI_INT, MPI_MIN, comm());
  if (from == size_) return std::nullopt;
  std::string shared = std::move(text).value_or("");
  if (size_ > 1) {
    int length = static_cast<int>(shared.size());
    MPI_Bcast(&length, 1, MPI_INT, from, comm());
    shared.resize(length);
    MPI_Bcast(shared.data(), length, MPI_CHAR, from, comm());
  }
  return std::pair(from, shared);
}

bool has_other_ranks() {
  int size = 1;
  if (has_mpi_started() && !has_mpi_ended()) MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size > 1;
}

void abort_job() {
  MPI_Abort(MPI_COMM_WORLD, exit_failed);
}

} // namespace epifront::python
