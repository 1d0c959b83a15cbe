#include "studies/settings/periods.hpp"

#include "analysis/linear_algebra.hpp"
#include "studies/run/site.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/repetition.hpp"
#include "text/limits.hpp"
#include "text/numbers.hpp"

#include <fmt/format.h>
#include <numbers>

namespace epifront {
namespace {

constexpr std::array axis_letters{'x', 'y'};

bool is_multiple(double length, double unit) {
  constexpr double round_off = 1e-9;
  const double count = length / unit;
  return std::round(count) >= 1 && std::abs(count - std::round(count)) <= round_off * count;
}

std::vector<Expr> bound_expressions(const Case& problem) {
  return problem.model.binder()(governing_expressions(problem));
}

/// That of sin, cos or mod of a multiple of t, plus anything without t.
std::optional<double> own_period(const Expr& part) {
  const bool is_angle = part.op() == Op::sin || part.op() == Op::cos;
  if (!is_angle && (part.op() != Op::mod || !part.operands()[1].is_constant())) return std::nullopt;
  const Expr slope = derivatives({&part.operands()[0], 1}, Symbol::time())[0];
  if (!slope.is_constant() || slope.is(0)) return std::nullopt;
  return std::abs((is_angle ? 2 * std::numbers::pi : part.operands()[1].constant()) / slope.constant());
}

std::vector<double> periods_of_parts(const Case& problem, const std::vector<Expr>& exprs) {
  std::vector<double> periods;
  for (const Event& event : problem.events)
    if (event.for_ever) periods.push_back(event.for_ever->interval);
  visit(exprs, [&](const Expr& part) {
    if (const std::optional<double> period = own_period(part)) periods.push_back(*period);
    if (part.op() != Op::symbol || !part.varies_in_time() || part.uses(Symbol::Kind::time)) return;
    const Series& series = problem.series[part.symbol().index];
    if (!series.repeats)
      throw NoAnswer(fmt::format("the {} '{}' does not repeat; give it 'repeat' if its {} are a typical year",
                                 series.counts_slices ? "raster" : "series", series.name,
                                 series.counts_slices ? "times" : "rows"));
    periods.push_back(series.rows.back().t - series.rows.front().t);
  });
  return periods;
}

double common_period(const std::vector<double>& periods) {
  constexpr int most_multiples_taken = 12;
  constexpr int most_multiples_named = 1000;
  constexpr int digits = 13;
  if (periods.empty()) throw NoAnswer("the parameters vary in time; if they repeat, give period.t");
  const double shortest = std::ranges::min(periods);
  const double longest = std::ranges::max(periods);
  std::string advice = "give period.t if they have a long one";
  for (int multiple = 1; multiple <= most_multiples_named; ++multiple) {
    if (!std::ranges::all_of(periods, [&](double each) { return is_multiple(multiple * longest, each); }))
      continue;
    const double period = rounded(multiple * longest, digits);
    if (multiple <= most_multiples_taken) return period;
    advice = fmt::format("give period.t = {} to take a long one", period);
    break;
  }
  throw NoAnswer(
      fmt::format("the periods in the case, from {:.6g} to {:.6g}, have no short common multiple; {}",
                  shortest, longest, advice));
}

/// Why the case does not repeat after this time, if it does not.
std::optional<std::string> time_mismatch(const Case& problem, double period) {
  for (const Event& event : problem.events)
    if (event.for_ever && !is_multiple(period, event.for_ever->interval))
      return fmt::format("an event comes every {:.9g}, which does not divide {:.9g}",
                         event.for_ever->interval, period);
  const std::optional<double> t = first_mismatch(problem, bound_expressions(problem), Symbol::time(), period);
  if (!t) return std::nullopt;
  return fmt::format("the parameters at t = {:.6g} are not those at t = {:.6g}", *t, *t + period);
}

void make_periodic(Case& problem, int axis, double length, int cells) {
  Axis& line = problem.grid.axes[axis];
  line = {.low = line.low, .high = line.low + length, .cells = cells, .periodic = true};
  for (Sides& sides : problem.boundaries)
    sides[2 * axis] = sides[2 * axis + 1] = {.kind = Boundary::Kind::periodic, .formula = {}};
}

bool is_same_land(const Landscape& a, const Landscape& b, const std::set<Symbol>& used) {
  constexpr double resampling_round_off = 1e-6;
  bool is_same = true;
  for (int j = 0; j < a.domain.rows(); ++j) {
    for (int i = 0; i < a.domain.columns(); ++i) {
      is_same = is_same && a.domain.is_active(i, j) == b.domain.is_active(i, j);
      for (std::size_t k = 0; is_same && a.domain.is_active(i, j) && k < a.rasters.size(); ++k) {
        const double value = a.rasters[k].row(0, j)[i];
        is_same = !used.contains(Symbol::field(k)) ||
                  std::abs(value - b.rasters[k].row(0, j)[i]) <= resampling_round_off * std::abs(value);
      }
    }
  }
  for (std::size_t k = 0; k < a.dated.size(); ++k)
    is_same =
        is_same && (!used.contains(Symbol::dated_field(a.dated[k].timetable)) ||
                    std::ranges::equal(a.dated[k].fingerprints, b.dated[k].fingerprints,
                                       [](double first, double second) {
                                         return std::abs(first - second) <= resampling_round_off * first;
                                       }));
  return !a.domain.ranks().any(!is_same);
}

/// Each whole period of the mesh is read, and set against the first.
void require_repeating_land(const Case& patch, const Grid& whole, const StatedPeriod& stated,
                            const Ranks& ranks) {
  const std::set<Symbol> used = symbols_in(bound_expressions(patch));
  const Site first(patch, ranks);
  std::array<int, 2> counts{};
  for (const int axis : {0, 1})
    counts[axis] = std::max(1, whole.axes[axis].cells / patch.grid.axes[axis].cells);
  for (int number = 1; number < counts[0] * counts[1]; ++number) {
    Case other = patch;
    for (const int axis : {0, 1}) {
      Axis& line = other.grid.axes[axis];
      const double shift = (line.high - line.low) * (axis == 0 ? number % counts[0] : number / counts[0]);
      line.low += shift;
      line.high += shift;
    }
    Site(other, ranks).work([&](const Landscape& land) {
      if (!is_same_land(*first.landscape(), land, used))
        throw InputError(
            stated.where,
            fmt::format("this is not a period: the rasters or the mask from x = {:.6g}{} on are not "
                        "those at the start of the mesh",
                        other.grid.axes[0].low,
                        whole.dimension == 2 ? fmt::format(", y = {:.6g}", other.grid.axes[1].low) : ""));
    });
  }
}

} // namespace

double time_period_of(const Case& problem) {
  if (const std::optional<StatedPeriod>& stated = problem.time_period) {
    if (const auto mismatch = time_mismatch(problem, stated->length))
      throw InputError(stated->where, "this is not a period: " + *mismatch);
    return stated->length;
  }
  const double period = common_period(periods_of_parts(problem, bound_expressions(problem)));
  if (const auto mismatch = time_mismatch(problem, period))
    throw NoAnswer(fmt::format("the case does not repeat after {:.9g}: {}", period, *mismatch));
  return period;
}

bool repeats_after(const Case& problem, double period) {
  return !time_mismatch(problem, period);
}

void cut_to_one_period(Case& problem, double period) {
  constexpr double round_off = 1e-9;
  const double start_of_run = problem.start;
  for (const Event& event : problem.events)
    if (event.for_ever)
      problem.start = std::max(problem.start, std::ranges::max(event.for_ever->first_times));
  const double start = problem.start;
  problem.end = start + period;
  problem.schedule.clear();
  for (std::size_t e = 0; e < problem.events.size(); ++e) {
    const auto [first_times, interval] = problem.events[e].for_ever.value_or(Event::Repetition());
    for (const double first : first_times) {
      if (period / interval > limits::events) throw NoAnswer("the events are too many in one period");
      const double skipped = std::ceil((start - first) / interval - round_off);
      if (skipped > limits::events) throw NoAnswer("the events are too many before the last one begins");
      for (int k = 0; k < skipped; ++k)
        if (k >= (start_of_run - first) / interval - round_off)
          problem.schedule.emplace_back(rounded(first + k * interval, exact_digits, period), e);
      for (int k = 0; k < std::lround(period / interval); ++k)
        problem.schedule.emplace_back(
            std::max(start, rounded(first + (skipped + k) * interval, exact_digits, period)), e);
    }
  }
  std::ranges::sort(problem.schedule);
}

void check_space_periods(const Case& problem) {
  std::vector<Expr> exprs = bound_expressions(problem);
  exprs.push_back(problem.mask.expr);
  for (const int axis : {0, 1}) {
    const std::optional<StatedPeriod>& stated = problem.space_periods[axis];
    if (!stated) continue;
    if (const auto place = first_mismatch(problem, exprs, Symbol::coordinate(axis), stated->length))
      throw InputError(
          stated->where,
          fmt::format("this is not a period: the parameters at {0} = {1:.6g} are not those at {0} = {2:.6g}",
                      axis_letters[axis], *place, *place + stated->length));
  }
}

void cut_to_one_patch(Case& problem, const Ranks& ranks) {
  const Grid whole = problem.grid;
  const std::vector<Expr> exprs = bound_expressions(problem);
  const bool has_rasters = problem.mesh_raster || problem.mesh_features || problem.mask.expr.uses_maps() ||
                           std::ranges::any_of(exprs, &Expr::uses_maps);
  std::optional<StatedPeriod> any_stated;
  for (const int axis : {0, 1}) {
    const std::optional<StatedPeriod>& stated = problem.space_periods[axis];
    if (!stated) continue;
    any_stated = stated;
    const Axis& line = whole.axes[axis];
    const double cells = std::round(stated->length / line.spacing());
    if (cells < least_cells_in_a_period)
      throw InputError(stated->where,
                       fmt::format("a period needs at least {} cells", least_cells_in_a_period));
    if (cells > 2.0 * line.cells) throw InputError(stated->where, "this period is far longer than the mesh");
    if (has_rasters && !is_multiple(stated->length, line.spacing()))
      throw InputError(stated->where, "with rasters, a period must be a whole number of cells");
    make_periodic(problem, axis, stated->length, static_cast<int>(cells));
  }
  if (!any_stated) return;
  if (has_rasters) return require_repeating_land(problem, whole, *any_stated, ranks);
  // Across stripes nothing varies, and a few cells serve.
  std::set<Symbol> used = symbols_in(exprs);
  used.merge(symbols_in({&problem.mask.expr, 1}));
  for (int axis = 0; axis < whole.dimension; ++axis)
    if (!problem.space_periods[axis] && !used.contains(Symbol::coordinate(axis)) &&
        !has_set_side(problem, axis))
      make_periodic(problem, axis, least_cells_in_a_period * whole.axes[axis].spacing(),
                    least_cells_in_a_period);
}

} // namespace epifront
