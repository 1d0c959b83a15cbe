#include "studies/fit/objective.hpp"

namespace epifront {

FitEffort FitEffort::for_dimension(int dimension) {
  if (dimension == 0)
    return {.starts = 10,
            .rough_tolerance = 1e-4,
            .tolerance = 1e-10,
            .profile_tolerance = 3e-5,
            .last_profile_step = 2e-3,
            .profile_points = 4,
            .least_gain = 5e-3,
            .null_eigenvalue = 1e-10,
            .moves_per_draw = 5,
            .band_draws = 400};
  return {.starts = dimension == 1 ? 3U : 1U,
          .rough_tolerance = 2e-3,
          .tolerance = 2e-3,
          .profile_tolerance = 0.02,
          .last_profile_step = 0.2,
          .profile_points = 1,
          .least_gain = 0.1,
          .null_eigenvalue = 1e-7,
          .moves_per_draw = 1,
          .band_draws = 100};
}

Matrix Objective::unless_failed(const std::string& name, const Vector& point,
                                const std::function<Matrix()>& run) {
  return Parcel(crew_.remembered([&] { return key_of(name, point); },
                                 [&] {
                                   try {
                                     return Parcel().add_matrix(run()).numbers();
                                   } catch (const Interrupted&) {
                                     throw;
                                   } catch (const Error&) {
                                     return Parcel().add_matrix({}).numbers();
                                   }
                                 }))
      .take_matrix();
}

Matrix Objective::values(const Vector& point, const Stops& stops, const std::string& name) {
  return unless_failed(name, point, [&] { return predictor_.values(point, stops); });
}

Matrix Objective::with_slopes(const Vector& point) {
  return unless_failed("slopes", point, [&] { return predictor_.with_slopes(point, stops_); });
}

Score Objective::score(const Vector& point, const Vector& spreads) {
  const Matrix found = values(point, stops_, "values");
  return found.size() > 0 ? likelihood_.score(found, spreads) : Score{INFINITY, {}, {}, {}};
}

LocalModel Objective::model(const Vector& point) {
  const Matrix found = with_slopes(point);
  if (found.size() == 0) return {point};
  const Score score = likelihood_.score(found.col(0));
  const Matrix slopes = found.rightCols(point.size());
  const Matrix weighted = score.weights.cwiseSqrt().asDiagonal() * slopes;
  LocalModel model{point, score.cost, slopes.transpose() * score.slopes, weighted.transpose() * weighted};
  return model.gradient.allFinite() && model.curvature.allFinite() ? model : LocalModel{point};
}

SmoothFunction Objective::function() {
  return {[this](const Vector& point) { return score(point).cost; },
          [this](const Vector& point) { return model(point); }};
}

Numbers packed(const LocalModel& model) {
  return Parcel()
      .add_matrix(model.point)
      .add(model.value)
      .add_matrix(model.gradient)
      .add_matrix(model.curvature)
      .numbers();
}

LocalModel unpacked_model(Numbers numbers) {
  Parcel parcel(std::move(numbers));
  return {parcel.take_matrix(), parcel.take(), parcel.take_matrix(), parcel.take_matrix()};
}

} // namespace epifront
