#include "tests/fuzz/targets.hpp"

#include "inputs/case_difference.hpp"
#include "inputs/case_reader.hpp"
#include "inputs/data/arrival_table.hpp"
#include "inputs/data/series_reader.hpp"
#include "models/parser.hpp"
#include "models/strip_compiler.hpp"
#include "text/cf_time.hpp"
#include "text/dated_names.hpp"
#include "text/dates.hpp"
#include "text/durations.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace epifront {
namespace {

template <class Work>
bool accepts(const Work& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    if (error.exit_status() != exit_bad_input) throw std::logic_error(error.what());
    return false;
  }
}

Location source_of(const std::string& bytes) {
  return location_of("input", decode_text(bytes, "input"));
}

std::string no_files(const std::filesystem::path& /*path*/, const Location& where) {
  throw InputError(where, "there are no files");
}

} // namespace

bool try_expression(const std::string& bytes) {
  return accepts([&] {
    const Location where = source_of(bytes);
    const std::vector<Symbol> variables{Symbol::array(0), Symbol::scalar(0)};
    std::vector exprs{parse_expression(Value::scalar(where.source->text, where),
                                       [&](const std::string& name, const Location& at) {
                                         if (name.size() > 3) throw InputError(at, "unknown name");
                                         return Expr(variables[name[0] & 1]);
                                       })};
    exprs.push_back(derivatives(exprs, variables[0])[0]);
    Tape(exprs, variables)(std::vector{0.5, 2.0});
    strip::compile(exprs, {variables.data(), 1});
  });
}

bool try_case(const std::string& bytes) {
  // GDAL has its own fuzzers, and must not be sent to whatever path the input names.
  std::string record;
  const bool is_valid = accepts([&] {
    const Location start = source_of(bytes);
    const std::string text = to_yaml(parse_yaml(start));
    if (text.find("raster") != std::string::npos || text.find("vector") != std::string::npos)
      throw InputError("maps are not tried");
    record = CaseDraft(start, {}, no_files).finish().record;
  });
  if (!is_valid) return false;
  std::string again;
  if (!accepts([&] { again = CaseDraft(source_of(record), {}, no_files).finish().record; }) ||
      case_difference(record, again))
    throw std::logic_error("the record of a valid case does not read back as that case:\n" + record);
  return true;
}

bool try_series(const std::string& bytes) {
  read_date(bytes);
  accepts([&] { read_duration(bytes, {}); });
  // The length chooses the keys, so that a fuzzer reaches them all.
  const std::vector<std::string> choices{"{}",
                                         "{column: rain}",
                                         "{gaps: linear, missing: -999}",
                                         "{repeat: 365, gaps: previous}",
                                         "{rows: {district: Bo}, gaps: 0}",
                                         "{column: rain, interpolate: step}",
                                         "{time_format: weeks}",
                                         "{time_column: [year, month, day]}"};
  const Value entry = parse_yaml(location_of("entry", choices[bytes.size() % choices.size()]));
  constexpr double march_2024 = 19'783;
  const RunSpan run{.clock = {.date = bytes.size() % 3 == 0 ? std::nullopt : std::optional(march_2024)}};
  return accepts([&] {
    std::vector<std::string> warnings;
    std::ignore = accepts([&] { read_observed(source_of(bytes), entry, run, warnings); });
    std::ignore = accepts([&] {
      read_arrivals(source_of(bytes), parse_yaml(location_of("entry", "{arrivals: places.csv}")), run.clock,
                    warnings);
    });
    const std::vector<Series::Row> rows = read_series(source_of(bytes), entry, run, warnings).rows;
    if (rows.empty() || !std::ranges::is_sorted(rows, {}, &Series::Row::t) ||
        !std::ranges::all_of(
            rows, [](const Series::Row& row) { return std::isfinite(row.t) && std::isfinite(row.value); }))
      throw std::logic_error("an accepted series is empty, out of order or not finite");
  });
}

bool try_calendar(const std::string& bytes) {
  std::vector<std::string> lines;
  std::istringstream text(bytes);
  for (std::string line; std::getline(text, line);)
    lines.push_back(line);
  lines.resize(std::max<std::size_t>(lines.size(), 2));
  const std::optional<CalendarPeriod> period = read_period(lines[0]);
  if (period && !(period->days > 0 && period->days <= 366))
    throw std::logic_error("a period is empty or over a year");
  const bool are_units = accepts([&] {
    const CfClock clock(lines[0], lines[1]);
    const std::optional<double> earlier = clock.day(-1000);
    const std::optional<double> later = clock.day(1000);
    if (earlier && later && !(*earlier <= *later)) throw std::logic_error("a clock runs backwards");
  });
  const bool are_names = accepts([&] {
    if (dates_in_names(lines, common_year).periods.size() != lines.size())
      throw std::logic_error("a name has no date");
  });
  return period || are_units || are_names;
}

} // namespace epifront
