// A case made ready for many runs that measure its observations.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "inputs/case.hpp"

namespace epifront {

/// How the field of an observation becomes a number.
struct Gauge {
  enum class Kind : std::uint8_t { mean, integral, probe, features };
  Kind kind = Kind::mean;
  std::size_t field = 0; ///< Among the case's derived fields.
  std::size_t place = 0; ///< The probe or the region.
};

struct FitCase {
  /// Its derived fields are those of the gauges. Only parameters whose values are numbers are set by its
  /// events.
  Case problem;
  Indices unknowns;          ///< Parameters.
  std::vector<Gauge> gauges; ///< For each observation.

  void set(const Vector& values);
  /// The species and the cumulative totals.
  [[nodiscard]] std::size_t size() const {
    return problem.model.species.size() + problem.output.cumulative.size();
  }
};

/// `unknowns` are the parameters of `problem` that its fit's unknowns stand for.
FitCase fit_case_of(Case problem, Indices unknowns);

} // namespace epifront
