#include "models/strip_program.hpp"

#include <algorithm>
#include <cstdlib>

namespace epifront {

Simd available_simd() {
  Simd simd = Simd::baseline;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) simd = Simd::avx2;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) simd = Simd::avx512;
#endif
  if (const char* wanted = std::getenv("EPIFRONT_SIMD"))
    for (const Simd lower : {Simd::baseline, Simd::avx2})
      if (to_string(lower) == wanted) simd = std::min(simd, lower);
  return simd;
}

std::string to_string(Simd simd) {
  return simd == Simd::avx512 ? "avx512" : simd == Simd::avx2 ? "avx2" : "baseline";
}

StripProgram::StripProgram(std::span<const Expr> outputs, std::span<const Symbol> array_inputs,
                           std::span<const Symbol> scalar_inputs, [[maybe_unused]] Simd simd)
    : compiled_(strip::compile(outputs, array_inputs)), input_count_(array_inputs.size()),
      scalar_tape_(compiled_.scalars, scalar_inputs), scalars_(compiled_.scalars.size()),
      arrays_(array_inputs.size() + outputs.size(), {nullptr, -1}) {
  temporaries_ = std::make_unique<std::vector<Temporary>>(compiled_.array_count - arrays_.size());
  for (Temporary& temporary : *temporaries_)
    arrays_.push_back({temporary.values.data(), 0});
#if defined(__x86_64__)
  if (simd == Simd::avx2) machine_ = strip::run_avx2;
  if (simd == Simd::avx512) machine_ = strip::run_avx512;
#endif
}

void StripProgram::set_scalars(std::span<const double> values) {
  std::ranges::copy(values, scalar_tape_.inputs().begin());
  scalar_tape_.evaluate(scalars_);
}

void StripProgram::run(std::ptrdiff_t cells, std::span<const strip::Upcoming> upcoming) {
  const strip::Instruction* first = compiled_.instructions.data();
  machine_({first, first + compiled_.instructions.size(), arrays_.data(), scalars_.data(), cells,
            upcoming.data(), upcoming.data() + upcoming.size()});
}

} // namespace epifront
