#include "models/native_code.hpp"

#ifndef EPIFRONT_HAS_XBYAK

std::unique_ptr<const epifront::strip::NativeCode>
epifront::strip::NativeCode::compile(const Compiled& /*compiled*/, std::size_t /*shared_arrays*/,
                                     int /*lanes*/) {
  return nullptr;
}

#else

#include "models/register_plan.hpp"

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

/// Works on the bytes from `first` to `last` of each array. One that fetches asks for some cache lines from
/// `upcoming` on with each register's worth, and moves that on past them.
using Kernel = void (*)(const Array* arrays, const double* scalars, std::ptrdiff_t first, std::ptrdiff_t last,
                        const void* upcoming);

/// The last registers are for the steps within an instruction.
constexpr int working_registers = 3;

int planned_registers(int lanes) {
  return (lanes == group_cells ? 32 : 16) - working_registers;
}

/// The code's pages become read-only, so nothing else may lie in them.
std::size_t whole_pages(std::size_t bytes) {
  constexpr std::size_t page = 4096;
  return (bytes / page + 1) * page;
}

/// Writes that loop. It uses only registers that the System V convention lets it change.
class Translator : public Xbyak::CodeGenerator {
public:
  Translator(const RegisterPlan& plan, int lanes, int lines_fetched)
      : CodeGenerator(whole_pages(most_bytes_an_instruction * (plan.instructions.size() + 1) +
                                  most_bytes_a_fetch * lines_fetched),
                      Xbyak::DontSetProtectRWE),
        lanes_(lanes), lines_fetched_(lines_fetched) {}

  /// Returns false for an instruction that it does not know. Throws Xbyak::Error.
  bool translate(const RegisterPlan& plan) {
    const std::vector<PlacedInstruction>& instructions = plan.instructions;
    mov(callers_stack_, rsp);
    sub(rsp, plan.spare_count * line_bytes);
    and_(rsp, -line_bytes);
    Xbyak::Label loop;
    L(loop);
    int fetched = 0;
    for (std::size_t k = 0; k < instructions.size(); ++k) {
      for (; fetched * instructions.size() < lines_fetched_ * (k + 1); ++fetched)
        prefetcht1(ptr[upcoming_ + std::size_t{line_bytes} * fetched]);
      const PlacedInstruction& in = instructions[k];
      for (const Move& each : in.before)
        move(each);
      x_ = held(in.result);
      if (in.code != Code::general)
        arithmetic(in);
      else if (!general(in))
        return false;
      if (in.output) move({.to = {Place::Kind::array, *in.output}, .from = in.result});
    }
    add(upcoming_, lines_fetched_ * line_bytes);
    add(place_, lanes_ * value_bytes);
    cmp(place_, last_);
    jl(loop, T_NEAR);
    mov(rsp, callers_stack_);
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
  using Operand = PlacedInstruction::Operand;
  static constexpr std::size_t most_bytes_an_instruction = 320;
  static constexpr std::size_t most_bytes_a_fetch = 8;

  [[nodiscard]] bool is_wide() const { return lanes_ == group_cells; }
  [[nodiscard]] Xbyak::Ymm vector(int index) const {
    return is_wide() ? Xbyak::Zmm(index) : Xbyak::Ymm(index);
  }
  [[nodiscard]] Xbyak::Ymm held(Place place) const { return vector(static_cast<int>(place.index)); }

  Xbyak::Address memory_of(Place place) {
    if (place.kind == Place::Kind::spare) return ptr[rsp + std::size_t{line_bytes} * place.index];
    mov(data_, ptr[arrays_ + place.index * sizeof(Array)]);
    return ptr[data_ + place_];
  }

  void move(const Move& move) {
    const auto [to, from] = move;
    if (to.kind != Place::Kind::held)
      vmovupd(memory_of(to), held(from));
    else if (from.kind == Place::Kind::held)
      vmovapd(held(to), held(from));
    else if (from.kind == Place::Kind::scalar)
      vbroadcastsd(held(to), ptr[scalars_ + std::size_t{value_bytes} * from.index]);
    else
      vmovupd(held(to), memory_of(from));
  }

  /// Calls `write` with an instruction's last operand, which may be in memory.
  template <class Write>
  void with(Place place, const Write& write) {
    if (place.kind == Place::Kind::held) return write(held(place));
    if (place.kind != Place::Kind::scalar) return write(memory_of(place));
    const Xbyak::RegExp address = scalars_ + std::size_t{value_bytes} * place.index;
    if (is_wide()) return write(ptr_b[address]);
    vbroadcastsd(c_, ptr[address]);
    write(c_);
  }

  Xbyak::Ymm constant(Constant which, const Xbyak::Ymm& spare) {
    vbroadcastsd(spare, ptr[rip + constants_ + which * value_bytes]);
    return spare;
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

  void arithmetic(const PlacedInstruction& in) {
    const auto [x, a, b, s, s2] = in.operands;
    const auto write = [&](auto instruct, Place second, Place last) {
      with(last, [&](const Xbyak::Operand& operand) { (this->*instruct)(x_, held(second), operand); });
    };
    switch (in.code) {
    case Code::load_scaled: return write(&Translator::vmulpd, a, s);
    case Code::load_product: return write(&Translator::vmulpd, a, b);
    case Code::add: return write(&Translator::vaddpd, x, a);
    case Code::add_scalar: return write(&Translator::vaddpd, x, s);
    case Code::add_scaled: return write(&Translator::vfmadd231pd, s, a);
    case Code::add_product: return write(&Translator::vfmadd231pd, a, b);
    case Code::subtract: return write(&Translator::vsubpd, x, a);
    case Code::subtract_product: return write(&Translator::vfnmadd231pd, a, b);
    case Code::subtract_from: return write(&Translator::vsubpd, a, x);
    case Code::scale: return write(&Translator::vmulpd, x, s);
    case Code::scale_shift: return write(&Translator::vfmadd213pd, s, s2);
    case Code::scale_add: return write(&Translator::vfmadd132pd, a, s);
    case Code::multiply: return write(&Translator::vmulpd, x, a);
    case Code::multiply_add: return write(&Translator::vfmadd213pd, a, b);
    case Code::multiply_from: return write(&Translator::vfnmadd213pd, a, b);
    case Code::divide: return write(&Translator::vdivpd, x, a);
    case Code::safe_inverse: return safe_inverse(held(s));
    case Code::mask: return mask(held(a));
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

  bool general(const PlacedInstruction& in) {
    const Xbyak::Ymm y = operand_count(in.op) > 1 ? held(in.operands[Operand::a]) : x_;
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
      choose(c_, y, held(in.operands[Operand::b]));
      pass_nan(x_, x_, c_);
      break;
    default: return false;
    }
    return true;
  }

  int lanes_;
  int lines_fetched_;
  Xbyak::Label constants_;
  const Xbyak::Reg64 arrays_ = rdi;
  const Xbyak::Reg64 scalars_ = rsi;
  const Xbyak::Reg64 place_ = rdx;
  const Xbyak::Reg64 last_ = rcx;
  const Xbyak::Reg64 upcoming_ = r8;
  const Xbyak::Reg64 callers_stack_ = r9;
  const Xbyak::Reg64 data_ = rax;
  Xbyak::Ymm x_; ///< That of the result being written.
  const Xbyak::Ymm b_ = vector(planned_registers(lanes_));
  const Xbyak::Ymm c_ = vector(planned_registers(lanes_) + 1);
  const Xbyak::Ymm truth_ = vector(planned_registers(lanes_) + 2);
};

class LoadedCode : public NativeCode {
public:
  LoadedCode(const RegisterPlan& plan, std::size_t shared_arrays, int lanes)
      : lanes_(lanes),
        lines_fetched_((static_cast<int>(shared_arrays) + other_arrays_fetched) * lanes / group_cells),
        fetching_(plan, lanes, lines_fetched_), plain_(plan, lanes, 0) {}

  bool translate(const RegisterPlan& plan) { return fetching_.translate(plan) && plain_.translate(plan); }

  /// Each stretch of the cells fetches one range of the upcoming memory.
  void run(const Work& work) const override {
    const std::ptrdiff_t fetched_bytes = std::ptrdiff_t{lines_fetched_} * line_bytes;
    const std::ptrdiff_t end = (work.cells + group_cells - 1) / group_cells * group_cells * value_bytes;
    std::ptrdiff_t first = 0;
    const auto run_to = [&](std::ptrdiff_t last, const Translator& code, const void* upcoming) {
      if (first < last)
        code.getCode<Kernel>()(work.arrays, work.scalars, std::exchange(first, last), last, upcoming);
    };
    for (const Upcoming* range = work.upcoming; range != work.upcoming_end; ++range) {
      const std::ptrdiff_t registers = (range->end - range->begin) * value_bytes / fetched_bytes + 1;
      run_to(std::min(end, first + registers * lanes_ * value_bytes), fetching_, range->begin);
    }
    run_to(end, plain_, nullptr);
  }

private:
  static constexpr int other_arrays_fetched = 6; ///< Those of the fluxes and the line solves.

  int lanes_;
  int lines_fetched_; ///< With each register of cells.
  Translator fetching_;
  Translator plain_;
};

} // namespace

std::unique_ptr<const NativeCode> NativeCode::compile(const Compiled& compiled, std::size_t shared_arrays,
                                                      int lanes) {
  constexpr std::size_t most_stack_bytes = std::size_t{256} << 10;
  const RegisterPlan plan = plan_registers(compiled, shared_arrays, planned_registers(lanes));
  if (plan.instructions.empty() || std::size_t{line_bytes} * plan.spare_count > most_stack_bytes)
    return nullptr;
  try {
    auto code = std::make_unique<LoadedCode>(plan, shared_arrays, lanes);
    return code->translate(plan) ? std::move(code) : nullptr;
  } catch (const Xbyak::Error&) {
    return nullptr;
  }
}

} // namespace epifront::strip

#endif
