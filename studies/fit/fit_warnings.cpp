#include "studies/fit/fit_warnings.hpp"

#include "studies/fit/distributions.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

using Lines = std::vector<std::string>;

void doubt_the_search(const BestFit& estimate, const Workshop& workshop, Lines& lines) {
  constexpr double notable_fall = 0.5;
  constexpr double far_apart = 50; // Squared standard errors.
  if (estimate.best.expected_fall(workshop.coordinates.box()) > notable_fall)
    lines.emplace_back("warning: the search stopped before it had converged, as it does beside runs that "
                       "fail or where the model's values jump. Try more --starts, or a lower solver.rtol");
  const auto is_rival = [&](const LocalModel& other) {
    const Vector gap = other.point - estimate.best.point;
    return 2 * (other.value - estimate.best.value) < estimate.threshold &&
           gap.dot(estimate.best.curvature * gap) > far_apart;
  };
  const bool has_ridge =
      std::ranges::any_of(estimate.stand_ins, [](const Indices& others) { return !others.empty(); });
  if (const auto rival = std::ranges::find_if(estimate.optima, is_rival);
      rival != estimate.optima.end() && !has_ridge)
    lines.push_back(fmt::format(
        "warning: other values fit about as well: {}. The intervals span both",
        fmt::join(overrides_for(workshop.problem, workshop.coordinates.values(rival->point)), ", ")));
}

void doubt_the_solver(const BestFit& estimate, Workshop& workshop, Lines& lines) {
  const Vector careful =
      Parcel(workshop.crew.share_out(
                 {key_of("careful", estimate.best.point)}, 0,
                 [&](std::size_t) {
                   try {
                     return Parcel()
                         .add_matrix(workshop.predictor.careful_values(estimate.best.point, workshop.stops))
                         .numbers();
                   } catch (const RunError&) {
                     return Parcel().add_matrix(Vector::Constant(estimate.values.size(), NAN)).numbers();
                   }
                 })[0])
          .take_matrix();
  const double shift = std::sqrt(estimate.score.weights.dot((careful - estimate.values).cwiseAbs2()));
  if (std::isnan(shift))
    lines.emplace_back(
        "warning: the best run fails with shorter steps, so it is in doubt; `run fitted.yaml` may say why");
  else if (shift > 1)
    lines.push_back(fmt::format("warning: shorter steps move the model's values by {:.2g} standard errors, "
                                "and the estimates by up to that. Set solver.rtol below {:g}",
                                shift, workshop.predictor.rtol()));
}

void doubt_the_errors(const BestFit& estimate, const Workshop& workshop, std::size_t k, Lines& lines) {
  constexpr double rare = 1e-3;
  constexpr double normal_score_of_rare = 3.1;
  constexpr double notable_correlation = 0.3;
  const Observation& observation = workshop.fit.observations[k];
  const auto warn = [&](const std::string& cause) {
    lines.push_back(diagnostic(observation.where, "warning", cause));
  };
  const auto [first, count] = workshop.likelihood.rows_of(k);
  const Vector residuals =
      workshop.likelihood.residuals(estimate.values, estimate.score).segment(first, count);
  const double degrees = estimate.degrees_of_freedom[k];
  const double squares = residuals.squaredNorm();
  if (residuals.hasNaN())
    return warn("the model is 0 or less where this has data, so nothing there guides the fit; check the "
                "expression and the starting values");
  if (observation.has_unknown_spread() && degrees < 2)
    warn("this has too few rows to show the spread of its errors; give it 'sigma'");
  if (!observation.has_unknown_spread() && degrees >= 1 && squares > chi_squared_quantile(degrees, rare))
    warn(fmt::format("the data scatter {:.2g} times as widely about the model as these errors allow, so the "
                     "intervals are too narrow; {}",
                     std::sqrt(squares / degrees),
                     observation.sigma ? "leave out 'sigma'" : "use 'errors: negative-binomial'"));
  if (observation.kind == Observation::Kind::arrival) {
    if (estimate.values.segment(first, count).maxCoeff() > workshop.problem.end)
      warn("the fitted front reaches some of these places only after time.end, so those times are "
           "extrapolated; set a later end");
    return;
  }
  // Data without noise leave only the solver's errors, which are smooth.
  const bool has_noise = squares > degrees / 2;
  const double correlation = residuals.head(count - 1).dot(residuals.tail(count - 1)) / squares;
  if (has_noise && correlation > std::max(notable_correlation, normal_score_of_rare / std::sqrt(count)))
    warn(fmt::format("the residuals run in streaks, with a correlation of {:.2f} from row to row. The model "
                     "misses something, and the intervals, "
                     "which take the errors as independent, are too narrow",
                     correlation));
}

void doubt_the_chains(const FitFindings::Posterior& posterior, Lines& lines) {
  if (!posterior.has_converged())
    lines.emplace_back("warning: the chains have not mixed well, so their quantiles and bands are rough. "
                       "Draw more --samples, or fix a parameter that is not identified");
}

} // namespace

std::vector<std::string> doubts_about(const BestFit& estimate, const FitFindings& findings,
                                      Workshop& workshop) {
  Lines lines;
  for (std::size_t k = 0; k < findings.estimates.size(); ++k)
    if (const FitFindings::Estimate& each = findings.estimates[k]; !each.is_identified)
      lines.push_back(diagnostic(workshop.fit.unknowns[k].where, "warning",
                                 fmt::format("{} is not identified: {}", each.name, each.note)));
  doubt_the_search(estimate, workshop, lines);
  doubt_the_solver(estimate, workshop, lines);
  for (std::size_t k = 0; k < workshop.fit.observations.size(); ++k)
    doubt_the_errors(estimate, workshop, k, lines);
  if (findings.posterior) doubt_the_chains(*findings.posterior, lines);
  if (findings.posterior && !std::ranges::all_of(findings.estimates, &FitFindings::Estimate::is_identified))
    lines.emplace_back("warning: where a parameter is not identified, the samples and bands depend on its "
                       "range, over which the prior is flat");
  return lines;
}

} // namespace epifront
