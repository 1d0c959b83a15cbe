// The sections `time` and `solver`.
#include "inputs/sections.hpp"
#include "models/parser.hpp"
#include "text/dates.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

double date_value(const Value& scalar) {
  const auto [day_first, month_first] = read_date(scalar.text);
  if (!day_first && !month_first)
    throw InputError(scalar.where, "this is no date of the calendar; write it as in 2024-03-31");
  if (day_first && month_first && day_first != month_first)
    throw InputError(scalar.where,
                     "this date may have the day or the month first; write it as in 2024-03-31");
  return day_first ? *day_first : month_first.value_or(0);
}

/// With a year of four digits and two more parts, whether or not there is such a day.
bool is_written_as_date(const std::string& text) {
  std::string pattern = text;
  std::ranges::replace_if(
      pattern, [](char c) { return c >= '0' && c <= '9'; }, '0');
  const auto separators = std::ranges::count_if(
      pattern, [](char c) { return std::string_view("-/. ").find(c) != std::string_view::npos; });
  return pattern == "0000-00-00" ||
         (separators >= 2 && pattern.find("0000") != std::string::npos && read_date(text).is_date());
}

std::optional<double> read_step(const Value* value, const Case& result) {
  if (value == nullptr) return std::nullopt;
  const double step = positive_value(*value);
  constexpr double least_share_of_t = 1e-12;
  if (step < least_share_of_t * std::max(std::abs(result.start), std::abs(result.end.value_or(0))))
    throw InputError(value->where, "a step this short is lost in the round-off of the time");
  return step;
}

} // namespace

double time_value(const Value& scalar, const Case& result) {
  // 2024-06-01 is also a subtraction, but nobody means that.
  if (!is_written_as_date(scalar.text)) return constant_value(scalar);
  if (!result.clock.date)
    throw InputError(scalar.where, "a date needs the date of t = 0, as in `time: {date: 2024-01-01}`");
  return result.clock.t_of(date_value(scalar));
}

void read_time(Value& document, Case& result) {
  Value& time = document.set_default("time", Value::map());
  result.clock.units = result.model.units;
  if (const Value* date = time.find("date")) {
    result.clock.require_calendar(date->where);
    result.clock.date = date_value(*date);
  }
  result.start = time_value(time.set_default("start", Value::number(0)), result);
  const Value* end = time.find("end");
  if (end == nullptr) return;
  result.end = time_value(*end, result);
  if (!(result.end > result.start))
    throw InputError(end->where, fmt::format("the end must come after the start, which is {}", result.start));
}

void read_periods(const Value& document, Case& result) {
  for (const Value& item : document["period"].items) {
    const StatedPeriod period{positive_value(item), item.where};
    if (item.key == "t") {
      result.time_period = period;
      continue;
    }
    const int axis = item.key == "x" ? 0 : 1;
    if (axis >= result.grid.dimension)
      throw InputError(item.key_where, "a period in " + item.key + " needs a mesh along " + item.key);
    result.space_periods[axis] = period;
  }
}

void read_solver(Value& document, Case& result) {
  using Method = SolverSettings::Method;
  Value& section = document.set_default("solver", Value::map());
  SolverSettings& solver = result.solver;
  const std::string method = section.set_default("method", Value::scalar("factored")).text;
  solver.method = method == "bdf" ? Method::bdf : method == "arkimex" ? Method::arkimex : Method::factored;

  // Each default keeps the error in time below that of the meshes people use in that dimension.
  // PETSc's methods need a lower one to be as accurate as the factored method.
  constexpr std::array factored_rtol{1e-8, 1e-5, 1e-3};
  constexpr std::array assembled_rtol{1e-8, 1e-6, 1e-5};
  const std::array default_rtol = solver.method == Method::factored ? factored_rtol : assembled_rtol;
  solver.default_rtol = default_rtol[result.grid.dimension];
  solver.is_rtol_given = section.find("rtol") != nullptr;
  const Value rtol = section.set_default("rtol", Value::number(solver.default_rtol));
  solver.rtol = constant_value(rtol);
  constexpr double lowest_rtol = 1e-14;
  if (!(solver.rtol >= lowest_rtol && solver.rtol < 1))
    throw InputError(rtol.where, "'rtol' must be at least 1e-14 and below 1");
  if (const Value& atol = section.set_default("atol", Value::scalar("auto")); atol.text != "auto")
    solver.atol = positive_value(atol);
  solver.dt = read_step(section.find("dt"), result);
  solver.max_dt = read_step(section.find("max_dt"), result);
  if (solver.dt && solver.max_dt && solver.dt > solver.max_dt)
    throw InputError(section["dt"].where, "the fixed step 'dt' is longer than 'max_dt'");
}

} // namespace epifront
