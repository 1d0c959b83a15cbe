#include "tests/support/checks.hpp"
#include "text/calendar.hpp"
#include "text/cf_time.hpp"
#include "text/dated_names.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

std::string period_text(const std::optional<CalendarPeriod>& period) {
  return period ? fmt::format("{} +{}", date_text(period->first_day), period->days) : "none";
}

TEST(Calendar, ReadsThePeriodsOfHealthSystems) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"2024-W01", "2024-01-01 +7"},
      {"2021W1", "2021-01-04 +7"},
      {"2020-W53", "2020-12-28 +7"},
      {"2015W1", "2014-12-29 +7"},
      {"2021-W53", "none"},
      {"W5 2024", "2024-01-29 +7"},
      {"2024SunW1", "2023-12-31 +7"},
      {"2025SunW53", "2025-12-28 +7"},
      {"2024WedW2", "2024-01-10 +7"},
      {"2024BiW3", "2024-01-29 +14"},
      {"202402B", "2024-03-01 +61"},
      {"2024Q4", "2024-10-01 +92"},
      {"2024Q5", "none"},
      {"2024S2", "2024-07-01 +184"},
      {"2024April", "2024-04-01 +365"},
      {"April 2024", "2024-04-01 +30"},
      {"January - March 2024", "2024-01-01 +91"},
      {"2024-03-01", "none"},
      {"Week 1 2024-12-30 - 2025-01-05", "2024-12-30 +7"}};
  for (const auto& [text, expected] : cases)
    EXPECT_EQ(period_text(read_period(text)), expected) << text;
}

TEST(Properties, OfWeeksHoldForCenturies) {
  for (const std::chrono::weekday first : {std::chrono::Monday, std::chrono::Sunday}) {
    double next = week_of(1900, 1, first).value_or(CalendarPeriod()).first_day;
    for (int year = 1900; year < 2200; ++year) {
      for (int week = 1; const auto period = week_of(year, week, first); ++week, next += 7) {
        ASSERT_EQ(period->first_day, next);
        ASSERT_EQ(static_cast<int>(date_of(next + 3).year()), year); // Most of a week lies in its year.
        ASSERT_EQ(std::chrono::weekday(date_of(next)), first);
      }
    }
  }
}

TEST(Calendar, ReadsTheTimeAxesOfClimateData) {
  struct Sample {
    std::string units;
    std::string calendar;
    double value;
    std::string date;
  };
  const std::vector<Sample> samples{
      {"hours since 1900-01-01 00:00:00.0", "gregorian", 1086966, "2024-01-01 06:00"},
      {"hours since 1-1-1 00:00:0.0", "", 17067072, "1948-01-01"}, // The first time of NCEP's reanalysis.
      {"days since 0001-01-01", "proleptic_gregorian", 738885, "2024-01-01"},
      {"days since 0001-01-01", "standard", 45, "0001-02-15"},
      {"days since 1800-01-01", "", -657073, "0001-01-01"},
      {"seconds since 1970-01-01T00:00:00Z", "", 1709208000, "2024-02-29 12:00"},
      {"minutes since 2024-01-01 03:00 +03:00", "", 90, "2024-01-01 01:30"},
      {"days since 1850-1-1", "noleap", 174 * 365 + 59, "2024-03-01"},
      {"days since 2023-01-01", "all_leap", 60, "2023-03-01"},
      {"days since 2023-01-01", "360_day", 45, "2023-02-15"},
      {"days since 1900-01-01", "julian", 60, "1900-03-01"},
      {"months since 1960-01-01", "360", 64 * 12 + 3.5, "2024-04-16"},
      {"years since 2000-01-01", "", 24, "2024-01-01"},
      {"day as %Y%m%d.%f", "", 20240229.75, "2024-02-29 18:00"}};
  for (const Sample& each : samples)
    EXPECT_EQ(date_text(CfClock(each.units, each.calendar).day(each.value).value_or(0)), each.date)
        << each.units << " " << each.calendar;
  EXPECT_FALSE(CfClock("days since 2024-01-01", "").day(9.97e36));
  EXPECT_THAT(error_of([] { CfClock("days since 2023-02-29", ""); }),
              HasSubstr("no date of the file's calendar"));
  EXPECT_THAT(error_of([] { CfClock("days since 2023-01-01", "lunar"); }), HasSubstr("no calendar"));
}

TEST(Properties, OfClocksHoldInEveryCalendar) {
  for (const auto& [calendar, days] : {std::pair("standard", 365.2425),
                                       {"julian", 365.25},
                                       {"noleap", 365.0},
                                       {"all_leap", 366.0},
                                       {"360_day", 360.0}}) {
    const CfClock clock("days since 1700-01-01", calendar);
    double last = -INFINITY;
    for (int day = 0; day < 400 * days; day += 1 + day % 3) {
      const double next = clock.day(day).value_or(NAN);
      ASSERT_GT(next, last) << calendar << " " << day;
      last = next;
    }
    EXPECT_EQ(date_text(clock.day(std::round(400 * days)).value_or(0)), "2100-01-01") << calendar;
  }
}

TEST(Calendar, FindsTheDatesInNamesOfFiles) {
  const auto last_of = [](const std::vector<std::string>& names) {
    return period_text(dates_in_names(names, 2023).periods.back());
  };
  EXPECT_EQ(last_of({"chirps-v2.0.2024.01.31", "chirps-v2.0.2024.02.01"}), "2024-02-01 +0");
  EXPECT_EQ(last_of({"chirps-v2.0.2024.01.1", "chirps-v2.0.2024.02.3"}), "2024-02-21 +9");
  EXPECT_EQ(
      last_of({"MOD11A2.A2024001.h16v08.061.2024010123456", "MOD11A2.A2024065.h16v08.061.2024074000000"}),
      "2024-03-05 +0");
  EXPECT_EQ(last_of({"rain_20240101T0000", "rain_20240101T0630"}), "2024-01-01 06:30 +0");
  EXPECT_EQ(last_of({"2023/rain_202312", "2024/rain_202402"}), "2024-02-01 +29");
  EXPECT_EQ(last_of({"sle_ppp_2019_1km", "sle_ppp_2020_1km"}), "2020-01-01 +366");
  for (const std::string ending : {"_10km", "_100m", "_2pt5_min", "_30_sec", "_1km_Aggregated"})
    EXPECT_EQ(last_of({"ppp_2019" + ending, "ppp_2020" + ending}), "2020-01-01 +366") << ending;
  EXPECT_EQ(last_of({"ndvi_2024-W01", "ndvi_2024-W12"}), "2024-03-18 +7");
  EXPECT_EQ(last_of({"rfe2024_01-dk3.v3", "rfe2024_02-dk2.v3"}), "2024-02-11 +10");
  EXPECT_EQ(last_of({"3IMERG.20240101-S000000-E002959", "3IMERG.20240101-S063000-E065959"}),
            "2024-01-01 06:30 +0");
  EXPECT_EQ(last_of({"CHELSA_pr_12_2018_V.2.1", "CHELSA_pr_02_2019_V.2.1"}), "2019-02-01 +28");
  std::vector<std::string> months;
  for (int month = 1; month <= 12; ++month)
    months.push_back(fmt::format("wc2.1_10m_prec_{:02}", month));
  EXPECT_EQ(last_of(months), "2023-12-01 +31");
  for (const std::vector<std::string>& names :
       std::vector<std::vector<std::string>>{{"a_01", "a_02"},
                                             {"01-02-2024", "01-03-2024"},
                                             {"01-02-2024", "02-02-2024"},
                                             {"a.2024.01.1", "a.2024.01.2"},
                                             {"a_2024-02-28", "a_2024-02-30"}})
    EXPECT_NE(error_of([&] { last_of(names); }), "(no error)") << joined(names);
}

} // namespace
} // namespace epifront
