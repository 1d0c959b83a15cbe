// All that the stages of a fit work with.
#pragma once

#include "studies/fit/objective.hpp"
#include "studies/loaded_parts.hpp"
#include "studies/run/site.hpp"

namespace epifront {

/// The case with a parameter for each unknown starting value.
struct ParameterisedCase {
  /// Throws InputError where the case cannot be fitted.
  explicit ParameterisedCase(const LoadedCase::Parts& loaded);

  Case problem;
  Indices parameters; ///< For each unknown.
};

/// Its members refer to each other, so it stays where it is.
struct Workshop {
  /// Collective; throws InputError.
  Workshop(const LoadedCase::Parts& loaded, const Audience& audience);
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;

  /// Changes with any of the data: the observations, the series and the maps.
  [[nodiscard]] Numbers identity() const;

  ParameterisedCase subject;
  const Case& problem;
  const FitSettings& fit;
  FitData data;
  Stops stops;
  Coordinates coordinates;
  FitEffort effort;
  Listener& listener;
  Crew crew;
  Site site;
  Predictor predictor;
  Likelihood likelihood;
  Objective objective;
};

/// The changes, each KEY=VALUE, that give the case these values of its unknowns.
std::vector<std::string> overrides_for(const Case& problem, const Vector& values);
/// Its key in the case, such as "parameters.b" or "initial.I".
std::string key_in_case(const Unknown& unknown, const Model& model);

} // namespace epifront
