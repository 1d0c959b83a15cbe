#include "models/strip_program.hpp"
#include "solver/kernels/kernels.hpp"

namespace epifront {

const Kernels& kernels() {
#if defined(__x86_64__)
  static const Simd simd = available_simd();
  if (simd == Simd::avx512) return kernels_avx512;
  if (simd == Simd::avx2) return kernels_avx2;
#endif
  return kernels_baseline;
}

} // namespace epifront
