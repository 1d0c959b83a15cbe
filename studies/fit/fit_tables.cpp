#include "studies/fit/fit_tables.hpp"

#include "postprocess/table.hpp"
#include "studies/fit/chain_diagnostics.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::uint32_t stream_of_the_bands = 1U << 31;

/// The time of an arrival is the observed one.
std::vector<double> place_of_row(const Reading& reading) {
  return {static_cast<double>(reading.observation), reading.from.value_or(reading.t), reading.t};
}

/// Spread evenly over the chains.
Indices some_draws(const Draws& draws, std::size_t most) {
  const auto all = static_cast<std::size_t>(draws.points.rows());
  Indices chosen(std::min(all, most));
  for (std::size_t k = 0; k < chosen.size(); ++k)
    chosen[k] = k * all / chosen.size();
  return chosen;
}

/// A column for each point, which is NaN where `task` gives nothing. Collective.
Matrix for_each_point(const std::string& name, const std::vector<Vector>& points, Eigen::Index size,
                      Workshop& workshop, const std::function<Matrix(const Vector&)>& task) {
  std::vector<std::string> keys(points.size());
  std::ranges::transform(points, keys.begin(), [&](const Vector& point) { return key_of(name, point); });
  Matrix columns = Matrix::Constant(size, std::ssize(points), NAN);
  const std::vector<Numbers> found = workshop.crew.share_out(
      keys, 1, [&](std::size_t k) { return Parcel().add_matrix(task(points[k])).numbers(); });
  for (std::size_t k = 0; k < found.size(); ++k)
    if (const Matrix values = Parcel(found[k]).take_matrix(); values.size() > 0) columns.col(k) = values;
  return columns;
}

std::vector<Vector> points_of(const Draws& draws, const Indices& chosen) {
  std::vector<Vector> points;
  for (const std::size_t k : chosen)
    points.emplace_back(draws.points.row(k));
  return points;
}

FitFindings::Marginal marginal_of(const std::string& name, const Vector& values) {
  const std::vector<double> middle = quantiles({values.begin(), values.end()}, {0.025, 0.5, 0.975});
  const double mean = values.mean();
  return {.name = name,
          .mean = mean,
          .deviation =
              std::sqrt((values.array() - mean).square().sum() / static_cast<double>(values.size() - 1)),
          .median = middle[1],
          .interval = {middle[0], middle[2]}};
}

} // namespace

Table residuals_table(const BestFit& estimate, const Workshop& workshop) {
  Table table{{"observation", "from", "t", "data", "model", "residual"}, {}};
  const Vector residuals = workshop.likelihood.residuals(estimate.values, estimate.score);
  for (Eigen::Index k = 0; k < residuals.size(); ++k) {
    std::vector<double>& row = table.rows.emplace_back(place_of_row(workshop.data.survey[k]));
    row.insert(row.end(), {workshop.likelihood.data()[k], estimate.values[k], residuals[k]});
  }
  return table;
}

Table samples_table(const Draws& draws, const Workshop& workshop) {
  Table table;
  for (const Unknown& unknown : workshop.fit.unknowns)
    table.columns.push_back(unknown.name);
  Indices spreads;
  for (std::size_t k = 0; k < workshop.fit.observations.size(); ++k) {
    if (!workshop.fit.observations[k].has_unknown_spread()) continue;
    spreads.push_back(k);
    table.columns.push_back("sigma." + workshop.fit.observations[k].name);
  }
  table.columns.push_back(unused_name("chain", table.columns));
  for (Eigen::Index k = 0; k < draws.points.rows(); ++k) {
    const Vector values = workshop.coordinates.values(draws.points.row(k));
    std::vector<double>& row = table.rows.emplace_back(values.begin(), values.end());
    for (const std::size_t observation : spreads)
      row.push_back(draws.spreads(k, observation));
    const Eigen::Index chain = k * chain_count / draws.points.rows();
    row.push_back(static_cast<double>(chain));
  }
  return table;
}

Table curves_table(const BestFit& estimate, const Draws* draws, Workshop& workshop, std::uint64_t seed,
                   std::vector<std::string>& warnings) {
  constexpr std::size_t data_sets = 2000;
  const Readings survey = curves_of(workshop.problem, workshop.data);
  const Stops stops(survey, workshop.fit);
  const Indices chosen = draws != nullptr ? some_draws(*draws, workshop.effort.band_draws) : Indices();
  std::vector<Vector> points = draws != nullptr ? points_of(*draws, chosen) : std::vector<Vector>();
  points.push_back(estimate.best.point);
  const Matrix curves =
      for_each_point("curves", points, std::ssize(survey), workshop,
                     [&](const Vector& point) { return workshop.objective.values(point, stops, "curve"); });
  if (const auto failed = curves.row(0).array().isNaN().count(); failed > 0)
    warnings.push_back(
        fmt::format("warning: {} of the {} runs to time.end failed, and the curves leave them out", failed,
                    points.size()));
  Table table{{"observation", "from", "t", "model"}, {}};
  if (draws != nullptr)
    table.columns.insert(table.columns.end(), {"low", "median", "high", "data_low", "data_high"});
  std::mt19937_64 random = random_stream(seed, {stream_of_the_bands});
  for (Eigen::Index k = 0; k < curves.rows(); ++k) {
    std::vector<double>& row = table.rows.emplace_back(place_of_row(survey[k]));
    row.push_back(curves(k, curves.cols() - 1));
    if (draws == nullptr) continue;
    const Vector values = curves.row(k).head(chosen.size());
    std::vector<double> data;
    for (std::size_t n = 0; n < data_sets; ++n)
      if (const std::size_t own = n % chosen.size(); !std::isnan(values[own]))
        data.push_back(workshop.likelihood.draw(survey[k].observation, values[own],
                                                draws->spreads(chosen[own], survey[k].observation), random));
    std::ranges::copy(quantiles({values.begin(), values.end()}, {0.025, 0.5, 0.975}),
                      std::back_inserter(row));
    std::ranges::copy(quantiles(data, {0.025, 0.975}), std::back_inserter(row));
  }
  return table;
}

FitFindings::Posterior posterior_summary(const Draws& draws, Workshop& workshop, Consequences& consequences) {
  constexpr std::size_t most_analysed = 2000;
  const Table table = samples_table(draws, workshop);
  FitFindings::Posterior posterior{.draws = table.rows.size(),
                                   .chains = chain_count,
                                   .acceptance = draws.acceptance,
                                   .marginals = {},
                                   .consequences = {}};
  for (std::size_t k = 0; k + 1 < table.columns.size(); ++k) {
    const Vector values = to_vector(table.column(table.columns[k]));
    FitFindings::Marginal& marginal = posterior.marginals.emplace_back(marginal_of(table.columns[k], values));
    const Mixing mixing = mixing_of(values.reshaped(values.size() / chain_count, chain_count));
    marginal.r_hat = mixing.r_hat;
    marginal.effective_size = mixing.effective_size;
  }
  if (!consequences.are_cheap()) return posterior;
  const Matrix found = for_each_point("consequences", points_of(draws, some_draws(draws, most_analysed)), 2,
                                      workshop, [&](const Vector& point) { return consequences.at(point); });
  for (const Eigen::Index which : {0, 1})
    if (!found.row(which).hasNaN())
      posterior.consequences.push_back(marginal_of(which == 0 ? "R0" : "v_min", found.row(which)));
  return posterior;
}

} // namespace epifront
