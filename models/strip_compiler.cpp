#include "models/strip_compiler.hpp"

#include <algorithm>
#include <map>

namespace epifront::strip {
namespace {

using Index = std::uint32_t;
constexpr Index none = UINT32_MAX;

/// A step of the tape. One that is used once is computed in the accumulator, within its user's chain.
struct Term {
  Tape::Step step;
  std::optional<Expr> scalar; ///< Set where it is the same in all cells.
  int uses = 0;
  int chain = 0;      ///< Operations below it that are not stored.
  Index array = none; ///< Set once it is stored.
  Index output = none;
};

class Compiler {
public:
  Compiler(std::span<const Expr> outputs, std::span<const Symbol> array_inputs)
      : first_temporary_(static_cast<Index>(array_inputs.size() + outputs.size())),
        next_array_(first_temporary_) {
    std::vector<Symbol> inputs(array_inputs.begin(), array_inputs.end());
    const std::set<Symbol> arrays(inputs.begin(), inputs.end());
    for (const Symbol symbol : symbols_in(outputs))
      if (!arrays.contains(symbol)) inputs.push_back(symbol);
    const Tape tape(outputs, inputs);
    for (Index i = 0; i < tape.steps().size(); ++i) {
      Term term{tape.steps()[i], {}, 0, 0, i < array_inputs.size() ? i : none, none};
      if (i >= array_inputs.size())
        term.scalar = i < inputs.size() ? inputs[i] : scalar_of(term.step, tape.values()[i]);
      for (int k = 0; k < operand_count(term.step.op); ++k)
        ++terms_[term.step.operands[k]].uses;
      terms_.push_back(term);
    }
    const auto first_output = static_cast<Index>(array_inputs.size());
    for (Index k = 0; k < outputs.size(); ++k)
      terms_[tape.output_steps()[k]].output = first_output + k;
    store_shared_terms();
    for (Index k = 0; k < outputs.size(); ++k) {
      if (terms_[tape.output_steps()[k]].array == first_output + k) continue;
      accumulate(tape.output_steps()[k]);
      store(first_output + k);
    }
    reuse_temporaries();
    merge_equal_scalars();
  }

  Compiled take() { return std::move(compiled_); }

private:
  [[nodiscard]] std::optional<Expr> scalar_of(const Tape::Step& step, double constant) const {
    if (step.op == Op::constant) return Expr(constant);
    std::vector<Expr> operands;
    for (int k = 0; k < operand_count(step.op); ++k) {
      const std::optional<Expr>& operand = terms_[step.operands[k]].scalar;
      if (!operand) return std::nullopt;
      operands.push_back(*operand);
    }
    return Expr::make(step.op, operands);
  }

  void store_shared_terms() {
    constexpr int longest_chain = 100; // Bounds the recursion below.
    for (Index i = 0; i < terms_.size(); ++i) {
      Term& term = terms_[i];
      if (is_ready(i)) continue;
      for (int k = 0; k < operand_count(term.step.op); ++k)
        if (!is_ready(term.step.operands[k]))
          term.chain = std::max(term.chain, terms_[term.step.operands[k]].chain + 1);
      if (term.uses > 1 || term.output != none || term.chain > longest_chain) array(i);
    }
  }

  [[nodiscard]] bool is_scalar(Index term) const { return terms_[term].scalar.has_value(); }
  [[nodiscard]] bool is_ready(Index term) const { return is_scalar(term) || terms_[term].array != none; }
  [[nodiscard]] Expr scalar_value(Index term) const { return terms_[term].scalar.value_or(0); }

  Index scalar(const Expr& value) {
    compiled_.scalars.push_back(value);
    return static_cast<Index>(compiled_.scalars.size() - 1);
  }

  void emit(Instruction instruction) {
    compiled_.instructions.push_back(instruction);
    held_ = none;
  }

  void store(Index array) {
    if (compiled_.instructions.empty() || compiled_.instructions.back().stores)
      compiled_.instructions.emplace_back();
    compiled_.instructions.back().stores = true;
    compiled_.instructions.back().result = array;
  }

  /// The array that holds a term, computed now if need be.
  Index array(Index term) {
    if (terms_[term].array == none) {
      accumulate(term);
      terms_[term].array = terms_[term].output != none ? terms_[term].output : next_array_++;
      store(terms_[term].array);
    }
    return terms_[term].array;
  }

  /// Leaves a term in the accumulator.
  void accumulate(Index term) {
    if (held_ == term) return;
    const auto [op, operands] = terms_[term].step;
    const auto [a, b, c] = operands;
    if (is_scalar(term)) {
      emit({.code = Code::load_scalar, .s = scalar(scalar_value(term))});
    } else if (is_ready(term)) {
      emit({.code = Code::load, .a = terms_[term].array});
    } else if (op == Op::add || op == Op::subtract) {
      sum(a, b, op == Op::add ? 1 : -1);
    } else if (op == Op::multiply) {
      product(a, b);
    } else if (op == Op::negate) {
      scaled(a, -1);
    } else if (op == Op::divide && is_scalar(b)) {
      scaled(a, 1 / scalar_value(b));
    } else if (op == Op::select && is_scalar(c) && scalar_value(c).is(0) && terms_[a].step.op == Op::symbol) {
      const Index condition = array(a);
      accumulate(b);
      emit({.code = Code::mask, .a = condition});
    } else if (op == Op::safe_inverse && is_scalar(b)) {
      accumulate(a);
      emit({.code = Code::safe_inverse, .s = scalar(scalar_value(b))});
    } else {
      const Index second = operand_count(op) > 1 ? array(b) : none;
      const Index third = operand_count(op) > 2 ? array(c) : none;
      accumulate(a);
      emit({.code = op == Op::divide ? Code::divide : Code::general, .op = op, .a = second, .b = third});
    }
    held_ = term;
  }

  void scaled(Index term, const Expr& factor) {
    if (is_ready(term) && held_ != term)
      return emit({.code = Code::load_scaled, .a = array(term), .s = scalar(factor)});
    accumulate(term);
    emit({.code = Code::scale, .s = scalar(factor)});
  }

  /// Puts first the operand that is better computed in the accumulator.
  void order(Index& a, Index& b) const {
    if (is_scalar(a) || (is_ready(a) && !is_scalar(b) && (!is_ready(b) || held_ == b))) std::swap(a, b);
  }

  void product(Index a, Index b) {
    order(a, b);
    if (is_scalar(b)) return scaled(a, scalar_value(b));
    const Index second = array(b);
    if (is_ready(a) && held_ != a) return emit({.code = Code::load_product, .a = array(a), .b = second});
    accumulate(a);
    emit({.code = Code::multiply, .a = second});
  }

  [[nodiscard]] bool is_open_product(Index term) const {
    return !is_ready(term) && terms_[term].step.op == Op::multiply;
  }

  /// Whether one instruction can add the term to the accumulator.
  [[nodiscard]] bool is_addend(Index term) const {
    const auto& operands = terms_[term].step.operands;
    return is_ready(term) || (is_open_product(term) && is_ready(operands[0]) && is_ready(operands[1]));
  }

  /// The instruction A += sign term, after storing whatever it needs.
  Instruction addition(Index term, int sign) {
    if (is_scalar(term)) return {.code = Code::add_scalar, .s = scalar(sign * scalar_value(term))};
    if (!is_open_product(term)) return {.code = sign > 0 ? Code::add : Code::subtract, .a = array(term)};
    auto [a, b, unused] = terms_[term].step.operands;
    order(a, b);
    if (is_scalar(b)) return {.code = Code::add_scaled, .a = array(a), .s = scalar(sign * scalar_value(b))};
    return {.code = sign > 0 ? Code::add_product : Code::subtract_product, .a = array(a), .b = array(b)};
  }

  /// A = a + sign b.
  void sum(Index a, Index b, int sign) {
    const bool b_leads = is_addend(a) && (!is_addend(b) || is_scalar(a) || held_ == b) && !is_scalar(b);
    const Index lead = b_leads ? b : a;
    const Index other = b_leads ? a : b;
    const int lead_sign = b_leads ? sign : 1;
    const int other_sign = b_leads ? 1 : sign;
    const Instruction add_other = addition(other, other_sign);
    if (is_open_product(lead) && fused_product(lead, lead_sign, add_other)) return;
    accumulate(lead);
    if (lead_sign < 0 && add_other.code == Code::add)
      return emit({.code = Code::subtract_from, .a = add_other.a});
    if (lead_sign < 0 && add_other.code == Code::add_scalar)
      return emit({.code = Code::scale_shift, .s = scalar(-1), .s2 = add_other.s});
    if (lead_sign < 0) emit({.code = Code::scale, .s = scalar(-1)});
    emit(add_other);
  }

  /// A = sign (a b) + other, where the last product and the sum fit one instruction.
  bool fused_product(Index term, int sign, const Instruction& add_other) {
    auto [a, b, unused] = terms_[term].step.operands;
    order(a, b);
    Instruction fused;
    if (is_scalar(b) && add_other.code == Code::add_scalar)
      fused = {.code = Code::scale_shift, .s = scalar(sign * scalar_value(b)), .s2 = add_other.s};
    else if (is_scalar(b) && add_other.code == Code::add)
      fused = {.code = Code::scale_add, .a = add_other.a, .s = scalar(sign * scalar_value(b))};
    else if (add_other.code == Code::add)
      fused = {.code = sign > 0 ? Code::multiply_add : Code::multiply_from, .a = array(b), .b = add_other.a};
    else
      return false;
    accumulate(a);
    emit(fused);
    return true;
  }

  /// Gives a temporary's place to another once it has been read for the last time, so that a strip fits L1.
  /// The first temporary is never written; it stands for the operands that an instruction ignores.
  void reuse_temporaries() {
    std::map<Index, const Instruction*> last_read;
    for (const Instruction& in : compiled_.instructions)
      last_read[in.a] = last_read[in.b] = &in;
    std::map<Index, Index> places{{none, first_temporary_}};
    std::vector<Index> vacant;
    Index count = first_temporary_ + 1;
    for (Instruction& in : compiled_.instructions) {
      for (const Index read : std::set{in.a, in.b})
        if (read >= first_temporary_ && read != none && last_read[read] == &in)
          vacant.push_back(places.at(read));
      for (Index* read : {&in.a, &in.b})
        if (*read >= first_temporary_) *read = places.at(*read);
      if (!in.stores || in.result < first_temporary_) continue;
      if (!last_read.contains(in.result)) {
        in.stores = false;
        continue;
      }
      if (vacant.empty()) vacant.push_back(count++);
      in.result = places[in.result] = vacant.back();
      vacant.pop_back();
    }
    compiled_.array_count = count;
  }

  /// Machine code can then keep a scalar in a register for all its uses.
  void merge_equal_scalars() {
    const Tape tape(compiled_.scalars, listed_symbols(compiled_.scalars));
    std::map<std::uint32_t, Index> first_of_step;
    for (Instruction& in : compiled_.instructions)
      for (Index* scalar : {&in.s, &in.s2})
        *scalar = first_of_step.try_emplace(tape.output_steps()[*scalar], *scalar).first->second;
  }

  std::vector<Term> terms_;
  Compiled compiled_{{}, {Expr(0)}, 0};
  Index first_temporary_;
  Index next_array_;
  Index held_ = none; ///< The term that the accumulator holds.
};

} // namespace

Compiled compile(std::span<const Expr> outputs, std::span<const Symbol> array_inputs) {
  return Compiler(outputs, array_inputs).take();
}

} // namespace epifront::strip
