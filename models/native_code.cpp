#include "models/native_code.hpp"

#ifndef EPIFRONT_HAS_XBYAK

std::unique_ptr<const epifront::strip::NativeCode>
epifront::strip::NativeCode::compile(const Compiled& /*compiled*/, std::size_t /*shared_arrays*/,
                                     int /*lanes*/) {
  return nullptr;
}

#else

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>
#include <xbyak/xbyak.h>

namespace epifront::strip {
namespace {

constexpr int line_bytes = 64;
constexpr int value_bytes = sizeof(double);

/// The predicates of vcmppd. Only `unordered` and `unequal` hold for NaN.
enum Comparison : std::uint8_t {
  equal = 0,
  unordered = 3,
  unequal = 4,
  less = 17,
  less_equal = 18,
  greater_equal = 29
};

enum Constant : std::uint8_t { zero, one, sign_bit, infinity };
constexpr std::array<double, 4> constant_values{0, 1, -0.0, INFINITY};

/// Works on the bytes from `first` to `last` of each array. With each register's worth it asks for some cache
/// lines from `upcoming` on, and moves that by `upcoming_step` bytes.
using Kernel = void (*)(const Array* arrays, const double* scalars, std::ptrdiff_t first, std::ptrdiff_t last,
                        const void* upcoming, std::ptrdiff_t upcoming_step);

/// The code's pages become read-only, so nothing else may lie in them.
std::size_t whole_pages(std::size_t bytes) {
  constexpr std::size_t page = 4096;
  return (bytes / page + 1) * page;
}

/// Writes that loop. The accumulator is a register, as are the first temporaries; the others stay in the
/// machine's own arrays. It uses only registers that the System V convention lets it change.
class Translator : public Xbyak::CodeGenerator {
public:
  Translator(std::size_t instructions, std::size_t shared_arrays, int lanes)
      : CodeGenerator(whole_pages(most_bytes_an_instruction * instructions +
                                  most_bytes_an_array * (shared_arrays + spare_arrays)),
                      Xbyak::DontSetProtectRWE),
        shared_arrays_(shared_arrays), lanes_(lanes) {}

  /// Returns false for an instruction that it does not know. Throws Xbyak::Error.
  bool translate(std::span<const Instruction> instructions, int lines_fetched) {
    Xbyak::Label loop;
    L(loop);
    int fetched = 0;
    for (std::size_t k = 0; k < instructions.size(); ++k) {
      for (; fetched * instructions.size() < lines_fetched * (k + 1); ++fetched)
        prefetcht1(ptr[upcoming_ + std::size_t{line_bytes} * fetched]);
      const Instruction& in = instructions[k];
      if (in.code != Code::general)
        arithmetic(in);
      else if (!general(in))
        return false;
      if (in.stores) store(in.result);
    }
    add(upcoming_, upcoming_step_);
    add(place_, lanes_ * value_bytes);
    cmp(place_, last_);
    jl(loop, T_NEAR);
    vzeroupper();
    ret();
    align(value_bytes);
    L(constants_);
    for (const double value : constant_values)
      dq(std::bit_cast<std::uint64_t>(value));
    setProtectModeRE();
    return true;
  }

private:
  static constexpr std::size_t most_bytes_an_instruction = 192;
  static constexpr std::size_t most_bytes_an_array = 8;
  static constexpr std::size_t spare_arrays = 32;
  static constexpr int working_registers = 5;

  [[nodiscard]] bool is_wide() const { return lanes_ == group_cells; }
  [[nodiscard]] Xbyak::Ymm vector(int index) const {
    return is_wide() ? Xbyak::Zmm(index) : Xbyak::Ymm(index);
  }

  /// The first temporary is never written, so it needs no register.
  [[nodiscard]] std::optional<Xbyak::Ymm> register_of(std::uint32_t array) const {
    const std::size_t index = working_registers + array - shared_arrays_ - 1;
    return array > shared_arrays_ && index < (is_wide() ? 32 : 16)
               ? std::optional(vector(static_cast<int>(index)))
               : std::nullopt;
  }

  Xbyak::Address memory_of(std::uint32_t array) {
    mov(data_, ptr[arrays_ + array * sizeof(Array)]);
    return array < shared_arrays_ ? ptr[data_ + place_] : ptr[data_];
  }

  /// These give a register with the value, which is `spare` unless it has its own.
  Xbyak::Ymm array(std::uint32_t index, const Xbyak::Ymm& spare) {
    if (const std::optional<Xbyak::Ymm> own = register_of(index)) return *own;
    vmovupd(spare, memory_of(index));
    return spare;
  }
  Xbyak::Ymm scalar(std::uint32_t index, const Xbyak::Ymm& spare) {
    vbroadcastsd(spare, ptr[scalars_ + std::size_t{value_bytes} * index]);
    return spare;
  }
  Xbyak::Ymm constant(Constant which, const Xbyak::Ymm& spare) {
    vbroadcastsd(spare, ptr[rip + constants_ + which * value_bytes]);
    return spare;
  }

  void store(std::uint32_t index) {
    if (const std::optional<Xbyak::Ymm> own = register_of(index))
      vmovapd(*own, x_);
    else
      vmovupd(memory_of(index), x_);
  }

  void compare(const Xbyak::Ymm& left, Comparison comparison, const Xbyak::Ymm& right) {
    if (is_wide())
      vcmppd(k1, left, right, comparison);
    else
      vcmppd(truth_, left, right, comparison);
  }

  /// By the last comparison.
  void choose(const Xbyak::Ymm& result, const Xbyak::Ymm& if_true, const Xbyak::Ymm& if_false) {
    if (is_wide())
      vblendmpd(result | k1, if_false, if_true);
    else
      vblendvpd(result, if_false, if_true, truth_);
  }

  /// `result` becomes `value` where that is NaN, and is `otherwise` elsewhere.
  void pass_nan(const Xbyak::Ymm& result, const Xbyak::Ymm& value, const Xbyak::Ymm& otherwise) {
    compare(value, unordered, value);
    choose(result, value, otherwise);
  }

  Xbyak::Ymm magnitude(const Xbyak::Ymm& spare) {
    vandnpd(spare, constant(sign_bit, spare), x_);
    return spare;
  }

  void safe_inverse(const Xbyak::Ymm& least) {
    compare(magnitude(b_), less, least);
    choose(x_, least, x_);
    vdivpd(x_, constant(one, b_), x_);
  }

  void arithmetic(const Instruction& in) {
    const auto a = [&] { return array(in.a, a_); };
    const auto b = [&] { return array(in.b, b_); };
    const auto s = [&] { return scalar(in.s, c_); };
    switch (in.code) {
    case Code::load: return vmovapd(x_, a());
    case Code::load_scalar: return vmovapd(x_, s());
    case Code::load_scaled: return vmulpd(x_, s(), a());
    case Code::load_product: return vmulpd(x_, a(), b());
    case Code::add: return vaddpd(x_, x_, a());
    case Code::add_scalar: return vaddpd(x_, x_, s());
    case Code::add_scaled: return vfmadd231pd(x_, s(), a());
    case Code::add_product: return vfmadd231pd(x_, a(), b());
    case Code::subtract: return vsubpd(x_, x_, a());
    case Code::subtract_product: return vfnmadd231pd(x_, a(), b());
    case Code::subtract_from: return vsubpd(x_, a(), x_);
    case Code::scale: return vmulpd(x_, x_, s());
    case Code::scale_shift: return vfmadd213pd(x_, s(), scalar(in.s2, b_));
    case Code::scale_add: return vfmadd213pd(x_, s(), a());
    case Code::multiply: return vmulpd(x_, x_, a());
    case Code::multiply_add: return vfmadd213pd(x_, a(), b());
    case Code::multiply_from: return vfnmadd213pd(x_, a(), b());
    case Code::divide: return vdivpd(x_, x_, a());
    case Code::safe_inverse: return safe_inverse(s());
    case Code::mask: return mask(a());
    default: return;
    }
  }

  void mask(const Xbyak::Ymm& inside) {
    vsubpd(b_, inside, inside);
    vaddpd(x_, x_, b_);
    compare(inside, unequal, constant(zero, b_));
    choose(x_, x_, b_);
  }

  void truth_of(Comparison comparison, const Xbyak::Ymm& y) {
    compare(x_, comparison, y);
    choose(b_, constant(one, b_), constant(zero, c_));
    pass_nan(b_, y, b_);
    pass_nan(x_, x_, b_);
  }

  bool general(const Instruction& in) {
    const Xbyak::Ymm y = operand_count(in.op) > 1 ? array(in.a, a_) : x_;
    switch (in.op) {
    case Op::frozen: break;
    case Op::abs: vmovapd(x_, magnitude(b_)); break;
    case Op::sqrt: vsqrtpd(x_, x_); break;
    case Op::safe_inverse: safe_inverse(y); break;
    case Op::less: truth_of(less, y); break;
    case Op::less_equal: truth_of(less_equal, y); break;
    case Op::equal: truth_of(equal, y); break;
    case Op::finite_or_zero:
      compare(magnitude(b_), less, constant(infinity, c_));
      choose(x_, x_, constant(zero, c_));
      break;
    case Op::snap_to_zero:
      vsubpd(b_, constant(zero, c_), y);
      compare(x_, greater_equal, b_);
      choose(b_, c_, x_);
      compare(x_, less, c_);
      choose(x_, b_, x_);
      break;
    case Op::min:
    case Op::max:
      in.op == Op::min ? vminpd(b_, x_, y) : vmaxpd(b_, x_, y);
      pass_nan(x_, x_, b_);
      break;
    case Op::select:
      compare(x_, unequal, constant(zero, c_));
      choose(c_, y, array(in.b, b_));
      pass_nan(x_, x_, c_);
      break;
    default: return false;
    }
    return true;
  }

  std::size_t shared_arrays_;
  int lanes_;
  Xbyak::Label constants_;
  const Xbyak::Reg64 arrays_ = rdi;
  const Xbyak::Reg64 scalars_ = rsi;
  const Xbyak::Reg64 place_ = rdx;
  const Xbyak::Reg64 last_ = rcx;
  const Xbyak::Reg64 upcoming_ = r8;
  const Xbyak::Reg64 upcoming_step_ = r9;
  const Xbyak::Reg64 data_ = rax;
  const Xbyak::Ymm x_ = vector(0); ///< The accumulator.
  const Xbyak::Ymm a_ = vector(1);
  const Xbyak::Ymm b_ = vector(2);
  const Xbyak::Ymm c_ = vector(3);
  const Xbyak::Ymm truth_ = vector(4);
};

class LoadedCode : public NativeCode {
public:
  LoadedCode(std::size_t instructions, std::size_t shared_arrays, int lanes)
      : code_(instructions, shared_arrays, lanes), lanes_(lanes),
        lines_fetched_((static_cast<int>(shared_arrays) + other_arrays_fetched) * lanes / group_cells) {}

  bool translate(std::span<const Instruction> instructions) {
    return code_.translate(instructions, lines_fetched_);
  }

  /// Each stretch of the cells fetches one range of the upcoming memory.
  void run(const Work& work) const override {
    const auto kernel = code_.getCode<Kernel>();
    const std::ptrdiff_t fetched_bytes = std::ptrdiff_t{lines_fetched_} * line_bytes;
    const std::ptrdiff_t end = (work.cells + group_cells - 1) / group_cells * group_cells * value_bytes;
    std::ptrdiff_t first = 0;
    for (const Upcoming* range = work.upcoming; range != work.upcoming_end && first < end; ++range) {
      const std::ptrdiff_t registers = (range->end - range->begin) * value_bytes / fetched_bytes + 1;
      const std::ptrdiff_t last = std::min(end, first + registers * lanes_ * value_bytes);
      kernel(work.arrays, work.scalars, std::exchange(first, last), last, range->begin, fetched_bytes);
    }
    if (first < end) kernel(work.arrays, work.scalars, first, end, work.arrays, 0);
  }

private:
  static constexpr int other_arrays_fetched = 6; ///< Those of the fluxes and the line solves.

  Translator code_;
  int lanes_;
  int lines_fetched_; ///< With each register of cells.
};

} // namespace

std::unique_ptr<const NativeCode> NativeCode::compile(const Compiled& compiled, std::size_t shared_arrays,
                                                      int lanes) {
  try {
    auto code = std::make_unique<LoadedCode>(compiled.instructions.size(), shared_arrays, lanes);
    return !compiled.instructions.empty() && code->translate(compiled.instructions) ? std::move(code)
                                                                                    : nullptr;
  } catch (const Xbyak::Error&) {
    return nullptr;
  }
}

} // namespace epifront::strip

#endif
