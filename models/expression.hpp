// Expressions as an immutable graph with shared parts. Constants are folded as it is built.
#pragma once

#include "models/operations.hpp"

#include <compare>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <unordered_map>
#include <vector>

namespace epifront {

struct Symbol {
  enum class Kind : std::uint8_t {
    species,
    parameter,
    time,
    coordinate,  ///< 0 is x, 1 is y.
    field,       ///< Stored data with a value in each cell.
    dated_field, ///< Stored data with a value in each cell at each time. Its index is that of its timetable
                 ///< among the series.
    series,      ///< Stored data with a value at each time.
    mean,   ///< One that the solver has worked out; see solver/cells/means.hpp. It counts as using species.
    array,  ///< A caller's own input with a value in each cell.
    scalar, ///< A caller's own input that is the same in all cells.
    number, ///< Stands for a constant that was taken out; see models/form.hpp.
    switch_value, ///< From 0, for off, to 1; see models/switches.hpp.
  };
  Kind kind = Kind::species;
  std::size_t index = 0;

  auto operator<=>(const Symbol&) const = default; // NOLINT(modernize-use-nullptr): a false alarm.

  static Symbol species(std::size_t index) { return {Kind::species, index}; }
  static Symbol parameter(std::size_t index) { return {Kind::parameter, index}; }
  static Symbol time() { return {Kind::time, 0}; }
  static Symbol coordinate(std::size_t axis) { return {Kind::coordinate, axis}; }
  static Symbol field(std::size_t index) { return {Kind::field, index}; }
  static Symbol dated_field(std::size_t index) { return {Kind::dated_field, index}; }
  static Symbol series(std::size_t index) { return {Kind::series, index}; }
  static Symbol mean(std::size_t index) { return {Kind::mean, index}; }
  static Symbol array(std::size_t index) { return {Kind::array, index}; }
  static Symbol scalar(std::size_t index) { return {Kind::scalar, index}; }
  static Symbol number(std::size_t index) { return {Kind::number, index}; }
  static Symbol switch_value(std::size_t index) { return {Kind::switch_value, index}; }

  /// The first `count` symbols of a kind.
  static std::vector<Symbol> range(Kind kind, std::size_t count);
};

class Expr {
public:
  Expr(double constant = 0);
  Expr(Symbol symbol);
  /// Folds constants and drops neutral terms, so the result's operation may differ from `op`.
  static Expr make(Op op, std::vector<Expr> operands);

  [[nodiscard]] Op op() const { return node_->op; }
  [[nodiscard]] const std::vector<Expr>& operands() const { return node_->operands; }
  [[nodiscard]] double constant() const { return node_->constant; }
  [[nodiscard]] Symbol symbol() const { return node_->symbol; }
  [[nodiscard]] bool is_constant() const { return op() == Op::constant; }
  [[nodiscard]] bool is(double value) const { return is_constant() && constant() == value; }
  /// The longest chain of operations below this one.
  [[nodiscard]] int depth() const { return node_->depth; }
  /// The same for copies of one expression.
  [[nodiscard]] const void* identity() const { return node_.get(); }

  [[nodiscard]] bool uses(Symbol::Kind kind) const {
    return (node_->kinds >> static_cast<int>(kind) & 1) != 0;
  }
  /// As an operation, or as the solver's symbol for one.
  [[nodiscard]] bool takes_means() const { return uses(Symbol::Kind::mean); }
  [[nodiscard]] bool uses_maps() const {
    return uses(Symbol::Kind::field) || uses(Symbol::Kind::dated_field);
  }
  [[nodiscard]] bool varies_in_space() const { return uses(Symbol::Kind::coordinate) || uses_maps(); }
  [[nodiscard]] bool varies_in_time() const {
    return uses(Symbol::Kind::time) || uses(Symbol::Kind::series) || uses(Symbol::Kind::dated_field);
  }

private:
  struct Node {
    Op op = Op::constant;
    double constant = 0;
    Symbol symbol;
    std::vector<Expr> operands;
    int depth = 0;
    unsigned kinds = 0;
  };
  explicit Expr(Node node) : node_(std::make_shared<const Node>(std::move(node))) {}

  std::shared_ptr<const Node> node_;
};

Expr operator-(const Expr& a);
Expr operator+(const Expr& a, const Expr& b);
Expr operator-(const Expr& a, const Expr& b);
Expr operator*(const Expr& a, const Expr& b);
Expr operator/(const Expr& a, const Expr& b);
Expr select(const Expr& condition, const Expr& if_true, const Expr& if_false);
/// 1 where a < b, and otherwise 0.
Expr is_below(const Expr& a, const Expr& b);
Expr magnitude(const Expr& a);
Expr least(const Expr& a, const Expr& b);
Expr greatest(const Expr& a, const Expr& b);
Expr finite_or_zero(const Expr& a);

/// Replaces parts of expressions, from the top down. Parts that were shared stay shared between calls.
class Rewriter {
public:
  /// The rule gives the replacement of a part, or nothing to look inside it.
  using Rule = std::function<std::optional<Expr>(const Expr&)>;
  explicit Rewriter(Rule rule) : rule_(std::move(rule)) {}
  /// Replaces the symbols of one kind by their index in `values`.
  Rewriter(Symbol::Kind kind, std::vector<Expr> values);

  Expr operator()(const Expr& expr);
  std::vector<Expr> operator()(std::span<const Expr> exprs);

private:
  Rule rule_;
  std::unordered_map<const void*, std::pair<Expr, Expr>> done_; ///< Holds the original, to keep its identity.
};

/// Calls `visitor` once for each distinct part, operands first.
void visit(std::span<const Expr> exprs, const std::function<void(const Expr&)>& visitor);

bool has_integral(std::span<const Expr> exprs);

std::set<Symbol> symbols_in(std::span<const Expr> exprs);
/// The same in order, as the inputs of a tape.
std::vector<Symbol> listed_symbols(std::span<const Expr> exprs);

/// Exact derivatives of each expression. Jumps count as flat.
std::vector<Expr> derivatives(std::span<const Expr> exprs, Symbol variable);

/// d(exprs[i])/d(variables[j]) at [i * variables.size() + j].
std::vector<Expr> jacobian(std::span<const Expr> exprs, std::span<const Symbol> variables);

/// The slopes of the expressions as each of these symbols changes at its own rate, inside means too.
std::vector<Expr> tangents(std::span<const Expr> exprs, const std::map<Symbol, Expr>& rates);

/// The slopes of the sum of weights[k] x exprs[k] by each variable, with the weights held. They are found
/// backwards, so all together cost a few times as much as the expressions. An infinite slope counts as 0.
std::vector<Expr> cotangents(std::span<const Expr> exprs, std::span<const Expr> weights,
                             std::span<const Symbol> variables);

/// Whether any jumps as one of these symbols changes.
bool jumps_with(std::span<const Expr> exprs, const std::function<bool(Symbol)>& is_changing);

/// The sum of |u d(expr)/du| over the species u: how far a relative error in each of them can move it.
Expr species_leverage(const Expr& expr);

/// Derivatives with 0 in place of the infinite slope that a root has at 0.
std::vector<Expr> finite_slopes(std::vector<Expr> slopes);

} // namespace epifront
