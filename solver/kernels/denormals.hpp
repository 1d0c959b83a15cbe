// Turns denormal numbers off for a while.
#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace epifront {

/// A front's tail runs through the denormal numbers, which cost a hundred times more than the others.
/// Nothing larger may be flushed: a cut-off slows the front (Brunet & Derrida).
class FlushDenormals {
#if defined(__x86_64__)
public:
  FlushDenormals() {
    _mm_setcsr(saved_ | flush_to_zero | denormals_are_zero);
  }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() {
    _mm_setcsr(saved_);
  }

private:
  static constexpr unsigned flush_to_zero = 0x8000;
  static constexpr unsigned denormals_are_zero = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

} // namespace epifront
