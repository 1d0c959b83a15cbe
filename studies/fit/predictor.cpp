#include "studies/fit/predictor.hpp"

#include "solver/pilot/calibration.hpp"
#include "studies/run/local_analysis.hpp"

namespace epifront {
namespace {

/// In the coordinates, for the slopes of faces and of base states, which have no noise.
constexpr double fine_step = 1e-5;
/// The explicit method can afford to be this much closer than the case's rtol.
constexpr double point_solver_share = 0.1;

std::vector<Expr> derived_expressions(const Case& problem) {
  std::vector<Expr> exprs;
  for (const NamedFormula& derived : problem.output.derived)
    exprs.push_back(derived.formula.expr);
  return exprs;
}

} // namespace

Predictor::Predictor(FitCase plain, const Coordinates& coordinates, const Landscape& landscape,
                     Listener& listener)
    : plain_(std::move(plain)), coordinates_(coordinates),
      regions_(plain_.problem, landscape), site_{plain_, landscape, regions_, NAN, listener},
      first_values_(coordinates.values(coordinates.start())), settings_(plain_.problem.solver) {
  const Case& problem = plain_.problem;
  plain_.set(first_values_);
  if (has_tangent_case(plain_)) tangent_.emplace(plain_);
  if (problem.grid.dimension > 0) prepare_mesh();
  if (!PointSolver::serves(problem)) return;
  const double rtol = point_solver_share * settings_.rtol;
  plain_solver_.emplace(problem, plain_.unknowns, derived_expressions(problem), plain_.size(), rtol);
  if (tangent_)
    tangent_solver_.emplace(tangent_->problem(), plain_.unknowns, derived_expressions(tangent_->problem()),
                            plain_.size(), rtol);
}

/// The explicit method needs no pilot, so in 0-D one runs only when the usual solver is first called for.
const SolverSettings& Predictor::settings() {
  if (chosen_) return *chosen_;
  FitCase at_start = plain_;
  at_start.set(first_values_);
  const Case& problem = at_start.problem;
  try {
    const Planes initial = starting_state(problem, site_.landscape, base_state(problem));
    return chosen_.emplace(calibrate(problem, site_.landscape, initial, problem.solver, [&] {
                             return site_.listener.is_interrupted();
                           }).settings);
  } catch (const InputError&) { // Other starts may serve.
    return chosen_.emplace(problem.solver);
  }
}

void Predictor::prepare_mesh() {
  constexpr double usual_share_of_peak = 0.1;
  const Case& problem = plain_.problem;
  const Planes initial = start_of_plain(coordinates_.start());
  settings_ = settings();
  if (std::ranges::count(problem.fit->observations, Observation::Kind::arrival, &Observation::kind) == 0)
    return;
  const FrontSettings& front = problem.front.value();
  site_.level = front.level.value_or(usual_share_of_peak *
                                     extremes(site_.landscape.domain, {"", &initial, front.species}).second);
  if (!(site_.level > 0))
    throw InputError(front.where.source ? front.where : problem.fit->where,
                     "arrivals need the key front.level, since " + problem.model.species[front.species].name +
                         " starts at 0");
}

double Predictor::accuracy() const {
  constexpr double errors_add_up_in_one_cell = 10;
  constexpr double usual_share_on_a_mesh = 0.3;
  return settings_.rtol *
         (plain_.problem.grid.dimension == 0 ? errors_add_up_in_one_cell : usual_share_on_a_mesh);
}

std::array<Vector, 2> Predictor::around(const Vector& point, Eigen::Index unknown, double step) const {
  const Vector shift = step * Vector::Unit(point.size(), unknown);
  return {coordinates_.box().clamp(point - shift), coordinates_.box().clamp(point + shift)};
}

Planes Predictor::start_of_plain(const Vector& point) {
  plain_.set(coordinates_.values(point));
  return starting_state(plain_.problem, site_.landscape, base_state(plain_.problem));
}

/// A base state is found by iteration, so its slopes are differences.
Planes Predictor::start_of_tangent(const Vector& point) {
  const Case& whole = tangent_.value().problem();
  if (whole.initial.base == InitialState::Base::model) return starting_state(whole, site_.landscape, {});
  Planes state = site_.landscape.domain.make_planes(whole.model.species.size());
  const auto add = [&](const Vector& at, std::size_t column, double weight) {
    const Planes part = start_of_plain(at);
    for (int j = 0; j < part.rows(); ++j)
      for (std::size_t s = 0; s < part.count(); ++s)
        for (int i = 0; i < part.columns(); ++i)
          state.row(column * part.count() + s, j)[i] += weight * part.row(s, j)[i];
  };
  add(point, 0, 1);
  for (Eigen::Index k = 0; k < point.size(); ++k) {
    const auto [below, above] = around(point, k, fine_step);
    const double width = coordinates_.value(k, above[k]) - coordinates_.value(k, below[k]);
    add(above, 1 + k, 1 / width);
    add(below, 1 + k, -1 / width);
  }
  return state;
}

std::optional<Matrix> Predictor::by_point_solver(PointSolver& solver, const Vector& point, const Stops& stops,
                                                 std::size_t columns) {
  std::vector<double> state;
  if (plain_.problem.initial.base != InitialState::Base::model) {
    const Planes planes = columns > 1 ? start_of_tangent(point) : start_of_plain(point);
    for (std::size_t s = 0; s < planes.count(); ++s)
      state.push_back(planes.row(s, 0)[0]);
  }
  const Vector values = coordinates_.values(point);
  if (!solver.start({values.data(), plain_.unknowns.size()}, state)) return std::nullopt;
  return measure(solver, plain_, stops, columns);
}

Vector Predictor::values(const Vector& point, const Stops& stops) {
  if (last_.stops == &stops && last_.point == point) return last_.values;
  LastRun run{point, &stops};
  const std::optional<Matrix> quick =
      plain_solver_ ? by_point_solver(*plain_solver_, point, stops, 1) : std::nullopt;
  run.values = quick
                   ? *quick
                   : measure(plain_.problem, start_of_plain(point), settings(), site_, stops, run.step_ends);
  last_ = std::move(run);
  return last_.values;
}

Vector Predictor::careful_values(const Vector& point, const Stops& stops) {
  constexpr double tighter = 8; // Halves the steps.
  constexpr double lowest_rtol = 1e-14;
  SolverSettings careful = settings_;
  careful.rtol = std::max(careful.rtol / tighter, lowest_rtol);
  careful.follows_troughs = true;
  if (careful.dt) *careful.dt /= 2;
  std::vector<double> step_ends;
  return measure(plain_.problem, start_of_plain(point), careful, site_, stops, step_ends);
}

Matrix Predictor::by_tangents(const Vector& point, const Stops& stops) {
  TangentCase& tangent = tangent_.value();
  const Box& box = coordinates_.box();
  tangent.set(coordinates_.values(point), coordinates_.values(box.clamp(point.array() - fine_step)),
              coordinates_.values(box.clamp(point.array() + fine_step)));
  std::optional<Matrix> result =
      tangent_solver_ ? by_point_solver(*tangent_solver_, point, stops, 1 + point.size()) : std::nullopt;
  if (!result) {
    values(point, stops);
    // In one cell, error control is cheap, and follows slopes that change while the state rests.
    std::vector<double> step_ends =
        plain_.problem.grid.dimension > 0 ? last_.step_ends : std::vector<double>();
    SolverSettings for_slopes = settings();
    for_slopes.follows_troughs = false;
    result = measure(tangent.problem(), start_of_tangent(point), for_slopes, site_, stops, step_ends);
  }
  result->rightCols(point.size()) *= coordinates_.slopes(point).asDiagonal();
  return *result;
}

/// On a mesh, the same steps keep the noise of error control out of the differences. A switch of the state
/// needs its own.
Matrix Predictor::by_differences(const Vector& point, const Stops& stops) {
  constexpr double step_without_noise = 1e-4;
  const Case& problem = plain_.problem;
  Matrix result(stops.survey().size(), 1 + point.size());
  result.col(0) = values(point, stops);
  const bool replays =
      problem.grid.dimension > 0 && settings_.method == SolverSettings::Method::factored &&
      !problem.has_conditional_events() &&
      !jumps_with(problem.model.rates(), [](Symbol symbol) { return symbol.kind == Symbol::Kind::species; });
  std::vector<double> step_ends = last_.step_ends;
  const auto at = [&](const Vector& nearby) -> Vector {
    return replays ? Vector(measure(problem, start_of_plain(nearby), settings(), site_, stops, step_ends))
                   : values(nearby, stops);
  };
  for (Eigen::Index k = 0; k < point.size(); ++k) {
    const auto [below, above] =
        around(point, k, replays ? step_without_noise : std::cbrt(settings_.rtol) / 4);
    const Vector higher = at(above);
    result.col(1 + k) = (higher - at(below)) / (above[k] - below[k]);
  }
  return result;
}

Matrix Predictor::with_slopes(const Vector& point, const Stops& stops) {
  if (!tangent_) return by_differences(point, stops);
  const Vector plain = values(point, stops);
  try {
    Matrix result = by_tangents(point, stops);
    result.col(0) = plain; // To the last bit, as a search compares them.
    if (result.allFinite()) return result;
  } catch (const RunError&) { // The plain run had a solution, so only a slope is at fault, as that of sqrt(p)
                              // at 0.
  }
  return by_differences(point, stops);
}

} // namespace epifront
