#include "models/intervals.hpp"
#include "models/parser.hpp"
#include "models/strip_program.hpp"
#include "tests/support/checks.hpp"

#include <bit>
#include <random>

namespace epifront {
namespace {

const std::vector<Symbol> variables{Symbol::array(0), Symbol::array(1), Symbol::scalar(0)};

/// In the names a, b and c.
Expr parse(const std::string& text) {
  return parse_expression(Value::scalar(text, location_of("e", text)),
                          [](const std::string& name, const Location& where) {
                            if (name != "a" && name != "b" && name != "c")
                              throw InputError(where, "unknown name");
                            return Expr(variables[name[0] - 'a']);
                          });
}

double value_of(const Expr& expr, const std::vector<double>& at = {2, 3, 5}) {
  return Tape({&expr, 1}, variables)(at)[0];
}

TEST(Expressions, FollowTheRulesOfMathematics) {
  const std::vector<std::pair<std::string, double>> cases{{"1/2", 0.5},
                                                          {"-a^2", -4},
                                                          {"a^b^a", 512},
                                                          {"a**-1", 0.5},
                                                          {"a - b - c", -6},
                                                          {"c/a/a", 1.25},
                                                          {"010", 10},
                                                          {".5e1", 5},
                                                          {"1 < a < b", 1},
                                                          {"b > a > c", 0},
                                                          {"a != b", 1},
                                                          {"a >= 2 and not b == 3 or c <= 5", 1},
                                                          {"a and b", 1},
                                                          {"if(a > b, 1, c)", 5},
                                                          {"min(c, a, b) + max(a, b)", 5},
                                                          {"mod(-1, b)", 2},
                                                          {"floor(-a/b)", -1},
                                                          {"abs(a - c)", 3},
                                                          {"0^0", 1},
                                                          {"(-a)^b", -8},
                                                          {"a × b − 1", 5},
                                                          {"2.5×10⁻¹", 0.25},
                                                          {"1e−1", 0.1},
                                                          {"b² ÷ a", 4.5},
                                                          {"if(a, 1, sqrt(-b))", 1}};
  for (const auto& [text, expected] : cases)
    EXPECT_DOUBLE_EQ(value_of(parse(text)), expected) << text;
}

TEST(Expressions, DoNotHideNaN) {
  for (const char* text : {"max(0, sqrt(-a))", "min(sqrt(-a), 0)", "sqrt(-a) < 1", "if(sqrt(-a), 1, 2)"})
    EXPECT_TRUE(std::isnan(value_of(parse(text)))) << text;
}

TEST(Expressions, ShowWhereTheyAreWrong) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"2a", "e:1:2: error: an operator is missing between '2' and 'a'"},
      {"a*(b + c", "e:1:3: error: this bracket is not closed"},
      {"a + ", "ends where a value should follow"},
      {"0,05", "e:1:2: error: write a decimal comma as a point"},
      {"a(b)", "'a' is not a function"},
      {"sqr(a)", "did you mean 'sqrt'?"},
      {"if(a, b)", "if takes 3 arguments, not 2"},
      {"a = b", "compare with '=='"},
      {"1.2.3", "'1.2.3' is not a number"},
      {"1e999", "outside the range"},
      {"a + d", "e:1:5"},
      {"40 000", "without spaces"},
      {std::string(300, '(') + "a", "limit of 200 levels"}};
  for (const auto& entry : cases)
    EXPECT_THAT(error_of([&] { parse(entry.first); }), HasSubstr(entry.second));
}

/// Random expressions that share parts. With `smooth`, they have a derivative almost everywhere.
std::vector<Expr> random_expressions(std::mt19937& random, bool smooth) {
  std::vector<Expr> pool{variables[0], variables[1], variables[2], 0.7, -1.3, 2};
  const auto pick = [&] { return pool[random() % 3 == 0 ? pool.size() - 1 : random() % pool.size()]; };
  for (int k = 0; k < 24; ++k) {
    const std::array common{Op::add, Op::subtract, Op::multiply};
    Op op = random() % 3 != 0 ? common[random() % 3]
                              : static_cast<Op>(2 + random() % (static_cast<int>(Op::select) - 1));
    if (smooth &&
        (op == Op::safe_inverse || op == Op::finite_or_zero || op == Op::frozen || op == Op::snap_to_zero))
      op = Op::divide;
    if (op == Op::noise) op = Op::add; // It turns on the last bit of its operands.
    std::vector<Expr> operands(operand_count(op));
    std::ranges::generate(operands, pick);
    pool.push_back(Expr::make(op, operands));
  }
  return {pick(), pick(), pool.back(), pool[pool.size() - 2]};
}

TEST(Derivatives, MatchDifferencesForEveryFunction) {
  for (const char* text :
       {"a*b/c - a/b", "a^b + c^a + a^3 + b^-2 + a^0.3", "sqrt(a*c) + exp(-a*b) + log(a + b)",
        "sin(a*b)*cos(a) + tan(b) + tanh(a - c)", "abs(a - b)*c + abs(c)", "min(a*a, b) + max(a*b, c)",
        "if(a < b, a*c, b)", "mod(c*c, a + b/7) + floor(c/b)*a"}) {
    const Expr expr = parse(text);
    for (std::size_t k = 0; k < 3; ++k) {
      std::vector<double> above{2, 3, 5};
      std::vector<double> below = above;
      above[k] += 1e-6;
      below[k] -= 1e-6;
      EXPECT_THAT(value_of(derivatives({&expr, 1}, variables[k])[0]),
                  is_within(1e-7, (value_of(expr, above) - value_of(expr, below)) / 2e-6, 1e-8))
          << text;
    }
  }
}

TEST(Derivatives, AtZeroAreThoseOfAGrowingSpecies) {
  for (const char* text : {"max(0, a)", "max(a, 0)", "-min(0, -a)", "abs(a)", "a + a^2", "a^(b - 2)"}) {
    const Expr expr = parse(text);
    EXPECT_EQ(value_of(derivatives({&expr, 1}, variables[0])[0], {0, 3, 5}), 1) << text;
  }
}

TEST(StripProgram, AgreesWithTheTapeAtEveryWidth) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> number(0.2, 2);
  int compared = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const std::vector<Expr> outputs = random_expressions(random, false);
    const std::size_t cells = 1 + random() % 150;
    std::vector arrays(2 + outputs.size(), std::vector<double>(160));
    for (auto& array : arrays)
      std::ranges::generate(array, [&] { return number(random); });
    const double scalar = number(random);
    const auto simd = static_cast<Simd>(trial % (1 + static_cast<int>(available_simd())));
    StripProgram program(StripCode(outputs, {variables.data(), 2}, {&variables[2], 1}), simd);
    program.set_scalars({&scalar, 1});
    program.set_input(0, arrays[0].data());
    program.set_input(1, arrays[1].data());
    for (std::size_t k = 0; k < outputs.size(); ++k)
      program.set_output(k, arrays[2 + k].data());
    program.run(static_cast<std::ptrdiff_t>(cells));
    Tape tape(outputs, variables);
    for (std::size_t i = 0; i < cells; ++i) {
      const std::vector<double> expected = tape(std::vector{arrays[0][i], arrays[1][i], scalar});
      const std::vector<double> nearby =
          tape(std::vector{arrays[0][i] * (1 + 1e-13), arrays[1][i] * (1 - 2e-13), scalar * (1 + 3e-13)});
      for (std::size_t k = 0; k < outputs.size(); ++k) {
        // Fused products round differently, which only an ill-conditioned expression can show.
        if (!(std::abs(nearby[k] - expected[k]) < 1e-9 * std::abs(expected[k]))) continue;
        ASSERT_THAT(arrays[2 + k][i], is_within(1e-8, expected[k])) << "trial " << trial;
        ++compared;
      }
    }
  }
  EXPECT_GT(compared, 100'000);
}

#ifdef EPIFRONT_HAS_XBYAK
/// A run changes from one to the other on the way, and a resumed run does so at another step.
TEST(StripProgram, GivesTheSameBitsAsMachineCode) {
  if (available_simd() == Simd::baseline) GTEST_SKIP() << "machine code needs AVX2";
  std::mt19937 random(3);
  const std::array<double, 12> numbers{0, -0.0, 1, -1, 0.3, -0.7, 1.9, 1e-9, -1e-9, 1e300, INFINITY, NAN};
  int translated = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<Expr> parts(variables.begin(), variables.end());
    const auto any = [&] { return parts[random() % parts.size()]; };
    for (int k = 0; k < 10 + trial % 200; ++k) {
      constexpr std::array ops{
          Op::add,      Op::add,          Op::subtract,    Op::subtract, Op::multiply, Op::multiply,
          Op::multiply, Op::divide,       Op::negate,      Op::abs,      Op::sqrt,     Op::min,
          Op::max,      Op::less,         Op::less_equal,  Op::equal,    Op::select,   Op::finite_or_zero,
          Op::frozen,   Op::safe_inverse, Op::snap_to_zero};
      const Op op = ops[random() % ops.size()];
      std::vector<Expr> operands(operand_count(op));
      std::ranges::generate(operands,
                            [&] { return random() % 8 == 0 ? Expr(numbers[random() % 7]) : any(); });
      parts.push_back(Expr::make(op, operands));
    }
    const std::vector<Expr> outputs(parts.end() - 10, parts.end());
    StripProgram program(StripCode(outputs, {variables.data(), 2}, {&variables[2], 1}),
                         trial % 2 == 0 ? Simd::avx2 : available_simd());
    std::vector arrays(2 + outputs.size(), std::vector<double>(144));
    for (std::size_t i = 0; i < arrays[0].size(); ++i)
      std::tie(arrays[0][i], arrays[1][i]) = std::pair(numbers[i / 12], numbers[i % 12]);
    program.set_scalars(std::array{0.37});
    for (std::size_t k = 0; k < arrays.size(); ++k)
      k < 2 ? program.set_input(k, arrays[k].data()) : program.set_output(k - 2, arrays[k].data());
    const auto results = [&] {
      const std::array upcoming{strip::Upcoming{arrays[0].data(), arrays[0].data() + 144}};
      program.run(141, upcoming);
      std::vector<std::uint64_t> bits;
      for (std::size_t k = 2; k < arrays.size(); ++k)
        for (const double value : std::span(arrays[k]).first(141))
          bits.push_back(std::bit_cast<std::uint64_t>(std::isnan(value) ? numbers.back() : value));
      for (std::size_t k = 2; k < arrays.size(); ++k)
        std::ranges::fill(arrays[k], 7);
      return bits;
    };
    const std::vector<std::uint64_t> by_machine = results();
    translated += program.make_native() ? 1 : 0;
    ASSERT_TRUE(results() == by_machine) << "trial " << trial;
  }
  EXPECT_EQ(translated, 2000);
}
#endif

TEST(Intervals, HoldEveryValue) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> number(-3, 3);
  for (int trial = 0; trial < 1000; ++trial) {
    Tape tape(random_expressions(random, true), variables);
    std::vector<Interval> bounds(tape.steps().size());
    const double low = number(random);
    bounds[0] = {low, low + std::abs(number(random))};
    bounds[1] = {1.5, 1.5};
    bounds[2] = {-0.5, -0.5};
    bound_steps(tape, bounds);
    for (int k = 0; k <= 10; ++k) {
      tape(std::vector{std::lerp(bounds[0].low, bounds[0].high, k / 10.0), 1.5, -0.5});
      for (std::size_t step = 0; step < bounds.size() && std::isfinite(tape.values()[step]); ++step)
        ASSERT_TRUE(tape.values()[step] >= bounds[step].low && tape.values()[step] <= bounds[step].high)
            << trial << " " << step;
    }
  }
}

} // namespace
} // namespace epifront
