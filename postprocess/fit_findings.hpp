// What a fit found: fit.json, and the same in words.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "text/json.hpp"
#include "text/units.hpp"

namespace epifront {

/// Unknown numbers are NaN.
struct FitFindings {
  struct Estimate {
    std::string name;
    double value = NAN;
    /// At 95%. An end that the data leave open is that of the range, or NaN for R0 and v_min.
    std::optional<std::array<double, 2>> interval = {};
    bool is_identified = false;
    std::string note = {}; ///< Why not.
    std::array<double, 2> range{NAN, NAN};
    std::vector<std::array<double, 2>> profile = {}; ///< Values, each with twice its fall in log-likelihood.
  };
  struct Observed {
    std::string name;
    std::string kind;
    std::string errors;
    std::string place;
    std::string periods;
    std::size_t rows = 0;
    std::size_t missing = 0;
    std::size_t outside = 0;
    double sigma = NAN;
    bool is_sigma_estimated = false;
    double sum_of_squares = 0;
  };
  struct Marginal {
    std::string name;
    double mean = NAN;
    double deviation = NAN;
    double median = NAN;
    std::array<double, 2> interval{};
    double r_hat = NAN;
    double effective_size = NAN;
  };
  struct Posterior {
    std::size_t draws = 0;
    std::size_t chains = 0;
    double acceptance = NAN;
    std::vector<Marginal> marginals;
    std::vector<Marginal> consequences; ///< R0 and v_min.

    [[nodiscard]] bool has_converged() const;
  };

  std::string name;
  std::string model;
  Units units;
  std::uint64_t seed = 0;
  double search_seconds = 0;
  bool has_exact_slopes = false;
  std::vector<double> starts = {}; ///< The log-likelihood that each reached.
  double log_likelihood = NAN;
  double threshold = NAN;
  std::vector<Estimate> estimates = {};
  Matrix correlations = {};
  std::array<Estimate, 2> consequences = {}; ///< R0 and v_min.
  bool expects_r0 = false;
  std::vector<Observed> observations = {};
  std::optional<Posterior> posterior = {};
  std::vector<std::string> warnings = {};
};

Json fit_json(const FitFindings& findings);
std::string fit_text(const FitFindings& findings);
/// From fit.json.
std::string fit_headline(const Json& fit);

} // namespace epifront
