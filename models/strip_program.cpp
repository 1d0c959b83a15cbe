#include "models/strip_program.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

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

StripProgram::StripProgram(StripCode code, Simd simd)
    : code_(std::move(code)), simd_(simd), scalars_(code_.compiled.scalars.size()),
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

bool StripProgram::make_native() {
  StripCode::Native& native = *code_.native;
  if (!std::exchange(native.was_tried, true) && simd_ != Simd::baseline)
    native.code = strip::NativeCode::compile(code_.compiled, code_.input_count + code_.output_count,
                                             simd_ == Simd::avx512 ? 8 : 4);
  return native.code != nullptr;
}

void StripProgram::run(std::ptrdiff_t cells, std::span<const strip::Upcoming> upcoming) {
  constexpr std::ptrdiff_t cells_that_repay = 50'000;
  StripCode::Native& native = *code_.native;
  if (!native.was_tried &&
      (native.cells_run += std::max<std::ptrdiff_t>(cells, strip::strip_cells)) > cells_that_repay)
    make_native();
  const strip::Instruction* first = code_.compiled.instructions.data();
  const strip::Work work{
      first,           first + code_.compiled.instructions.size(), arrays_.data(), scalars_.data(), cells,
      upcoming.data(), upcoming.data() + upcoming.size()};
  if (native.code)
    native.code->run(work);
  else
    machine_(work);
}

} // namespace epifront
