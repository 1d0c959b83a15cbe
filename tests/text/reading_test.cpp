#include "tests/support/checks.hpp"
#include "text/escape.hpp"
#include "text/spelling.hpp"
#include "text/unicode.hpp"
#include "text/value.hpp"

namespace epifront {
namespace {

using namespace std::string_literals;

Value yaml(const std::string& text) {
  return parse_yaml(location_of("f.yaml", text));
}

std::string yaml_error(const std::string& text) {
  return error_of([&] { yaml(text); });
}

TEST(Decoding, GivesTheSameTextHoweverItWasSaved) {
  for (const std::string& bytes : {"a: é\n"s,
                                   "\xEF\xBB\xBF"
                                   "a: é\r\n"s,
                                   "a: \xE9\r"s,
                                   "\xFF\xFE"
                                   "a\0:\0 \0\xE9\0\r\0\n\0"s,
                                   "\0a\0:\0 \0\xE9\0\n"s, "a\0:\0 \0\xE9\0\n\0"s})
    EXPECT_EQ(decode_text(bytes, "f"), "a: é\n");
  EXPECT_EQ(decode_text("β: 1\n# \x80 caf\xE9\n", "f"), "β: 1\n# € café\n");
  EXPECT_THAT(error_of([] { decode_text("PK\x03\x04\0\0\0"s, "f.xlsx"); }),
              HasSubstr("f.xlsx is not a text file"));
}

TEST(Diagnostics, ShowTheLineAndACaretCountedInCharacters) {
  const Value value = yaml("a: 1\nβ: \"x +\n  yz\"\n");
  EXPECT_EQ(diagnostic(value["β"].where, "error", "why"), "f.yaml:2:4: error: why\n  β: \"x +\n     ^");
  EXPECT_EQ(value["β"].locate(5).label(), "f.yaml:3:4");
}

TEST(Yaml, KeepsScalarsAsText) {
  const Value value = yaml("y: 010\nn: &k [1e-3, '2']\nagain: *k");
  EXPECT_EQ(value["y"].text, "010");
  EXPECT_EQ(value["again"].items.at(0).text, "1e-3");
}

TEST(Yaml, NamesTheCauseOfEachFault) {
  EXPECT_THAT(yaml_error("a: 1\nb: 2\na: 3"),
              HasSubstr("f.yaml:3:1: error: duplicate key 'a'; it is first given at f.yaml:1:1"));
  EXPECT_THAT(yaml_error("p: {a: max(0, b)}"), HasSubstr("1:13: error: inside {...} or [...] YAML splits"));
  EXPECT_THAT(yaml_error("p: {a: 0,05}"), HasSubstr("1:9: error: inside {...} or [...] YAML splits"));
  EXPECT_THAT(yaml_error("p:\n\ta: 1"), HasSubstr("2:1: error: this line is indented with a tab"));
  EXPECT_THAT(yaml_error("p: {a: 1\nq: 2"), HasSubstr("1:4: error: this bracket is not closed"));
  EXPECT_THAT(yaml_error("a: 1\n---\nb: 2"), HasSubstr("a second YAML document"));
  EXPECT_THAT(yaml_error("a: &x [*x]"), HasSubstr("alias stands inside"));
}

TEST(Yaml, ReadsPastedSpacesAndStrayTabs) {
  const Value value = yaml("p:\n\u00A0\u00A0a:\u00A01\t\n\t\n\t# note\n  b:\t2\n");
  EXPECT_EQ(value["p"]["a"].text, "1");
  EXPECT_EQ(value["p"]["b"].text, "2");
}

TEST(Yaml, ReadsBackWhatItWrote) {
  Value value = Value::map();
  for (const char* text :
       {"max(0, a)", "a: b", "# no", "null", "", "-x", "two\nlines", "β", "'", "*a", " pad "})
    value.set("k" + std::to_string(value.items.size()), Value::list({Value::scalar(text)}));
  const Value again = yaml(to_yaml(value));
  for (const Value& item : value.items) {
    EXPECT_TRUE(again[item.key].items.at(0).is_scalar());
    EXPECT_EQ(again[item.key].items.at(0).text, item.items[0].text);
  }
}

TEST(Spelling, OffersTheNearestName) {
  EXPECT_EQ(suggestion("mseh", {"model", "mesh"}), "; did you mean 'mesh'?");
  EXPECT_EQ(suggestion("i_H", {"E_h", "I_h"}), "; did you mean 'I_h'?");
  EXPECT_EQ(suggestion("stop", {"start", "end"}), "; the nearest is 'start', of: start, end");
}

TEST(Escaping, KeepsTextAsText) {
  EXPECT_EQ(escape_xml("<a b=\"&\">"), "&lt;a b=&quot;&amp;&quot;&gt;");
  EXPECT_EQ(escape_csv("=1+2"), "'=1+2");
  EXPECT_EQ(escape_csv("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(escape_csv("-x"), "-x");
}

} // namespace
} // namespace epifront
