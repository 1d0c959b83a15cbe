#include "meshes/planes.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <sys/mman.h>

namespace epifront {
namespace {

constexpr std::size_t cache_line_bytes = 64;
/// Mapped pages cost nothing until they are touched, and may be huge. For less than this, the calls cost
/// more.
constexpr std::size_t least_mapped_bytes = std::size_t{64} << 10;

void* allocate_zeros(std::size_t bytes) {
  if (bytes < least_mapped_bytes) {
    void* memory = std::aligned_alloc(cache_line_bytes, bytes);
    if (memory == nullptr) throw std::bad_alloc();
    return std::memset(memory, 0, bytes);
  }
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

} // namespace

Planes::Planes(std::size_t count, int columns, int rows, int ghost_rows)
    : count_(count), columns_(columns), rows_(rows) {
  // One cache line of padding holds the ghosts of two rows, and keeps planes from sharing cache sets.
  constexpr std::ptrdiff_t line = cache_line_bytes / sizeof(double);
  pitch_ = (columns + line - 1) / line * line + line;
  const std::size_t bytes = sizeof(double) * (row_stride() * (rows + 2 * ghost_rows) + 2 * line);
  memory_ = {static_cast<double*>(allocate_zeros(bytes)), Release{bytes}};
  origin_ = memory_.get() + line + ghost_rows * row_stride();
}

void Planes::Release::operator()(double* memory) const {
  if (bytes < least_mapped_bytes)
    std::free(memory);
  else
    munmap(memory, bytes);
}

void copy_cells(const Planes& from, Planes& to) {
  for (int j = 0; j < from.rows(); ++j)
    for (std::size_t s = 0; s < from.count(); ++s)
      std::ranges::copy(from.cells(s, j), to.row(s, j));
}

} // namespace epifront
