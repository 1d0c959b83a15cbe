#include "meshes/planes.hpp"

#include <sys/mman.h>

namespace epifront {

Planes::Planes(std::size_t count, int columns, int rows, int ghost_rows)
    : count_(count), columns_(columns), rows_(rows) {
  // One cache line of padding holds the ghosts of two rows, and keeps planes from sharing cache sets.
  constexpr std::ptrdiff_t line = 8;
  pitch_ = (columns + line - 1) / line * line + line;
  const std::size_t bytes = sizeof(double) * (row_stride() * (rows + 2 * ghost_rows) + 2 * line);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  memory_ = {static_cast<double*>(memory), Release{bytes}};
  origin_ = memory_.get() + line + ghost_rows * row_stride();
}

void Planes::Release::operator()(double* memory) const {
  munmap(memory, bytes);
}

} // namespace epifront
