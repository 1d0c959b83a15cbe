#include "models/register_plan.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

namespace epifront::strip {
namespace {

using enum PlacedInstruction::Operand;
using Operand = PlacedInstruction::Operand;

struct Shape {
  std::vector<Operand> reads;
  /// The one that may stay in memory.
  std::optional<Operand> loose = std::nullopt;
  /// Whether the result must replace x, as in a fused multiply and add.
  bool is_in_place = false;
};

Shape shape_of(const Instruction& in) {
  switch (in.code) {
  case Code::load:
  case Code::load_scalar:
  case Code::store: return {.reads = {x}, .is_in_place = true};
  case Code::load_scaled: return {.reads = {a, s}, .loose = s};
  case Code::load_product: return {.reads = {a, b}, .loose = b};
  case Code::add:
  case Code::subtract:
  case Code::multiply:
  case Code::divide: return {.reads = {x, a}, .loose = a};
  case Code::add_scalar:
  case Code::scale: return {.reads = {x, s}, .loose = s};
  case Code::subtract_from: return {.reads = {x, a}, .loose = x};
  case Code::add_scaled: return {.reads = {x, a, s}, .loose = a, .is_in_place = true};
  case Code::scale_add: return {.reads = {x, a, s}, .loose = s, .is_in_place = true};
  case Code::add_product:
  case Code::subtract_product:
  case Code::multiply_add:
  case Code::multiply_from: return {.reads = {x, a, b}, .loose = b, .is_in_place = true};
  case Code::scale_shift: return {.reads = {x, s, s2}, .loose = s2, .is_in_place = true};
  case Code::safe_inverse: return {.reads = {x, s}, .is_in_place = true};
  case Code::mask: return {.reads = {x, a}, .is_in_place = true};
  case Code::general: break;
  }
  std::vector reads{x, a, b};
  reads.resize(operand_count(in.op));
  return {.reads = reads, .is_in_place = true};
}

/// A number that is set once.
struct Value {
  Place memory = {}; ///< None for a result that has not been stored.
  Place held = {};
  std::deque<std::size_t> readers = {}; ///< The steps that have yet to read it, in order.
};

/// An instruction on values, where the machine's instructions name places that are used again and again.
struct Step {
  const Instruction* instruction = nullptr;
  Shape shape;
  std::array<Value*, Operand::operand_total> operands{};
  Value* result = nullptr;
  std::optional<std::uint32_t> output = std::nullopt;
};

class Planner {
public:
  Planner(const Compiled& compiled, std::size_t shared_arrays, std::uint32_t registers)
      : holders_(registers) {
    name_values(compiled, shared_arrays);
    for (std::size_t k = 0; k < steps_.size(); ++k)
      for (const Operand operand : steps_[k].shape.reads)
        steps_[k].operands[operand]->readers.push_back(k);
  }

  RegisterPlan plan() {
    for (const Step& step : steps_)
      place(step);
    return std::move(plan_);
  }

private:
  void name_values(const Compiled& compiled, std::size_t shared_arrays) {
    std::map<std::uint32_t, Value*> arrays;
    std::map<std::uint32_t, Value*> scalars;
    const auto named = [&](std::map<std::uint32_t, Value*>& known, Place memory) {
      Value*& value = known[memory.index];
      return value != nullptr ? value : value = &values_.emplace_back(Value{.memory = memory});
    };
    const auto array = [&](std::uint32_t index) { return named(arrays, {Place::Kind::array, index}); };
    const auto scalar = [&](std::uint32_t index) { return named(scalars, {Place::Kind::scalar, index}); };
    Value* accumulator = nullptr;
    for (const Instruction& in : compiled.instructions) {
      if (in.code == Code::load) accumulator = array(in.a);
      if (in.code == Code::load_scalar) accumulator = scalar(in.s);
      const bool is_output = in.stores && in.result < shared_arrays;
      const bool only_moves = in.code == Code::load || in.code == Code::load_scalar || in.code == Code::store;
      if (is_output || !only_moves) {
        Step step{.instruction = &in,
                  .shape = shape_of(in),
                  .operands = {accumulator, array(in.a), array(in.b), scalar(in.s), scalar(in.s2)},
                  .result = &values_.emplace_back()};
        if (is_output) step.output = in.result;
        accumulator = steps_.emplace_back(step).result;
      }
      if (in.stores) arrays[in.result] = accumulator;
    }
  }

  void place(const Step& step) {
    PlacedInstruction& placed = plan_.instructions.emplace_back();
    placed.code = step.instruction->code;
    placed.op = step.instruction->op;
    placed.output = step.output;
    const auto is_read_once_more = [&](Operand operand) {
      return step.operands[operand]->readers.size() == 1;
    };
    const bool replaces_x = std::ranges::count(step.shape.reads, x) > 0 && is_read_once_more(x) &&
                            step.operands[x]->held != Place();
    for (const Operand operand : step.shape.reads) {
      Value& value = *step.operands[operand];
      const bool is_copied = operand == x && step.shape.is_in_place;
      const bool may_stay = is_read_once_more(operand) && (operand == step.shape.loose || is_copied);
      if (value.held == Place() && !may_stay) {
        hold(value, vacated());
        placed.before.push_back({.to = value.held, .from = value.memory});
      }
    }
    placed.result = replaces_x ? step.operands[x]->held : vacated();
    for (const Operand operand : step.shape.reads) {
      const Value& value = *step.operands[operand];
      placed.operands[operand] = value.held != Place() ? value.held : value.memory;
    }
    if (step.shape.is_in_place && !replaces_x)
      placed.before.push_back(
          {.to = placed.result, .from = std::exchange(placed.operands[x], placed.result)});
    for (const Operand operand : step.shape.reads)
      step.operands[operand]->readers.pop_front();
    if (step.output) step.result->memory = {Place::Kind::array, *step.output};
    hold(*step.result, placed.result);
  }

  void hold(Value& value, Place place) {
    value.held = place;
    holders_[place.index] = &value;
  }

  /// A register for the present step. Its own operands are needed soonest, so they keep theirs.
  Place vacated() {
    const auto is_idle = [](const Value* value) { return value == nullptr || value->readers.empty(); };
    const auto latest = std::ranges::max_element(
        holders_, {}, [&](const Value* value) { return is_idle(value) ? SIZE_MAX : value->readers.front(); });
    const Place place{Place::Kind::held, static_cast<std::uint32_t>(latest - holders_.begin())};
    if (Value* value = *latest; !is_idle(value)) {
      if (value->memory == Place()) {
        value->memory = {Place::Kind::spare, plan_.spare_count++};
        plan_.instructions.back().before.push_back({.to = value->memory, .from = place});
      }
      value->held = {};
    }
    return place;
  }

  std::deque<Value> values_;
  std::vector<Step> steps_;
  std::vector<Value*> holders_; ///< By register.
  RegisterPlan plan_;
};

} // namespace

RegisterPlan plan_registers(const Compiled& compiled, std::size_t shared_arrays, std::uint32_t registers) {
  return Planner(compiled, shared_arrays, registers).plan();
}

} // namespace epifront::strip
