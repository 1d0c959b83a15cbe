#include "studies/fit/consequences.hpp"

#include "studies/settings/setting.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::array consequence_names{"R0", "v_min"};
constexpr double share_after_consequences = 0.8;

/// One step up in a coordinate, or down where the bound is in the way.
Vector nudged(const Vector& point, Eigen::Index k, double step, const Box& box) {
  return point + (point[k] + step <= box.upper[k] ? step : -step) * Vector::Unit(point.size(), k);
}

} // namespace

Consequences::Consequences(Workshop& workshop) : workshop_(workshop) {
  Case typical = workshop.problem; // A value of 0 could hide a season.
  for (const std::size_t p : workshop.subject.parameters)
    typical.model.parameters[p].value.expr = 1;
  if (is_plainly_uniform(typical)) uniform_.emplace(workshop.problem, workshop.subject.parameters);
}

SweepRow Consequences::analysed(const Vector& point) {
  const Vector values = workshop_.coordinates.values(point);
  SweepRow row;
  try {
    if (uniform_) {
      uniform_->analyse({values.begin(), values.end()}, row);
      return row;
    }
    FitCase changed{workshop_.problem, workshop_.subject.parameters, {}};
    changed.set(values);
    analyse_in_setting(changed.problem, SlowAnalysis::done, no_listener(), row);
  } catch (const Error& error) {
    add_note(row, error.cause());
  }
  row.numbers.resize(consequence_names.size(), NAN);
  return row;
}

Vector Consequences::at(const Vector& point) {
  const Ranks& team = workshop_.crew.team();
  return to_vector(workshop_.crew.remembered([&] { return key_of("R0 and v_min", point); },
                                             [&] {
                                               Numbers numbers =
                                                   team.is_root() ? analysed(point).numbers : Numbers();
                                               team.broadcast(numbers);
                                               return numbers;
                                             }))
      .head(consequence_names.size());
}

Vector Consequences::straightened(const Vector& point) {
  Vector values = at(point);
  if (!are_cheap()) values[0] = values[0] > 0 ? std::log(values[0]) : NAN;
  return values;
}

Matrix Consequences::straightened_at_all(const std::vector<Vector>& points, double share) {
  std::vector<std::string> keys(points.size());
  std::ranges::transform(points, keys.begin(),
                         [](const Vector& point) { return key_of("log R0 and v_min", point); });
  Matrix columns(consequence_names.size(), points.size());
  Eigen::Index next = 0;
  for (const Numbers& found : workshop_.crew.share_out(keys, share, [&](std::size_t k) {
         return Parcel().add_matrix(straightened(points[k])).numbers();
       }))
    columns.col(next++) = Parcel(found).take_matrix();
  return columns;
}

Quantity Consequences::exact(Eigen::Index which) {
  const auto value = [this, which](const Vector& point) { return straightened(point)[which]; };
  return {value, [this, value](const Vector& point) -> Vector {
            constexpr double step = 1e-5;
            const Box& box = workshop_.coordinates.box();
            return Vector::NullaryExpr(point.size(), [&](Eigen::Index k) {
              const Vector above = box.clamp(point + step * Vector::Unit(point.size(), k));
              const Vector below = box.clamp(point - step * Vector::Unit(point.size(), k));
              return (value(above) - value(below)) / (above[k] - below[k]);
            });
          }};
}

Matrix Consequences::slopes_at(const BestFit& estimate, const Vector& centre) {
  constexpr double step = 0.01; // Well above the noise of an analysis in seasons.
  const Vector& point = estimate.best.point;
  std::vector<Vector> points;
  for (Eigen::Index k = 0; k < point.size(); ++k)
    points.push_back(nudged(point, k, step, workshop_.coordinates.box()));
  Matrix slopes = straightened_at_all(points, 0).colwise() - centre;
  for (Eigen::Index k = 0; k < point.size(); ++k)
    slopes.col(k) /= points[k][k] - point[k];
  return slopes;
}

double Consequences::unstraightened(Eigen::Index which, double value) const {
  return which == 0 && !are_cheap() ? std::exp(value) : value;
}

/// Where an analysis is slow, the profile is that of a linear stand-in, and the analysis is repeated at its
/// ends. An error in the stand-in then shortens the interval only to second order.
void Consequences::add_interval(Eigen::Index which, const Quantity& quantity, double centre,
                                const BestFit& estimate, FitFindings::Estimate& result) {
  constexpr double most_bend = 0.3; // As a share of the distance to the end.
  constexpr double noise_share = 1e-6;
  const ProfileEnds ends =
      profile_ends({{result.name, quantity}}, estimate, workshop_, share_after_consequences)[0];
  if (std::ranges::any_of(ends, [](const ProfileEnd& end) { return end.better.size() > 0; })) {
    result.note = "a better fit turned up on its profile; try more --starts";
    return;
  }
  const Matrix at_ends =
      are_cheap() ? Matrix() : straightened_at_all({ends[0].point, ends[1].point}, share_after_consequences);
  const bool is_fixed = quantity.gradient(estimate.best.point).isZero(0);
  std::array<double, 2>& interval = result.interval.emplace();
  for (const int side : {0, 1}) {
    const double expected = ends[side].value - quantity.value(estimate.best.point);
    const double actual = are_cheap() ? expected : at_ends(which, side) - centre;
    const Indices held = held_by_the_case(ends[side], workshop_);
    const char* end = side == 0 ? "lower" : "upper";
    std::string fault;
    if (!(std::abs(actual - expected) <= most_bend * std::abs(expected) + noise_share * std::abs(centre)))
      fault = fmt::format("it is too far from linear in the parameters for its {} end to be found", end);
    else if (!held.empty())
      fault = fmt::format("its {} end rests on the range of {}", end, workshop_.fit.unknowns[held[0]].name);
    else if (ends[side].is_open && !is_fixed && ends[side].bounded.empty())
      fault = fmt::format("the data set it no {} limit", end);
    interval[side] = fault.empty() ? unstraightened(which, centre + actual) : NAN;
    if (!fault.empty()) result.note += (result.note.empty() ? "" : ", and ") + fault;
  }
  result.is_identified = result.note.empty();
}

std::array<FitFindings::Estimate, 2> Consequences::estimates(const BestFit& estimate) {
  const Vector centre = straightened_at_all({estimate.best.point}, 0);
  const bool is_pressed = !pressed_unknowns(estimate, workshop_).empty();
  const Matrix slopes =
      are_cheap() || is_pressed || centre.array().isNaN().all() ? Matrix() : slopes_at(estimate, centre);
  std::array<FitFindings::Estimate, 2> found;
  for (const Eigen::Index which : {0, 1}) {
    FitFindings::Estimate& result = found[which];
    result.name = consequence_names[which];
    result.value = unstraightened(which, centre[which]);
    if (std::isnan(result.value))
      result.note = are_cheap() || std::isnan(centre[0]) ? analysed(estimate.best.point).note : "";
    else if (is_pressed)
      result.note = "an estimate sits on its bound";
    else if (!are_cheap() && slopes.row(which).hasNaN())
      result.note = "it ceases to exist right beside the estimate";
    else
      add_interval(which, are_cheap() ? exact(which) : Quantity::linear(slopes.row(which)), centre[which],
                   estimate, result);
    if (std::isnan(result.value) && result.note.empty())
      result.note = "there is none at the estimate; `analyze fitted.yaml` says why";
  }
  return found;
}

} // namespace epifront
