#include "models/printer.hpp"

#include "models/parser.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// How tightly an operation binds, from the loosest.
enum class Binding : std::uint8_t { comparison, sum, product, power, operand };

struct Infix {
  const char* sign;
  Binding binding;
};

const std::map<Op, Infix> infixes{
    {Op::less, {" < ", Binding::comparison}},   {Op::less_equal, {" <= ", Binding::comparison}},
    {Op::equal, {" == ", Binding::comparison}}, {Op::add, {" + ", Binding::sum}},
    {Op::subtract, {" - ", Binding::sum}},      {Op::multiply, {"*", Binding::product}},
    {Op::divide, {"/", Binding::product}},      {Op::power, {"^", Binding::power}}};

const std::map<Op, const char*> function_names{
    {Op::abs, "abs"},     {Op::sqrt, "sqrt"}, {Op::exp, "exp"},        {Op::log, "log"},
    {Op::sin, "sin"},     {Op::cos, "cos"},   {Op::tan, "tan"},        {Op::tanh, "tanh"},
    {Op::floor, "floor"}, {Op::mod, "mod"},   {Op::min, "min"},        {Op::max, "max"},
    {Op::select, "if"},   {Op::mean, "mean"}, {Op::grid_mean, "mean"}, {Op::noise, "noise"}};

class Printer {
public:
  explicit Printer(const Model& model) {
    for (const auto& [name, meaning] : model.names) {
      if (meaning.op() == Op::symbol)
        symbol_names_.emplace(meaning.symbol(), name);
      else if (!meaning.is_constant() && name != cell_number_name)
        definitions_.emplace(meaning.identity(), name);
    }
    // A definition that only renames one of these must not hide it.
    for (std::size_t s = 0; s < model.species.size(); ++s)
      symbol_names_[Symbol::species(s)] = model.species[s].name;
    for (std::size_t p = 0; p < model.parameters.size(); ++p)
      symbol_names_[Symbol::parameter(p)] = model.parameters[p].name;
  }

  /// In brackets unless it binds as tightly as `needed`.
  std::string written_out(const Expr& expr, Binding needed) {
    if (--parts_left_ < 0) return "...";
    const auto [text, binding] = text_and_binding(expr);
    return binding < needed ? "(" + text + ")" : text;
  }

private:
  std::string part(const Expr& expr, Binding needed) {
    const auto definition = definitions_.find(expr.identity());
    return definition != definitions_.end() ? definition->second : written_out(expr, needed);
  }

  std::pair<std::string, Binding> text_and_binding(const Expr& expr) {
    const std::vector<Expr>& operands = expr.operands();
    if (expr.is_constant())
      return {fmt::format("{:g}", expr.constant()), expr.constant() < 0 ? Binding::sum : Binding::operand};
    if (expr.op() == Op::symbol) return {symbol_names_[expr.symbol()], Binding::operand};
    if (expr.op() == Op::negate) return {"-" + part(operands[0], Binding::product), Binding::sum};
    if (const auto infix = infixes.find(expr.op()); infix != infixes.end())
      return {infix_text(expr, infix->second), infix->second.binding};
    std::vector<std::string> arguments;
    arguments.reserve(operands.size());
    for (const Expr& operand : operands)
      arguments.push_back(part(operand, Binding::comparison));
    return {fmt::format("{}({})", function_names.at(expr.op()), joined(arguments)), Binding::operand};
  }

  std::string infix_text(const Expr& expr, const Infix& infix) {
    const Expr& a = expr.operands()[0];
    const Expr& b = expr.operands()[1];
    const auto tighter = static_cast<Binding>(static_cast<int>(infix.binding) + 1);
    // The parser turns I > 0.01 round.
    if (infix.binding == Binding::comparison && expr.op() != Op::equal && !a.uses(Symbol::Kind::species))
      return fmt::format("{} {} {}", part(b, tighter), expr.op() == Op::less ? ">" : ">=", part(a, tighter));
    const bool groups_leftward = infix.binding == Binding::sum || infix.binding == Binding::product;
    const std::string left = part(a, groups_leftward ? infix.binding : tighter);
    return left + infix.sign + part(b, expr.op() == Op::multiply ? infix.binding : tighter);
  }

  std::map<Symbol, std::string> symbol_names_;
  std::map<const void*, std::string> definitions_;
  int parts_left_ = 40; ///< As many as a message can bear.
};

} // namespace

std::string expression_text(const Expr& expr, const Model& model) {
  return Printer(model).written_out(expr, Binding::comparison);
}

} // namespace epifront
