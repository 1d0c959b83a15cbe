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

StripCode::StripCode(std::span<const Expr> outputs, std::span<const Symbol> array_inputs,
                     std::span<const Symbol> scalar_inputs)
    : input_count(array_inputs.size()), output_count(outputs.size()),
      compiled(strip::compile(outputs, array_inputs)), scalar_tape(compiled.scalars, scalar_inputs) {}

StripProgram::StripProgram(StripCode code, [[maybe_unused]] Simd simd)
    : code_(std::move(code)), scalars_(code_.compiled.scalars.size()),
      arrays_(code_.input_count + code_.output_count, {nullptr, -1}) {
  temporaries_ = std::make_unique<std::vector<Temporary>>(code_.compiled.array_count - arrays_.size());
  for (Temporary& temporary : *temporaries_)
    arrays_.push_back({temporary.values.data(), 0});
#if defined(__x86_64__)
  if (simd == Simd::avx2) machine_ = strip::run_avx2;
  if (simd == Simd::avx512) machine_ = strip::run_avx512;
#endif
}

void StripProgram::set_scalars(std::span<const double> values) {
  std::ranges::copy(values, code_.scalar_tape.inputs().begin());
  code_.scalar_tape.evaluate(scalars_);
}

void StripProgram::run(std::ptrdiff_t cells, std::span<const strip::Upcoming> upcoming) {
  const strip::Instruction* first = code_.compiled.instructions.data();
  machine_({first, first + code_.compiled.instructions.size(), arrays_.data(), scalars_.data(), cells,
            upcoming.data(), upcoming.data() + upcoming.size()});
}

} // namespace epifront
