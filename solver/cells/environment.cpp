#include "solver/cells/environment.hpp"

#include "models/tape.hpp"
#include "solver/cells/cell_program.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {
namespace {

/// Times are told apart down to this share of their size: a few hundred roundings.
constexpr double time_precision = 1e-13;

/// The symbols of the means at the start of the step follow those of the means now.
constexpr std::size_t first_mean_at_start = std::size_t{1} << 20;

/// What a symbol of the kind `time` stands for, other than Symbol::time() itself: something of the time or of
/// a series at the start of the step.
struct StartReading {
  enum class Of : std::uint8_t { value, weighted_slope };
  static constexpr std::size_t readings_of_each = 2;

  Of of = Of::value;
  std::optional<std::size_t> series; ///< None for the time.

  [[nodiscard]] Symbol symbol() const {
    const std::size_t source = series ? 1 + *series : 0;
    return {Symbol::Kind::time, 1 + readings_of_each * source + static_cast<std::size_t>(of)};
  }

  static StartReading from(Symbol symbol) {
    const std::size_t source = (symbol.index - 1) / readings_of_each;
    return {.of = static_cast<Of>((symbol.index - 1) % readings_of_each),
            .series = source > 0 ? std::optional(source - 1) : std::nullopt};
  }

  /// For Symbol::time() or the symbol of a series.
  static StartReading of_signal(Of of, Symbol signal) {
    return {of, signal.kind == Symbol::Kind::series ? std::optional(signal.index) : std::nullopt};
  }
};

/// What a symbol of the kind `dated_field` stands for. Those of the case are the values now, and the others
/// follow them.
struct DatedReading {
  enum class Of : std::uint8_t { value, value_at_start, weighted_slope };
  static constexpr std::size_t most_series = std::size_t{1} << 20;

  Of of = Of::value;
  std::size_t timetable = 0;

  [[nodiscard]] Symbol symbol() const {
    return Symbol::dated_field(static_cast<std::size_t>(of) * most_series + timetable);
  }
  static DatedReading from(Symbol symbol) {
    return {static_cast<Of>(symbol.index / most_series), symbol.index % most_series};
  }
};

} // namespace

Environment::Environment(const Landscape& landscape, std::span<const Series> series, std::size_t adjustable,
                         double time_scale)
    : landscape_(landscape), series_(series), time_scale_(time_scale) {
  while (adjustable_.size() < adjustable)
    adjustable_.push_back(domain().make_planes(1));
  for (const DatedRaster& raster : landscape.dated)
    if (raster.timetable < series.size()) slices_.emplace_back(raster, series[raster.timetable], domain());
}

double Environment::resolution(double t) const {
  return time_precision * std::max(std::abs(t), time_scale_);
}

void Environment::begin_step(double start, double end) {
  const double middle = start + (end - start) / 2;
  earliest_ = std::min(start + resolution(start), middle);
  latest_ = std::max(end - resolution(end), middle);
  set_time(start);
  for (SlicePair& pair : slices_)
    pair.move_to(earliest_);
}

void Environment::set_time(double t, double slope_weight) {
  now_ = std::clamp(t, earliest_, latest_);
  slope_weight_ = slope_weight;
}

void Environment::stop_at(double t) {
  begin_step(t, t);
}

double Environment::clock(Symbol symbol) const {
  if (symbol.kind == Symbol::Kind::series) return series_[symbol.index].value(now_);
  if (symbol.kind == Symbol::Kind::mean)
    return symbol.index < first_mean_at_start ? means_[symbol.index]
                                              : means_at_start_[symbol.index - first_mean_at_start];
  if (symbol == Symbol::time()) return now_;
  const auto [of, series] = StartReading::from(symbol);
  if (of == StartReading::Of::value) return series ? series_[*series].value(earliest_) : earliest_;
  return slope_weight_ * (series ? series_[*series].slope(earliest_) : 1);
}

std::pair<const SlicePair*, SlicePair::Blend> Environment::dated(Symbol symbol) const {
  const auto [of, timetable] = DatedReading::from(symbol);
  const SlicePair& pair = *std::ranges::find(slices_, timetable, &SlicePair::timetable);
  if (of == DatedReading::Of::weighted_slope)
    return {&pair, {.of_earlier = 0, .of_change = slope_weight_ * pair.share_rate()}};
  return {&pair, pair.value_at(of == DatedReading::Of::value ? now_ : earliest_)};
}

std::vector<Expr> Environment::at_step_start(std::span<const Expr> exprs) const {
  return Rewriter([](const Expr& expr) -> std::optional<Expr> {
    if (!expr.varies_in_time() && !expr.takes_means()) return expr;
    if (expr.op() != Op::symbol) return std::nullopt;
    if (expr.takes_means()) return Symbol::mean(first_mean_at_start + expr.symbol().index);
    if (expr.uses(Symbol::Kind::dated_field))
      return DatedReading{DatedReading::Of::value_at_start, expr.symbol().index}.symbol();
    return StartReading::of_signal(StartReading::Of::value, expr.symbol()).symbol();
  })(exprs);
}

std::vector<Expr> Environment::time_slopes(std::span<const Expr> exprs) const {
  std::vector<Symbol> signals{Symbol::time()};
  for (std::size_t k = 0; k < series_.size(); ++k)
    if (!series_[k].is_stepped)
      signals.push_back(series_[k].counts_slices ? Symbol::dated_field(k) : Symbol::series(k));
  std::vector<Expr> sums(exprs.size());
  for (const Symbol signal : signals) {
    const Expr signal_slope =
        signal.kind == Symbol::Kind::dated_field
            ? DatedReading{DatedReading::Of::weighted_slope, signal.index}.symbol()
            : StartReading::of_signal(StartReading::Of::weighted_slope, signal).symbol();
    const std::vector<Expr> slopes = at_step_start(derivatives(exprs, signal));
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] = sums[k] + signal_slope * slopes[k];
  }
  return finite_slopes(sums);
}

Expr Environment::inside() const {
  return domain().has_mask() ? Symbol::field(mask_index()) : Expr(1);
}

std::vector<Expr> Environment::masked(std::vector<Expr> exprs) const {
  const Expr is_inside = inside();
  for (Expr& expr : exprs)
    expr = select(is_inside, expr, 0);
  return exprs;
}

std::vector<Expr> Environment::hoist(std::span<const Expr> exprs) {
  return Rewriter([&](const Expr& expr) -> std::optional<Expr> {
    if (!expr.varies_in_space() || expr.op() == Op::symbol) return expr;
    if (expr.varies_in_time() || expr.uses(Symbol::Kind::species) || expr.uses(Symbol::Kind::array) ||
        expr.uses(Symbol::Kind::scalar))
      return std::nullopt;
    // A multiple of a field costs less to compute than to load.
    const bool is_cheap = expr.op() == Op::negate || (expr.op() >= Op::add && expr.op() <= Op::multiply);
    if (is_cheap && std::ranges::count_if(expr.operands(), &Expr::varies_in_space) == 1) return std::nullopt;
    const auto known = std::ranges::find_if(
        hoisted_, [&](const Hoisted& field) { return same_expression(field.expr, expr); });
    const auto index = static_cast<std::size_t>(known - hoisted_.begin());
    if (known == hoisted_.end()) compute(hoisted_.emplace_back(Hoisted{expr, domain().make_planes(1)}));
    return Symbol::field(mask_index() + 1 + index);
  })(exprs);
}

const Planes& Environment::field(std::size_t index) const {
  const std::size_t rasters = landscape_.rasters.size();
  if (index < mask_index()) return index < rasters ? landscape_.rasters[index] : adjustable_[index - rasters];
  return index == mask_index() ? domain().mask() : hoisted_[index - mask_index() - 1].values;
}

void Environment::refresh() {
  for (Hoisted& field : hoisted_)
    compute(field);
}

void Environment::compute(Hoisted& field) const {
  CellProgram(*this, {&field.expr, 1}).fill(field.values);
}

} // namespace epifront
