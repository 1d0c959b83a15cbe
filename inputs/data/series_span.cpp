#include "inputs/data/series_span.hpp"

#include "models/parser.hpp"
#include "text/calendar.hpp"
#include "text/dates.hpp"
#include "text/limits.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

double widest_gap(const std::vector<Series::Row>& rows) {
  double widest = 0;
  for (std::size_t k = 1; k < rows.size(); ++k)
    widest = std::max(widest, rows[k].t - rows[k - 1].t);
  return widest;
}

/// A typical year that is dated long ago comes round at another time of our year, unless its period is ours.
void warn_of_drift(const FileSeries& file, const Value& repeat, double period, const RunSpan& run,
                   std::vector<std::string>& warnings) {
  constexpr double days_off_a_year = 6;
  constexpr double notable_days = 3;
  const double first = file.series.rows.front().t;
  const double excess = run.clock.in_days(period) - calendar_year;
  const double drift = std::abs(std::floor((run.start - first) / period) * excess);
  if (file.has_years && std::abs(excess) < days_off_a_year && drift > notable_days)
    warnings.push_back(
        diagnostic(repeat.where, "warning",
                   fmt::format("by the start of the run, this period has moved the dates of {} by {:.0f} "
                               "days; 'repeat: {:.7g}' keeps them with the calendar",
                               file.file_name, drift, run.clock.of_days(calendar_year))));
}

void close_period(FileSeries& file, const Value& repeat, const RunSpan& run,
                  std::vector<std::string>& warnings) {
  constexpr double round_off = 1e-9;
  std::vector<Series::Row>& rows = file.series.rows;
  const double period = positive_value(repeat);
  const double gap = rows.front().t + period - rows.back().t;
  if (gap < -round_off * period)
    throw InputError(repeat.where,
                     fmt::format("the {} of {} span {:.6g} {}, which is more than this", file.parts,
                                 file.file_name, period - gap, run.clock.units.times()));
  const bool is_stepped = file.series.is_stepped;
  // Two or three steps may well mark the seasons, and then the last one lasts.
  constexpr std::size_t few_steps = 4;
  if (gap > 2 * widest_gap(rows) && (!is_stepped || (rows.size() > few_steps && 2 * gap > period)))
    warnings.push_back(diagnostic(
        repeat.where, "warning",
        fmt::format("the last {:.6g} {} of each period have no {}; the series {}", gap,
                    run.clock.units.times(), file.parts,
                    is_stepped ? "keeps its last value" : "runs straight from its last value to its first")));
  warn_of_drift(file, repeat, period, run, warnings);
  if (gap > round_off * period)
    rows.push_back({rows.front().t + period, rows.front().value, rows.front().offset});
  file.series.repeats = true;
}

/// Daily or monthly steps also cover the day or the month that the last row begins.
double end_of_last_step(const Series& series) {
  const std::vector<Series::Row>& rows = series.rows;
  const std::size_t n = rows.size();
  if (!series.is_stepped || n <= 2) return rows.back().t;
  constexpr double widest_over_mean = 1.15;
  constexpr double last_over_widest = 0.85;
  const double widest = widest_gap(rows);
  const bool is_evenly_spaced =
      widest < widest_over_mean * (rows.back().t - rows.front().t) / static_cast<double>(n - 1) &&
      rows[n - 1].t - rows[n - 2].t > last_over_widest * widest;
  return rows.back().t + (is_evenly_spaced ? widest : 0);
}

/// `repeat` is only offered for what can be a typical year.
std::string coverage_advice(const FileSeries& file, const RunSpan& run) {
  constexpr double most_of_a_year = 300;
  const std::vector<Series::Row>& rows = file.series.rows;
  const double span = run.clock.in_days(rows.back().t - rows.front().t);
  const bool overlaps = file.covers_from <= run.end && file.covers_to >= run.start;
  std::string advice = overlaps                    ? fmt::format("add {}, or shorten the run", file.parts)
                       : file.has_years            ? "check time.date, which is the date of t = 0"
                       : file.series.counts_slices ? "check the times of the run"
                                                   : "if its times are not " + run.clock.units.times() +
                                                         ", say what they are with 'time_format'";
  if (span >= most_of_a_year && span < calendar_year)
    advice += fmt::format(". If it is a typical year, give it 'repeat: {:.7g}'",
                          run.clock.of_days(run.clock.date ? calendar_year : 365));
  return advice;
}

void check_coverage(FileSeries& file, const RunSpan& run) {
  if (file.covers_to == file.series.rows.back().t) file.covers_to = end_of_last_step(file.series);
  const bool starts_late = file.covers_from > run.start;
  // In units other than days, the end of a last period is a sum that may be rounded down.
  constexpr double round_off = 1e-14;
  if (!starts_late && file.covers_to >= run.end - round_off * std::abs(run.end)) return;
  const std::string dates =
      file.has_years && run.clock.date
          ? fmt::format(" (its dates are {} to {})", date_text(run.clock.day_of(file.covers_from)),
                        date_text(run.clock.day_of(file.covers_to)))
          : "";
  throw InputError(
      starts_late ? file.first_where : file.last_where,
      fmt::format("'{}' covers t = {:.6g} to {:.6g}, but the run goes from {:.6g} to {:.6g}{}; {}",
                  file.series.name, file.covers_from, file.covers_to, run.start, run.end, dates,
                  coverage_advice(file, run)));
}

/// Counted from year 0, for midnight on the first of a month.
std::optional<double> month_count(double day) {
  const std::chrono::year_month_day date = date_of(day);
  if (day != std::floor(day) || date.day() != std::chrono::day(1)) return std::nullopt;
  return static_cast<int>(date.year()) * months_in_a_year +
         static_cast<int>(static_cast<unsigned>(date.month())) - 1;
}

double day_of_month_count(double count) {
  return months_from(0, 1 + static_cast<int>(std::lround(count))).first_day;
}

/// Of rising places whose steps are multiples of the shortest.
AbsentTimes skipped_places(const std::vector<double>& places) {
  constexpr double round_off = 1e-6;
  double spacing = INFINITY;
  for (std::size_t k = 1; k < places.size(); ++k)
    spacing = std::min(spacing, places[k] - places[k - 1]);
  AbsentTimes skipped;
  std::size_t leaps = 0;
  for (std::size_t k = 1; k < places.size(); ++k) {
    const double steps = (places[k] - places[k - 1]) / spacing;
    if (!(std::abs(steps - std::round(steps)) <= round_off * steps) ||
        static_cast<double>(skipped.times.size()) + steps > limits::slices)
      return {.times = {}, .is_regular = false};
    leaps += std::lround(steps) > 1 ? 1 : 0;
    for (int n = 1; n < std::lround(steps); ++n)
      skipped.times.push_back(std::lerp(places[k - 1], places[k], n / std::round(steps)));
  }
  skipped.are_few = 2 * leaps < places.size();
  return skipped;
}

/// Monthly ones stand on the first or the last day of their months.
AbsentTimes absent_instants(const std::vector<TimeSpan>& spans, const Clock& clock) {
  std::vector<double> times(spans.size());
  std::ranges::transform(spans, times.begin(), &TimeSpan::t);
  for (const double days_early : {0, 1}) {
    std::vector<double> months;
    for (const double t : times)
      if (const std::optional<double> count = month_count(clock.day_of(t) + days_early))
        months.push_back(*count);
    if (months.size() < times.size()) continue;
    AbsentTimes skipped = skipped_places(months);
    for (double& t : skipped.times)
      t = clock.t_of(day_of_month_count(t) - days_early);
    return skipped;
  }
  return skipped_places(times);
}

TimeSpan next_period(TimeSpan period, const Clock& clock) {
  const double end = period.t + period.length;
  const std::optional<double> first_month = month_count(clock.day_of(period.t));
  const std::optional<double> next_month = month_count(clock.day_of(end));
  if (!first_month || !next_month) return {end, period.length};
  return {end, clock.t_of(day_of_month_count(2 * *next_month - *first_month)) - end};
}

AbsentTimes absent_periods(const std::vector<TimeSpan>& spans, const Clock& clock) {
  AbsentTimes absent;
  for (std::size_t k = 0; k + 1 < spans.size(); ++k) // Half a period's leeway lets a year close on day 365.
    for (TimeSpan next = next_period(spans[k], clock);
         next.length > 0 && next.t + next.length / 2 < spans[k + 1].t && absent.times.size() < limits::slices;
         next = next_period(next, clock))
      absent.times.push_back(next.t);
  return absent;
}

} // namespace

Series fitted_to_run(FileSeries file, const Value& entry, const RunSpan& run,
                     std::vector<std::string>& warnings) {
  if (const Value* repeat = entry.find("repeat"))
    close_period(file, *repeat, run, warnings);
  else
    check_coverage(file, run);
  return std::move(file.series);
}

AbsentTimes absent_times(std::vector<TimeSpan> spans, const Value& entry, const RunSpan& run) {

  const Clock& clock = run.clock;
  const bool are_periods = spans.front().length > 0;
  AbsentTimes absent = are_periods ? AbsentTimes() : absent_instants(spans, clock);
  const Value* repeat = entry.find("repeat");
  if (repeat != nullptr) spans.push_back({spans.front().t + positive_value(*repeat), 0});
  if (are_periods) return absent_periods(spans, clock);
  if (repeat == nullptr) return absent;
  const AbsentTimes round_the_end = absent_instants(spans, clock);
  return round_the_end.is_regular && round_the_end.are_few && absent.are_few ? round_the_end : absent;
}

void warn_of_absent_times(const FileSeries& file, const std::vector<TimeSpan>& spans, const Value& entry,
                          const RunSpan& run, const std::string& remedy, std::vector<std::string>& warnings) {
  std::vector<double> times(spans.size());
  std::ranges::transform(spans, times.begin(), &TimeSpan::t);
  AbsentTimes found = absent_times(spans, entry, run);
  std::vector<double>& absent = found.times;
  if (!found.are_few || (!file.has_years && spans.front().length == 0)) return;
  if (entry.find("repeat") == nullptr) {
    const auto before_start = std::ranges::upper_bound(times, run.start);
    const auto after_end = std::ranges::lower_bound(times, run.end);
    std::erase_if(absent, [&](double t) {
      return (before_start != times.begin() && t < before_start[-1]) ||
             (after_end != times.end() && t > *after_end);
    });
  }
  if (absent.empty()) return;
  warnings.push_back(diagnostic(
      entry.key_where, "warning",
      fmt::format("{} skips {}{}, so '{}' {} there{}", file.file_name, run.clock.text(absent.front()),
                  absent.size() > 1 ? fmt::format(" and {} more times", absent.size() - 1) : "", entry.key,
                  file.series.is_stepped ? "keeps its earlier value" : "runs straight across", remedy)));
}

} // namespace epifront
