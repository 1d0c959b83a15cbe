#include "tests/support/cases.hpp"

namespace epifront {
namespace {

using Rows = std::vector<std::pair<double, double>>;

class SeriesFiles : public Workspace {
protected:
  Case with(const std::string& content, const Overrides& overrides = {}) {
    write("rain.csv", content);
    write("case.yaml", "model: fisher-kpp\ndata: {rain: {series: rain.csv, column: rain_mm}}\ntime: {date: "
                       "2024-02-28, end: 15}");
    return make_case(path("case.yaml"), overrides);
  }

  Rows rows(const std::string& content, const Overrides& overrides = {}) {
    const Case problem = with(content, overrides);
    Rows found;
    for (const Series::Row& row : problem.series.at(0).rows)
      found.emplace_back(row.t, row.value);
    return found;
  }

  std::string refusal(const std::string& content, const Overrides& overrides = {}) {
    return error_of([&] { with(content, overrides); });
  }
};

std::string utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char c : ascii)
    bytes += {c, '\0'};
  return bytes;
}

TEST_F(SeriesFiles, GiveTheCleanResultHoweverTheyWereSaved) {
  const std::string clean = "date,rain_mm\n2024-02-28,0.5\n2024-03-01,1200\n2024-03-14,-2.25\n";
  const std::vector<std::string> forms{
      clean,
      "\xEF\xBB\xBF" + clean,
      utf16("date\train_mm\r\n2024-02-28\t0.5\r\n2024-03-01\t1200\r\n2024-03-14\t-2.25\r\n"),
      // NOLINTNEXTLINE(bugprone-suspicious-missing-comma): long files are split over lines.
      "Pluviom\xE9trie;;\r\n;;\r\nDate;Rain_MM;R\xE9gion\r\n28.02.2024;0,5;\xCEle\r\n01.03.2024;1.200;"
      "a\r\n\r\n14.03.2024;-2,25;b\r\n;;\r\n",
      "sep=;\ndate;rain_mm\n28/02/2024;0,5\n01/03/2024;1 200\n14/03/2024;−2,25",
      "\"Rain, station 12\"\n\n\"DATE\",\"Rain "
      "mm\"\n\"2/28/24\",\"0.5\"\n\"3/1/24\",\"1,200.00\"\n\"3/14/24\",\"-2.25\"\n",
      "date,rain_mm\n28-Feb-24,\"0,5\"\n1-Mar-24,1200\n14-Mar-24,\"-2,25\"\nTotal,\"1198,25\"\n",
      "date , rain_mm \r\"Wednesday, February 28, 2024\", .5\r\"March 1st, 2024\" , 1.2E+03\r14 March "
      "2024,-2.25\r",
      "# note\nrain_mm,date\n-2.25,2024/03/14 00:00\n1200,2024-03-01T00:00:00Z\n+0.5,2024-02-28 12:00 AM\n",
      "\"\",\"day\",\"rain_mm\"\n\"1\",0,0.5\n\"2\",2,1200\n\"3\",15,-2.25\n",
      "date,rain_mm\n,mm\n20240228,0.5\n20240301,1200\n20240314,-2.25\n",
      "date,rain_mm\n45350,0.5\n45352,1200\n45365,-2.25\n",
      "t   rain_mm\n0   0.5\n2   1200\n15  -2.25\n",
  };
  for (const std::string& form : forms)
    EXPECT_EQ(rows(form), (Rows{{0, 0.5}, {2, 1200}, {15, -2.25}})) << form;
  EXPECT_EQ(rows("0,1\n15,2\n", {"data.rain.column=null"}), (Rows{{0, 1}, {15, 2}}));
  EXPECT_EQ(rows("date,rain_mm\n2024-02-28,1\n2024-03-14 6:00 PM,2\n"), (Rows{{0, 1}, {15.75, 2}}));
}

TEST_F(SeriesFiles, NameTheKeyThatSettlesAnAmbiguity) {
  const std::string dates = "date,rain_mm\n01/02/2024,1\n03/04/2024,2\n";
  EXPECT_THAT(refusal(dates), testing::ContainsRegex("rain.csv:2:1: error: .*'dates: day-first'"));
  EXPECT_EQ(rows(dates, {"data.rain.dates=day-first"}), (Rows{{-27, 1}, {35, 2}}));
  EXPECT_EQ(rows(dates, {"data.rain.dates=month-first", "time.end=5"}), (Rows{{-57, 1}, {5, 2}}));
  const std::string numbers = "t;rain_mm\n0;1.234\n15;5\n";
  EXPECT_THAT(refusal(numbers), testing::ContainsRegex("rain.csv:2:3: error: .*'decimal: point'"));
  EXPECT_EQ(rows(numbers, {"data.rain.decimal=comma"}), (Rows{{0, 1234}, {15, 5}}));
}

TEST_F(SeriesFiles, AreRefusedAtTheRowAtFault) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"t,rain\n0,1\n15,2", "has no column 'rain_mm'; the nearest is 'rain'"},
      {"t,rain_mm\n0,1\n5,\n15,2", "rain.csv:3:1: error: column 2 is empty"},
      {"t,rain_mm\n0,1\n5,NA\n15,2", "rain.csv:3:3: error: 'NA' is not a number"},
      {"t,rain_mm\n0,1\n5,nan\n15,2", "'nan' is not a number"},
      {"t,rain_mm\n0,1\n5,1,5\n15,2", "rain.csv:3:5: error: this row has more cells"},
      {"t;rain_mm\n0;1,5\n15;2.5", "'2.5' is not a number with the decimal comma"},
      {"t,rain_mm\n0,1\n0,3\n15,2", "rain.csv:3:3: error: this time is already given"},
      {"t,rain_mm\n0,1\n14,2",
       "rain.csv:3:4: error: 'rain' covers t = 0 to 14, but the run goes from 0 to 15"},
      {"t,rain_mm\n1,1\n15,2", "rain.csv:2:3: error: 'rain' covers"},
      {"date,rain_mm\n2024-02-28,1\n2024-02-30,1\n2024-03-14,2",
       "rain.csv:3:1: error: '2024-02-30' is neither"},
      {"date,rain_mm\n28/02/2024,1\n03/14/2024,2", "rain.csv:3:1: error: this is no date with the day first"},
      {"t,rain_mm\n", "has no rows"},
      {"t,rain_mm\n0,\"1\n15,2", "this quote is not closed"}};
  for (const auto& [content, message] : cases)
    EXPECT_THAT(refusal(content), HasSubstr(message));
  EXPECT_THAT(refusal("date,rain_mm\n2024-02-28,1\n2024-03-14,2", {"time.date=null"}),
              HasSubstr("needs the date of t = 0"));
  EXPECT_THAT(refusal("t,rain_mm\n0,1\n15,2", {"data.rain.repeat=10"}), HasSubstr("span 15 days"));
  EXPECT_THAT(refusal("", {"data.rain.series=none.csv"}),
              HasSubstr("--set:1:18: error: cannot read none.csv"));
  with("t,rain_mm\n0,1\n7,1\n7.001,-1\n7.002,1\n15,2");
  EXPECT_THAT(error_of([&] { simulate(path("case.yaml"), {"r=rain"}); }),
              testing::ContainsRegex("r = -1 is outside its range.*rain.csv:4:7"));
}

TEST_F(SeriesFiles, RunStraightOrInStepsAndRepeat) {
  const std::string content = "t,rain_mm\n1,2\n3,6\n5,0\n";
  const Series linear = with(content, {"data.rain.repeat=8"}).series.at(0);
  const Series stepped = with(content, {"data.rain.repeat=8", "data.rain.interpolate=step"}).series.at(0);
  for (const double shift : {-16, 0, 800}) {
    EXPECT_EQ(linear.value(shift + 2), 4);
    EXPECT_EQ(linear.value(shift + 7), 1);
    EXPECT_EQ(stepped.value(shift + 2.99), 2);
    EXPECT_EQ(stepped.value(shift + 3), 6);
    EXPECT_EQ(stepped.value(shift + 8.5), 0);
    EXPECT_EQ(stepped.next_change(shift + 5), shift + 9);
  }
  // A row of a daily table stands for its whole day.
  EXPECT_EQ(
      with("t,rain_mm\n0,1\n1,2\n2,3", {"time.end=3", "data.rain.interpolate=step"}).series.at(0).value(2.9),
      3);
}

} // namespace
} // namespace epifront
