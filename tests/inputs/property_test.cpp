#include "models/parser.hpp"
#include "models/tape.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/workspace.hpp"
#include "text/durations.hpp"
#include "text/files.hpp"

#include <random>

namespace epifront {
namespace {

/// A random expression with its value, written with only the brackets that precedence needs.
struct Sample {
  std::string text;
  double value;
  int tightness; ///< 0 for a sum, 1 a product, 2 a sign, 3 a power, 4 an atom.

  [[nodiscard]] std::string at_least(int needed) const {
    return tightness < needed ? "(" + text + ")" : text;
  }
};

Sample sample(std::mt19937& random, int depth) {
  if (depth == 0)
    return std::array<Sample, 4>{
        {{"a", 1.25, 4}, {"2", 2, 4}, {".5", 0.5, 4}, {"3e−1", 0.3, 4}}}[random() % 4];
  const Sample a = sample(random, depth - 1);
  const Sample b = sample(random, static_cast<int>(random() % depth));
  const std::string space = std::array{"", " ", "\u00A0"}[random() % 3];
  switch (random() % 7) {
  case 0: return {a.text + space + "+" + b.at_least(1), a.value + b.value, 0};
  case 1: return {a.text + "−" + space + b.at_least(1), a.value - b.value, 0};
  case 2: return {a.at_least(1) + (space.empty() ? "*" : " × ") + b.at_least(2), a.value * b.value, 1};
  case 3: return {a.at_least(1) + "/" + b.at_least(2), b.value == 0 ? NAN : a.value / b.value, 1};
  case 4: return {"-" + a.at_least(2), -a.value, 2};
  case 5:
    return {a.at_least(4) + (space.empty() ? "^" : "**") + b.at_least(2),
            a.value > 0 && std::abs(b.value) < 9 ? std::pow(a.value, b.value) : NAN, 3};
  default:
    return {"max(" + a.text + "," + space + b.text + ")",
            std::isunordered(a.value, b.value) ? NAN : std::max(a.value, b.value), 4};
  }
}

TEST(Properties, OfPrecedenceHoldForRandomExpressions) {
  std::mt19937 random(4);
  const Symbol a = Symbol::scalar(0);
  int compared = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    const Sample expected = sample(random, 4);
    const Expr expr = parse_expression(Value::scalar(expected.text),
                                       [&](const std::string&, const Location&) { return Expr(a); });
    if (!(std::abs(expected.value) < 1e6)) continue;
    ASSERT_THAT(Tape({&expr, 1}, {&a, 1})(std::vector{1.25})[0], is_within(1e-9, expected.value, 1e-12))
        << expected.text;
    ++compared;
  }
  EXPECT_GT(compared, 3000);
}

/// Returns how many of the damaged copies were accepted. Any other outcome than that or an Error throws.
int accepted_mutants(const std::string& sound, int count, bool (*target)(const std::string&)) {
  std::mt19937 random(5);
  const std::vector<std::string> pieces{",", ":",   " ",  "\n", "\t", "{",     "]",    "(",    ")", "\"", "-",
                                        "*", "&a ", "*a", "#",  "0",  "1e999", "null", "\xC3", "−", "^"};
  EXPECT_TRUE(target(sound));
  int accepted = 0;
  for (int trial = 0; trial < count; ++trial) {
    std::string text = sound;
    for (unsigned edits = 1 + random() % 3; edits > 0; --edits) {
      const std::string piece = random() % 3 == 0 ? sound.substr(random() % sound.size(), random() % 12)
                                                  : pieces[random() % pieces.size()];
      text.replace(random() % text.size(), random() % 3, piece);
    }
    accepted += target(text) ? 1 : 0;
  }
  return accepted;
}

TEST(Properties, OfEachParserHoldForDamagedInput) {
  const auto some_of = [](int count) {
    return testing::AllOf(testing::Gt(count / 50), testing::Lt(count * 9 / 10));
  };
  EXPECT_THAT(
      accepted_mutants("if(a < 2 and not b, max(0, -a^2)/3e-2, mod(t, 365) * exp(b))", 5000, try_expression),
      some_of(5000));
  EXPECT_THAT(accepted_mutants(read_file(source_path("tests/data/format-1/case.yaml")), 2000, try_case),
              some_of(2000));
  EXPECT_THAT(accepted_mutants(read_file(source_path("tests/data/manufactured.yaml")), 1000, try_case),
              some_of(1000));
  EXPECT_THAT(
      accepted_mutants("Title;\ndate;rain\n28.02.2024;0,5\n\"1 Mar 2024 12:00\";1.200\n2024-03-14;-2\n\n\n",
                       5000, try_series),
      some_of(5000));
  // Its length chooses an entry without keys, in a case with a date.
  EXPECT_THAT(accepted_mutants("month,2023,2024\nJan,1,2\nMar,4,5\nDec,6,77", 3000, try_series),
              some_of(3000));
  for (const char* sound : {"hours since 1900-01-01 00:00:00.0 +3:00\nnoleap",
                            "rain-v2.0.2024.01.3\nrain-v2.0.2024.02.1", "2024SunW5"})
    EXPECT_THAT(accepted_mutants(sound, 2000, try_calendar),
                testing::AllOf(testing::Gt(0), testing::Lt(1800)))
        << sound;
}

TEST(Durations, AreReadAsSlurmAndPeopleWriteThem) {
  for (const char* text : {"5400", "90m", "1.5 h", "1h30m", "90:00", "1:30:00", "0-01:30"})
    EXPECT_EQ(read_duration(text, {}), 5400) << text;
  for (const char* text : {"", "m", "-1", "1:2:3:4", "5 weeks", "nan"})
    EXPECT_THAT(error_of([&] { read_duration(text, {}); }), HasSubstr("expected a duration")) << text;
}

} // namespace
} // namespace epifront
