#include "solver/cells/cell_program.hpp"

#include <algorithm>

namespace epifront {
namespace {

using Kind = Symbol::Kind;

std::vector<Symbol> symbols_of(std::span<const Expr> exprs, std::initializer_list<Kind> kinds) {
  std::vector<Symbol> chosen;
  for (const Symbol symbol : symbols_in(exprs))
    if (std::ranges::count(kinds, symbol.kind) > 0) chosen.push_back(symbol);
  return chosen;
}

} // namespace

CellCode::CellCode(std::span<const Expr> outputs)
    : arrays(symbols_of(outputs,
                        {Kind::species, Kind::coordinate, Kind::field, Kind::dated_field, Kind::array})),
      scalars(symbols_of(outputs, {Kind::time, Kind::series, Kind::mean, Kind::scalar, Kind::number})),
      strips(outputs, arrays, scalars) {}

CellCode CellCode::with_numbers(std::span<const double> numbers) const {
  std::vector<double> used;
  for (const auto [kind, index] : scalars)
    if (kind == Kind::number) used.push_back(numbers[index]);
  CellCode copy = *this;
  copy.scalars.resize(scalars.size() - used.size());
  copy.strips.scalar_tape.fix_last_inputs(used);
  return copy;
}

CellProgram::CellProgram(const Environment& environment, CellCode code)
    : environment_(environment), output_count_(code.strips.output_count), arrays_(std::move(code.arrays)),
      scalars_(std::move(code.scalars)), program_(std::move(code.strips)),
      coordinates_(2, environment.domain().columns(), 1), scalar_values_(scalars_.size()) {
  for (int i = 0; i < coordinates_.columns(); ++i)
    coordinates_.row(0, 0)[i] = environment.domain().centre(0, i);
  for (std::size_t k = 0; k < arrays_.size(); ++k)
    if (arrays_[k].kind == Kind::dated_field)
      dated_.push_back({.input = k, .row = Planes(1, coordinates_.columns(), 1)});
}

void CellProgram::prepare(std::span<const double> scalars) {
  std::ranges::transform(scalars_, scalar_values_.begin(), [&](Symbol symbol) {
    return symbol.kind == Kind::scalar ? scalars[symbol.index] : environment_.clock(symbol);
  });
  program_.set_scalars(scalar_values_);
  for (DatedInput& each : dated_)
    std::tie(each.slices, each.weights) = environment_.dated(arrays_[each.input]);
}

void CellProgram::set_state(const Planes& state, int local_j) {
  for (std::size_t k = 0; k < arrays_.size() && arrays_[k].kind == Kind::species; ++k)
    program_.set_input(k, state.row(arrays_[k].index, local_j));
}

void CellProgram::run(int local_j, std::span<const strip::Upcoming> upcoming) {
  for (std::size_t k = 0; k < arrays_.size(); ++k) {
    const auto [kind, index] = arrays_[k];
    if (kind == Kind::field) program_.set_input(k, environment_.field(index).row(0, local_j));
    if (kind != Kind::coordinate) continue;
    if (index == 1) std::ranges::fill(coordinates_.cells(1, 0), environment_.domain().centre(1, local_j));
    program_.set_input(k, coordinates_.row(index, 0));
  }
  for (DatedInput& each : dated_) {
    each.slices->blend(each.weights, 0, local_j, each.row.cells(0, 0));
    program_.set_input(each.input, each.row.row(0, 0));
  }
  program_.run(coordinates_.columns(), upcoming);
}

void CellProgram::list_fields(int local_j, std::vector<strip::Upcoming>& upcoming) const {
  for (const auto [kind, index] : arrays_)
    if (kind == Kind::field) upcoming.push_back(whole_row(environment_.field(index), local_j));
}

void CellProgram::run(const Planes* state, int local_j, Planes& result, int result_j) {
  if (state != nullptr) set_state(*state, local_j);
  for (std::size_t k = 0; k < output_count_; ++k)
    set_output(k, result.row(k, result_j));
  run(local_j);
}

void CellProgram::fill(Planes& result, const Planes* state) {
  prepare();
  for (int j = 0; j < result.rows(); ++j)
    run(state, j, result, j);
}

PointProgram::PointProgram(const Environment& environment, std::span<const Expr> outputs)
    : environment_(&environment), symbols_(listed_symbols(outputs)), tape_(outputs, symbols_) {}

double PointProgram::stored(Symbol symbol, int local_i, int local_j) const {
  if (symbol.kind == Kind::field) return environment_->field(symbol.index).row(0, local_j)[local_i];
  if (symbol.kind == Kind::dated_field) {
    const auto [slices, weights] = environment_->dated(symbol);
    double blended = 0;
    slices->blend(weights, local_i, local_j, {&blended, 1});
    return blended;
  }
  if (symbol.kind != Kind::coordinate) return environment_->clock(symbol);
  return environment_->domain().centre(static_cast<int>(symbol.index), symbol.index == 0 ? local_i : local_j);
}

void PointProgram::evaluate(int local_i, int local_j, std::span<double> results,
                            const std::function<double(Symbol)>& callers) {
  std::ranges::transform(symbols_, tape_.inputs().begin(), [&](Symbol symbol) {
    const bool is_callers =
        symbol.kind == Kind::species || symbol.kind == Kind::array || symbol.kind == Kind::scalar;
    return is_callers ? callers(symbol) : stored(symbol, local_i, local_j);
  });
  tape_.evaluate(results);
}

double PointProgram::operator()(int local_i, int local_j) {
  double value = 0;
  evaluate(local_i, local_j, {&value, 1}, {});
  return value;
}

} // namespace epifront
