#include "studies/fit/survey.hpp"

#include "text/calendar.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::size_t most_curve_points = 500;

bool is_months_last_day(double day) {
  return day == std::floor(day) && date_of(day + 1).day() == std::chrono::day(1);
}

bool periods_end(const Observation& observation, const Case& problem) {
  const ObservedTable& table = *observation.table;
  if (observation.periods_end) return *observation.periods_end;
  if (table.has_dates)
    return table.says_ending ||
           (table.records.size() > 1 && std::ranges::all_of(table.records, [&](const Record& record) {
              return is_months_last_day(problem.clock.day_of(record.t));
            }));
  const Record& first = table.records.front();
  if (first.t == problem.start && first.value > 0)
    throw InputError(
        first.where,
        "no period of the run ends at its start. Say whether each time starts or ends its period, with "
        "'periods: starting' or 'periods: ending' in the observation");
  return true;
}

/// The edge that lies past the outermost: as far as its neighbour, or a whole month as that is.
double edge_beyond(double edge, double neighbour, bool is_monthly, const Clock& clock) {
  const double guess = 2 * edge - neighbour;
  if (!is_monthly) return guess;
  constexpr double half_a_month = 15;
  const std::chrono::year_month_day date = date_of(clock.day_of(guess) + half_a_month);
  return clock.t_of(
      months_from(static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())))
          .first_day);
}

/// A longer gap may be one period, or may have lost rows.
void require_even_periods(const std::vector<double>& edges, const std::vector<const Record*>& rows,
                          const Units& units) {
  constexpr double most_ratio = 1.4; // Dekads have 8 to 11 days.
  double shortest = INFINITY;
  for (std::size_t k = 1; k < edges.size(); ++k)
    shortest = std::min(shortest, edges[k] - edges[k - 1]);
  for (std::size_t k = 1; k < edges.size(); ++k)
    if (const double gap = edges[k] - edges[k - 1]; gap > most_ratio * shortest)
      throw InputError(rows[k]->where,
                       fmt::format("this row is {:.6g} {} after the last, and another only {:.6g}. Give the "
                                   "observation the 'length' of a period, or "
                                   "'length: uneven' if each fills its gap",
                                   gap, units.times(), shortest));
}

std::vector<Interval> periods_between_rows(const Observation& observation, const Case& problem,
                                           bool is_ending) {
  const ObservedTable& table = *observation.table;
  const Clock& clock = problem.clock;
  const bool has_whole_days =
      table.has_dates && std::ranges::all_of(table.records, [&](const Record& record) {
        return std::remainder(clock.day_of(record.t), 1) == 0;
      });
  std::vector<const Record*> rows;
  std::vector<double> edges;
  for (const Record& record : table.records) {
    if (record.is_absent && observation.has_uneven_periods) continue;
    rows.push_back(&record);
    edges.push_back(is_ending && has_whole_days ? clock.t_of(clock.day_of(record.t) + 1)
                                                : record.t); // A date that ends a period is its last day.
  }
  std::vector<Interval> periods(table.records.size(), {-INFINITY, INFINITY});
  const std::size_t n = edges.size();
  if (const std::optional<double> length = observation.period_length) {
    std::ranges::transform(edges, periods.begin(), [&](double edge) {
      return is_ending ? Interval{edge - *length, edge} : Interval{edge, edge + *length};
    });
    return periods;
  }
  if (n == 1 && !(is_ending && observation.has_uneven_periods))
    throw InputError(rows[0]->where,
                     "one row does not show how long its period is; give the observation a 'length'");
  if (!observation.has_uneven_periods) require_even_periods(edges, rows, clock.units);
  const bool is_monthly = has_whole_days && std::ranges::all_of(edges, [&](double t) {
                            return is_months_last_day(clock.day_of(t) - 1);
                          });
  if (!is_ending)
    edges.push_back(edge_beyond(edges[n - 1], edges[n - 2], is_monthly, clock));
  else
    edges.insert(edges.begin(), observation.has_uneven_periods
                                    ? std::min(problem.start, edges[0])
                                    : edge_beyond(edges[0], edges[1], is_monthly, clock));
  for (std::size_t k = 0; k < n; ++k)
    periods[rows[k] - table.records.data()] = {edges[k], edges[k + 1]};
  return periods;
}

std::vector<Interval> spans_of(const Observation& observation, const Case& problem, FitData::Tally& tally) {
  const std::vector<Record>& records = observation.table->records;
  const bool is_total = observation.kind == Observation::Kind::interval;
  if (is_total && std::ranges::all_of(records, [](const Record& record) { return record.length == 0; })) {
    const bool is_ending = periods_end(observation, problem);
    tally.periods = is_ending ? "ending" : "starting";
    return periods_between_rows(observation, problem, is_ending);
  }
  std::vector<Interval> spans;
  spans.reserve(records.size());
  for (const Record& record : records)
    spans.push_back(is_total ? Interval{record.t, record.t + record.length}
                             : Interval{record.t + record.length / 2, record.t + record.length / 2});
  return spans;
}

void check_value(const Observation& observation, const Record& record, double start) {
  const char* errors = Observation::error_names[static_cast<int>(observation.errors)];
  if (observation.counts() && (record.value < 0 || record.value != std::floor(record.value)))
    throw InputError(
        record.where,
        fmt::format(
            "{} errors need counts, and {} is {}. For rates or estimates, use normal or lognormal errors",
            errors, record.value, record.value < 0 ? "negative" : "not whole"));
  const double origin = observation.kind == Observation::Kind::arrival ? start : 0;
  if (observation.errors == Observation::Errors::lognormal && record.value <= origin)
    throw InputError(
        record.where,
        fmt::format(
            "lognormal errors need values above {}. For counts with zeros, use negative-binomial errors",
            origin));
}

std::array<double, 2> place_of(const Record& record, const ObservedTable& table, const Case& problem) {
  if (table.is_in_degrees && !problem.georeference)
    throw InputError(
        record.where,
        "longitudes and latitudes need a mesh from a raster or a vector file that has a coordinate system");
  if (table.axes < problem.grid.dimension)
    throw InputError(record.where, "the mesh is 2-D, so this table needs a column y");
  std::array<double, 2> point = table.is_in_degrees ? project(problem.georeference.value(), record.point[0],
                                                              record.point[1], record.where)
                                                    : record.point;
  if (problem.grid.dimension == 1) point[1] = problem.grid.axes[1].centre(0);
  for (int axis = 0; axis < problem.grid.dimension; ++axis)
    if (const Axis& line = problem.grid.axes[axis]; !line.contains(point[axis]))
      throw InputError(
          record.where,
          fmt::format("this place has {0} = {1:.6g}, but the mesh runs from {0} = {2:.6g} to {3:.6g}",
                      axis == 0 ? 'x' : 'y', point[axis], line.low, line.high) +
              (table.is_in_degrees ? "; check its longitude and latitude" : ""));
  return point;
}

void add_rows(const Case& problem, std::size_t index, FitData& data) {
  const Observation& observation = problem.fit->observations[index];
  const std::vector<Record>& records = observation.table->records;
  const double end = problem.end.value_or(problem.start);
  const double round_off = 1e-9 * (end - problem.start);
  FitData::Tally& tally = data.tallies.emplace_back();
  const std::vector<Interval> spans = spans_of(observation, problem, tally);
  const Record* first_outside = nullptr;
  for (std::size_t k = 0; k < records.size(); ++k) {
    const Record& record = records[k];
    const bool is_outside = spans[k].low < problem.start - round_off || spans[k].high > end + round_off;
    if (std::isnan(record.value)) {
      tally.missing += is_outside && observation.kind != Observation::Kind::arrival ? 0 : 1;
    } else if (is_outside) {
      if (tally.outside++ == 0) first_outside = &record;
    } else {
      check_value(observation, record, problem.start);
      Reading& reading = data.survey.emplace_back(
          Reading{.observation = index, .t = std::clamp(spans[k].high, problem.start, end)});
      if (observation.kind == Observation::Kind::interval)
        reading.from = std::max(spans[k].low, problem.start);
      if (observation.kind == Observation::Kind::arrival)
        reading.point = place_of(record, *observation.table, problem);
      data.records.push_back(&record);
      ++tally.used;
    }
  }
  const std::string run = fmt::format("the run, which goes from {} to {}", problem.clock.text(problem.start),
                                      problem.clock.text(end));
  if (tally.used == 0)
    throw InputError(first_outside != nullptr ? first_outside->where : observation.where,
                     fmt::format("no row of '{}' has a value within {}", observation.name, run));
  if (first_outside != nullptr)
    data.warnings.push_back(diagnostic(
        first_outside->where, "warning",
        fmt::format("{} of '{}' {} outside {}, and {} left out",
                    tally.outside == 1 ? "this row" : fmt::format("this and {} more rows", tally.outside - 1),
                    observation.name, tally.outside == 1 ? "lies" : "lie", run,
                    tally.outside == 1 ? "is" : "are")));
}

/// The gaps between the rows are filled too.
void add_periods(const Readings& rows, double end, Readings& curves) {
  double typical = 0;
  for (const Reading& row : rows)
    typical += (row.t - row.from.value_or(row.t)) / static_cast<double>(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    curves.push_back(rows[k]);
    const bool is_last = k + 1 == rows.size();
    const double room = (is_last ? end : rows[k + 1].from.value_or(end)) - rows[k].t;
    const double count = is_last ? std::floor(room / typical + 1e-9) : std::round(room / typical);
    const double length = is_last ? typical : room / count;
    const int stride = 1 + static_cast<int>(count / most_curve_points);
    for (int n = 0; n < count; n += stride)
      curves.push_back({.observation = rows[k].observation,
                        .t = std::min(rows[k].t + (n + 1) * length, end),
                        .from = rows[k].t + n * length});
  }
}

} // namespace

FitData::FitData(const Case& problem) {
  const FitSettings& fit = *problem.fit;
  for (std::size_t k = 0; k < fit.observations.size(); ++k)
    add_rows(problem, k, *this);
  const auto spreads =
      static_cast<std::size_t>(std::ranges::count_if(fit.observations, &Observation::has_unknown_spread));
  if (fit.unknowns.size() + spreads > survey.size())
    throw InputError(
        fit.where,
        fmt::format(
            "there are more unknowns than rows: {} to fit{}, and only {} with a value. Fix some, or add data",
            fit.unknowns.size(), spreads > 0 ? fmt::format(" and {} of the errors' spread", spreads) : "",
            survey.size()));
}

Readings curves_of(const Case& problem, const FitData& data) {
  Readings curves;
  const double end = problem.end.value_or(problem.start);
  for (std::size_t k = 0; k < problem.fit->observations.size(); ++k) {
    Readings rows;
    std::ranges::copy_if(data.survey, std::back_inserter(rows),
                         [&](const Reading& row) { return row.observation == k; });
    const Observation::Kind kind = problem.fit->observations[k].kind;
    if (kind == Observation::Kind::arrival) curves.insert(curves.end(), rows.begin(), rows.end());
    if (kind == Observation::Kind::interval) add_periods(rows, end, curves);
    if (kind != Observation::Kind::instant) continue;
    std::set<double> times{end};
    for (std::size_t n = 0; n < problem.output.times.size();
         n += 1 + problem.output.times.size() / most_curve_points)
      times.insert(problem.output.times[n]);
    for (const Reading& row : rows)
      times.insert(row.t);
    for (const double t : times)
      curves.push_back({.observation = k, .t = t});
  }
  return curves;
}

} // namespace epifront
