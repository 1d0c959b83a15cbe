// A library for LD_PRELOAD that counts what each rank sends, through MPI's profiling interface. At the end
// rank 0 prints the most that any rank had: messages, their bytes, and reductions over all ranks.
#include <array>
#include <cstdio>
#include <mpi.h>

namespace {

std::array<double, 3> counts{};

void count_message(int count, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  counts[0] += 1;
  counts[1] += static_cast<double>(count) * size;
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  count_message(count, type);
  return PMPI_Isend(data, count, type, to, tag, comm, request);
}

int MPI_Allreduce(const void* data, void* result, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  counts[2] += 1;
  return PMPI_Allreduce(data, result, count, type, operation, comm);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

int MPI_Finalize() {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  PMPI_Allreduce(MPI_IN_PLACE, counts.data(), counts.size(), MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  if (rank == 0) std::fprintf(stderr, "sent %.0f %.0f %.0f\n", counts[0], counts[1], counts[2]);
  return PMPI_Finalize();
}
