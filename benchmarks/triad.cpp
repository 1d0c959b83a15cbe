// The STREAM triad on every rank at once. Prints the sum of their bandwidths in GB/s, at the best of ten
// passes. It counts the line that a store first reads, since that is what the memory bus carries.
#include <algorithm>
#include <cstdio>
#include <mpi.h>
#include <vector>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  constexpr std::size_t length = 20'000'000;
  std::vector<double> a(length);
  std::vector<double> b(length, 1);
  const std::vector<double> c(length, 2);
  double best = 1e9;
  for (int pass = 0; pass < 10; ++pass) {
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    std::transform(b.begin(), b.end(), c.begin(), a.begin(), [](double x, double y) { return x + 3 * y; });
    MPI_Barrier(MPI_COMM_WORLD);
    best = std::min(best, MPI_Wtime() - start);
    a.swap(b);
  }
  if (rank == 0) std::printf("%g\n", 4e-9 * sizeof(double) * length * ranks / best);
  MPI_Finalize();
  return b.back() == 61 ? 0 : 1;
}
