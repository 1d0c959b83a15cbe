#include "tests/support/cases.hpp"
#include "text/files.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

class Tables : public Workspace {
protected:
  using Points = std::vector<std::pair<double, double>>;

  Case with(const std::string& content, const std::string& keys, const std::string& time) {
    write("a.csv", content);
    write("case.yaml",
          fmt::format("model: fisher-kpp\ndata: {{a: {{series: a.csv, {}}}}}\ntime: {{{}}}", keys, time));
    return make_case(path("case.yaml"));
  }

  Points points(const std::string& content, const std::string& keys = "",
                const std::string& time = new_year) {
    const Case problem = with(content, keys, time);
    Points found;
    for (const Series::Row& row : problem.series.at(0).rows)
      found.emplace_back(row.t, row.value);
    return found;
  }

  std::string refusal(const std::string& content, const std::string& keys = "",
                      const std::string& time = new_year) {
    return error_of([&] { with(content, keys, time); });
  }

  static constexpr const char* new_year = "date: 2024-01-01, end: 1";
};

std::string provider_table(const std::string& name) {
  return read_file(source_path("tests/data/providers/" + name + ".csv"));
}

TEST_F(Tables, OfProvidersGiveTheirTimes) {
  struct Sample {
    std::string file;
    std::string keys;
    std::pair<double, double> third;
  };
  const std::vector<Sample> samples{{"year_doy", "", {2, 3}},
                                    {"year_doy", "time_column: DOY", {2, 3}},
                                    {"year_month_day", "", {2, 3}},
                                    {"dhis2_months", "", {60, 30}},
                                    {"months", "repeat: 365", {60, 30}},
                                    {"epiweek", "", {14, 3}},
                                    {"iso_weeks", "", {14, 3}},
                                    {"mmmyy", "", {60, 30}},
                                    {"gee_ms", "", {2, 3}},
                                    {"gee_ms", "time_column: 'system:time_start'", {2, 3}},
                                    {"sentinel", "missing: -999, gaps: linear", {2, 3}}};
  for (const Sample& each : samples)
    EXPECT_EQ(points(provider_table(each.file), each.keys).at(2), each.third)
        << each.file << " " << each.keys;
  EXPECT_EQ(points(provider_table("months"), "repeat: 365", "end: 1").at(2), std::pair(59.0, 30.0));
  EXPECT_EQ(points(provider_table("sentinel"), "missing: -999, gaps: linear").at(1).second, 2);
  EXPECT_EQ(points(provider_table("sentinel"), "missing: none").at(1).second, -999);
  EXPECT_THAT(refusal(provider_table("sentinel")),
              testing::ContainsRegex("a.csv:3:12: .*'missing: -999'.*'missing: none'"));
}

TEST_F(Tables, GiveTheSameMonthsInEveryLayout) {
  const std::vector<std::pair<std::string, std::string>> layouts{
      {"year;month;v\n2023;12;1\n2024;1;2\n2024;2;3", ""},
      {"Mois,Année,v\nDec,2023,1\nJanuary,2024,2\nFeb,2024,3", ""},
      {"a1,b1,v\n2023,12,1\n2024,1,2\n2024,2,3", "time_column: [a1, b1], time_format: months"},
      {"month,2023,2024\nJan,,2\nFeb,,3\nDec,1,NA\nTotal,1,5", ""},
      {"month,X2023,X2024\n1,,2\n2,,3\n12,1,", ""},
      {"PARAMETER,YEAR,JAN,FEB,DEC,ANN\nT2M,2023,-999,-999,1,9\nT2M,2024,2,3,-999,9", ""},
      {"Cases\nunit,December 2023,January 2024,February 2024\nBo,1,2,3\nKono,4,5,6", "rows: {unit: Bo}"},
      {"orgunit,periodid,v\nKono,202401,9\nBo,202402,3\nBo,202312,1\nBo,202401,2", "rows: {orgunit: bo}"},
      {"2024,2023,month\n2,,Jan\n3,,Feb\n,1,Dec", ""},
      {"v,month,year\nmm,-,-\n1,12,2023\n2,1,2024\n3,2,2024\n6,15,Total", ""},
      {"v,when\n1,12/2023\n2,1/2024\n3,2/2024", "column: v"}};
  for (const auto& [content, keys] : layouts)
    EXPECT_EQ(points(content, keys), (Points{{-31, 1}, {0, 2}, {31, 3}})) << content;
  EXPECT_EQ(
      points("\"Source\",\"Bank\"\n\nCountry,Code,2023,2024,2025\nA,a,1,2,3\nB,b,4,5,6", "rows: {Code: b}"),
      (Points{{-365, 4}, {0, 5}, {366, 6}}));
  EXPECT_EQ(points("day,2023,2024\n1,1,2\n366,,3"), (Points{{-365, 1}, {0, 2}, {365, 3}}));
  EXPECT_EQ(points("YEAR,MO,DY,HR,v\n2024,1,1,0,1\n2024,1,1,18,2\n2024,1,2,6,3"),
            (Points{{0, 1}, {0.75, 2}, {1.25, 3}}));
  EXPECT_EQ(points("year,week,v\n2023,52,1\n2024,1,2\n2024,2,3"), (Points{{-7, 1}, {0, 2}, {7, 3}}));
  EXPECT_EQ(points("year,mmwr_week,v\n2024,1,2\n2024,2,3"), (Points{{-1, 2}, {6, 3}}));
  EXPECT_EQ(points("time,v\n1704067200,1\n1704153600,2"), (Points{{0, 1}, {1, 2}}));
}

TEST_F(Tables, StopAtAnAmbiguousTime) {
  std::string twelve = "n,v\n";
  for (int month = 1; month <= 12; ++month)
    twelve += fmt::format("{0},{0}\n", month);
  EXPECT_THAT(refusal(twelve, "repeat: 365"), HasSubstr("'time_format: months'"));
  EXPECT_EQ(points(twelve, "repeat: 365, time_format: months").at(1).first, 31);
  EXPECT_EQ(points(twelve, "repeat: 365, time_format: days").at(1).first, 2);
  EXPECT_THAT(refusal("period,v\n202401,1\n202413,2"), HasSubstr("'time_format: weeks'"));
  EXPECT_THAT(refusal("when,v\nJan-15,1\nFeb-15,2"), HasSubstr("a day without its year"));
  EXPECT_THAT(refusal("id,year,month,v\n1,2024,1,5\n2,2024,2,6"), HasSubstr("'time_column: month'"));
  EXPECT_THAT(refusal("week,v\n0,1\n1,2\n2,3"), HasSubstr("not weeks of the calendar"));
  EXPECT_THAT(refusal("month,v\n1,1\n2,2\n7,3", "", "date: 2024-06-01, end: 1"),
              HasSubstr("from January or from time.date"));
  EXPECT_THAT(refusal("district,date,v\nBo,2024-01-01,1\nKono,2024-01-01,2"),
              HasSubstr("'rows: {district: Bo}'"));
  // A model that counts in weeks has no date, and a run that fits the numbers.
  EXPECT_EQ(points("week,v\n0,1\n1,2\n2,3", "", "end: 2"), (Points{{0, 1}, {1, 2}, {2, 3}}));
}

TEST_F(Tables, HaveTheirHolesFilledOrLeftOutside) {
  const std::string holes = "t,v\n-9,\n-8,x\n0,1\n1,NA\n4,5\n5,2\n90,-9999\n91,1";
  EXPECT_THAT(refusal(holes, "", "end: 5"), testing::ContainsRegex("a.csv:5:3: .*'gaps: linear'"));
  EXPECT_EQ(points(holes, "", "start: 4, end: 5"), (Points{{0, 1}, {4, 5}, {5, 2}, {91, 1}}));
  EXPECT_THAT(refusal(holes, "", "start: 4, end: 6"), HasSubstr("looks like a code"));
  for (const auto& [gaps, value] : {std::pair("linear", 2), {"previous", 1}, {"0.0", 0}})
    EXPECT_EQ(with(holes, fmt::format("gaps: {}, interpolate: step", gaps), "end: 5").series[0].value(1.5),
              value)
        << gaps;
  EXPECT_THAT(refusal("t,v\n0,\n1,2\n2,3", "gaps: linear", "end: 2"), HasSubstr("none before it"));
  EXPECT_EQ(points("t,v\n0,\n1,2\n2,4", "gaps: linear, repeat: 3", "end: 2"),
            (Points{{0, 3}, {1, 2}, {2, 4}, {3, 3}}));
  const std::string unreported = "period,v\n202401,1\n202402,2\n202404,4";
  EXPECT_EQ(points(unreported, "gaps: 0"), (Points{{0, 1}, {31, 2}, {60, 0}, {91, 4}}));
  EXPECT_THAT(joined(with(unreported, "", "date: 2024-01-01, end: 121").warnings),
              HasSubstr("skips t = 60 (2024-03-01)"));
}

TEST_F(Tables, HaveEveryAbsentPeriodFilled) {
  EXPECT_EQ(points("pe,v\n202401,1\n202403,3\n202406,6", "gaps: 0"),
            (Points{{0, 1}, {31, 0}, {60, 3}, {91, 0}, {121, 0}, {152, 6}}));
  EXPECT_EQ(points("pe,v\n2024W1,1\n2024W4,4", "gaps: 0"), (Points{{0, 1}, {7, 0}, {14, 0}, {21, 4}}));
  EXPECT_EQ(points("date,v\n2023-12-31,1\n2024-01-31,2\n2024-03-31,4", "gaps: 0").at(2),
            std::pair(59.0, 0.0));
  const Series wet =
      with("month,v\n5,5\n6,6\n8,8", "gaps: 0, repeat: 365, interpolate: step", "end: 1").series[0];
  for (const auto& [t, value] : Points{{0, 0}, {119, 0}, {120, 5}, {200, 0}, {242, 8}, {243, 0}})
    EXPECT_EQ(wet.value(t), value) << t;
  EXPECT_THAT(joined(with("t,v\n0,1\n3,1\n10,1", "gaps: 0", "end: 1").warnings),
              HasSubstr("not evenly spaced"));
  EXPECT_THAT(joined(with("date,v\n2024-01-01,1\n2024-01-02,1\n2024-01-03,1\n2025-01-01,1", "",
                          "date: 2024-01-01, end: 9")
                         .warnings),
              HasSubstr("skips t = 3"));
}

TEST_F(Tables, FollowTheirPartsOfDaysMonthsAndSeasons) {
  EXPECT_EQ(points("date,time,v\n2023-12-31,06:00,1\n2024-01-02,18:00,2"), (Points{{-0.75, 1}, {1.75, 2}}));
  EXPECT_EQ(points("year,month,day,hour,minute,v\n2024,1,1,0,0,1\n2024,1,2,1,30,2"),
            (Points{{0, 1}, {1.0625, 2}}));
  EXPECT_EQ(points("year,month,dekad,v\n2024,1,1,1\n2024,1,3,2\n2024,2,2,3"),
            (Points{{0, 1}, {20, 2}, {41, 3}}));
  EXPECT_EQ(points("month,v\nNov,1\nDec,2\nJan,3\nFeb,4"), (Points{{-61, 1}, {-31, 2}, {0, 3}, {31, 4}}));
  EXPECT_THAT(refusal("year,Nov,Dec,Jan,Feb\n2023,1,2,3,4\n2024,5,6,7,8"),
              HasSubstr("follows the end of a year"));
  EXPECT_THAT(refusal("year,week,v\n2024,51,1\n2024,52,2\n2024,1,3"), HasSubstr("follows the end of a year"));
  EXPECT_EQ(points("year,1,2,3,4,5,6,7,8,9,10,11,12\n2024,1,2,3,4,5,6,7,8,9,10,11,12").at(2),
            std::pair(60.0, 3.0));
  EXPECT_EQ(points("when,v\n01-Jan,1\n15-Feb,2", "time_format: day-of-year"), (Points{{0, 1}, {45, 2}}));
  EXPECT_THAT(refusal("when,v\njanv.-24,1\nfévr.-24,2"), HasSubstr("'janv.-24' is neither"));
}

TEST_F(Tables, WithPlainTimesIgnoreColumnsOfTheCalendar) {
  EXPECT_EQ(points("week,v\n1,1\n2,2\n52,3", "", "start: 1, end: 2"), (Points{{1, 1}, {2, 2}, {52, 3}}));
  EXPECT_EQ(points("year,v\n2000,1\n2020,2", "", "start: 2000, end: 2003"), (Points{{2000, 1}, {2020, 2}}));
  EXPECT_EQ(points("n,month,v\n0,1,5\n15,1,6\n45,2,7", "column: v"), (Points{{0, 5}, {15, 6}, {45, 7}}));
  EXPECT_EQ(points("x,period\n0,5\n20,7"), (Points{{0, 5}, {20, 7}}));
}

TEST_F(Tables, AreOnlyAdvisedToRepeatAsATypicalYear) {
  EXPECT_THAT(refusal("t,v\n0,1\n20,2", "", "end: 400"), Not(HasSubstr("repeat")));
  EXPECT_THAT(refusal(provider_table("dhis2_months"), "", "date: 2024-01-01, end: 400"),
              HasSubstr("'repeat: 365.2425'"));
  EXPECT_THAT(joined(with(provider_table("dhis2_months"), "repeat: 365", "date: 2064-01-01").warnings),
              HasSubstr("by 10 days"));
}

} // namespace
} // namespace epifront
