#include "models/parser.hpp"

#include "models/tokens.hpp"
#include "text/dates.hpp"
#include "text/limits.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <map>
#include <numbers>

namespace epifront {
namespace {

const std::map<std::string, Op> functions{
    {"abs", Op::abs},     {"cos", Op::cos},   {"exp", Op::exp},
    {"floor", Op::floor}, {"if", Op::select}, {"log", Op::log},
    {"max", Op::max},     {"min", Op::min},   {"mod", Op::mod},
    {"sin", Op::sin},     {"sqrt", Op::sqrt}, {"tan", Op::tan},
    {"tanh", Op::tanh},   {"mean", Op::mean}, {"integral", Op::grid_mean},
    {"noise", Op::noise}};

Expr logical_not(const Expr& a) {
  return Expr::make(Op::equal, {a, 0});
}

/// Recursive descent. Each function reads one level of precedence, from the loosest to the tightest.
class Parser {
public:
  Parser(const Value& scalar, const NameLookup& lookup)
      : scalar_(scalar), lookup_(lookup), tokens_(tokenize(scalar)) {}

  Expr parse() {
    Expr expr = disjunction();
    if (next().kind != Token::Kind::end) throw unexpected();
    return expr;
  }

private:
  [[nodiscard]] const Token& next() const { return tokens_[position_]; }

  bool accept(std::string_view text) {
    if (next().text != text) return false;
    ++position_;
    return true;
  }

  [[nodiscard]] InputError error_at(const Token& token, const std::string& cause) const {
    return {scalar_.locate(token.offset), cause};
  }

  /// For a token that follows a whole operand and is no operator.
  [[nodiscard]] InputError unexpected() const {
    const Token& token = next();
    const Token& previous = tokens_[position_ - 1];
    if (token.text == ")") return error_at(token, "this bracket closes nothing");
    if (token.text == "," && previous.kind == Token::Kind::number)
      return error_at(token, "write a decimal comma as a point, and no separator between thousands");
    if (token.text == ",") return error_at(token, "a comma can only separate the arguments of a function");
    if (previous.kind == Token::Kind::number && token.kind == Token::Kind::number)
      return error_at(token, "an operator is missing here; write numbers without spaces between thousands");
    if (previous.kind == Token::Kind::number && token.text == "x10")
      return error_at(token, "a letter x is no times sign; write a power of ten as in 2.5e-3");
    return error_at(token, fmt::format("an operator is missing between '{0}' and '{1}'; a product is written "
                                       "{0}*{1}, and a unit is not part of a value",
                                       previous.text, token.text));
  }

  [[nodiscard]] Expr checked(Expr expr) const {
    if (expr.depth() > limits::expression_depth)
      throw error_at(next(), fmt::format("the expression, with its definitions, is over the limit of {} "
                                         "operations in a chain",
                                         limits::expression_depth));
    return expr;
  }

  Expr nested(Expr (Parser::*level)()) {
    if (++nesting_ > limits::brackets)
      throw error_at(
          next(), fmt::format("the expression is over the limit of {} levels of nesting", limits::brackets));
    Expr expr = (this->*level)();
    --nesting_;
    return checked(expr);
  }

  Expr disjunction() {
    Expr expr = conjunction();
    while (accept("or"))
      expr = checked(select(expr, 1, select(conjunction(), 1, 0)));
    return expr;
  }

  Expr conjunction() {
    Expr expr = negation();
    while (accept("and"))
      expr = checked(select(expr, select(negation(), 1, 0), 0));
    return expr;
  }

  Expr negation() { return accept("not") ? logical_not(nested(&Parser::negation)) : comparison(); }

  /// `a < x < b` means what it does in mathematics.
  Expr comparison() {
    Expr left = sum();
    std::optional<Expr> all;
    while (true) {
      const std::string sign = next().text;
      if (!(accept("<") || accept("<=") || accept(">") || accept(">=") || accept("==") || accept("!=")))
        return all.value_or(left);
      const Expr right = sum();
      const Op op = sign == "==" || sign == "!=" ? Op::equal : sign.size() == 1 ? Op::less : Op::less_equal;
      Expr holds = sign[0] == '>' ? Expr::make(op, {right, left}) : Expr::make(op, {left, right});
      if (sign == "!=") holds = logical_not(holds);
      all = checked(all ? *all * holds : holds);
      left = right;
    }
  }

  Expr sum() {
    Expr expr = product();
    while (true) {
      if (accept("+"))
        expr = checked(expr + product());
      else if (accept("-"))
        expr = checked(expr - product());
      else
        return expr;
    }
  }

  Expr product() {
    Expr expr = signed_power();
    while (true) {
      if (accept("*"))
        expr = checked(expr * signed_power());
      else if (accept("/"))
        expr = checked(expr / signed_power());
      else
        return expr;
    }
  }

  Expr signed_power() {
    if (accept("-")) return -nested(&Parser::signed_power);
    if (accept("+")) return nested(&Parser::signed_power);
    const Expr base = operand();
    return accept("^") ? Expr::make(Op::power, {base, nested(&Parser::signed_power)}) : base;
  }

  void close(const Token& opening) {
    if (accept(")")) return;
    throw next().kind == Token::Kind::end ? error_at(opening, "this bracket is not closed") : unexpected();
  }

  /// 2025-02-01 is also a subtraction, but nobody means that.
  std::optional<Expr> date_from(const Token& year) {
    constexpr std::string_view pattern = "0000-00-00";
    constexpr std::size_t tokens_after_year = 4;
    const std::string text = scalar_.text.substr(year.offset, pattern.size());
    const auto fits = [](char c, char wanted) { return wanted == '-' ? c == '-' : c >= '0' && c <= '9'; };
    if (!std::ranges::equal(text, pattern, fits) ||
        tokens_[position_ + tokens_after_year - 1].text.size() != 2)
      return std::nullopt;
    position_ += tokens_after_year;
    const std::optional<double> day = read_date(text).day_first;
    if (!day) throw error_at(year, "this is no date of the calendar");
    try {
      return (*day - lookup_(first_day_name, {})) / lookup_(unit_days_name, {});
    } catch (const InputError&) {
      throw error_at(year, "a date can only stand for a time in a case that has `time: {date: 2024-01-01}`");
    }
  }

  Expr operand() {
    const Token& token = next();
    if (token.kind == Token::Kind::end)
      throw error_at(token, "the expression ends where a value should follow");
    ++position_;
    if (token.kind == Token::Kind::number) return date_from(token).value_or(token.number);
    if (token.kind == Token::Kind::name)
      return next().text == "(" ? call(token) : lookup_(token.text, scalar_.locate(token.offset));
    if (token.text != "(")
      throw error_at(token, "expected a number, a name or '(' before '" + token.text + "'");
    Expr inner = nested(&Parser::disjunction);
    close(token);
    return inner;
  }

  Expr call(const Token& name) {
    const auto function = functions.find(name.text);
    if (function == functions.end()) throw unknown_function(name);
    const Token& opening = tokens_[position_++];
    std::vector<Expr> arguments;
    do
      arguments.push_back(nested(&Parser::disjunction));
    while (accept(","));
    close(opening);
    const Op op = function->second;
    const auto expected = op == Op::noise ? 1 : static_cast<std::size_t>(operand_count(op));
    while ((op == Op::min || op == Op::max) && arguments.size() > expected) {
      const Expr last = arguments.back();
      arguments.pop_back();
      arguments.back() = checked(Expr::make(op, {arguments.back(), last}));
    }
    if (arguments.size() != expected)
      throw error_at(name, fmt::format("{} takes {} argument{}, not {}", name.text, expected,
                                       expected == 1 ? "" : "s", arguments.size()));
    if (op == Op::noise) arguments.push_back(lookup_(cell_number_name, scalar_.locate(name.offset)));
    if (op == Op::noise && (arguments[0].uses(Symbol::Kind::species) || arguments[0].varies_in_time()))
      throw error_at(name, "the seed of noise cannot change during a run");
    const Expr value = Expr::make(op, arguments);
    return op == Op::grid_mean ? lookup_(grid_size_name, scalar_.locate(name.offset)) * value : value;
  }

  [[nodiscard]] InputError unknown_function(const Token& name) const {
    try {
      lookup_(name.text, {});
      return error_at(name,
                      fmt::format("'{0}' is not a function; a product is written {0}*(...)", name.text));
    } catch (const InputError&) {
      std::vector<std::string> names;
      names.reserve(functions.size());
      for (const auto& function : functions)
        names.push_back(function.first);
      return error_at(name, "unknown function '" + name.text + "'" +
                                (name.text == "ln" ? "; did you mean 'log'?" : suggestion(name.text, names)));
    }
  }

  const Value& scalar_;
  const NameLookup& lookup_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  int nesting_ = 0;
};

} // namespace

Expr parse_expression(const Value& scalar, const NameLookup& lookup) {
  return Parser(scalar, lookup).parse();
}

std::optional<Expr> built_in_constant(const std::string& name) {
  if (name == "pi" || name == "π") return Expr(std::numbers::pi);
  return std::nullopt;
}

double constant_value(const Value& scalar) {
  const Expr value = parse_expression(scalar, [](const std::string& name, const Location& where) {
    if (auto constant = built_in_constant(name)) return *constant;
    throw InputError(where, "expected a number, not '" + name + "'");
  });
  if (!std::isfinite(value.constant())) throw InputError(scalar.where, "this is not a finite number");
  return value.constant();
}

double positive_value(const Value& scalar) {
  const double value = constant_value(scalar);
  if (!(value > 0))
    throw InputError(scalar.where,
                     (scalar.key.empty() ? "this" : "'" + scalar.key + "'") + " must be above 0");
  return value;
}

} // namespace epifront
