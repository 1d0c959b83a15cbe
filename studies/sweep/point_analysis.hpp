// R0 and v_min for one set of values. Each fills a row with R0, v_min, the decay rate and the growth rate, on
// one rank.
#pragma once

#include "analysis/study.hpp"
#include "epifront/listener.hpp"
#include "inputs/case.hpp"
#include "postprocess/sweep_table.hpp"

namespace epifront {

void add_note(SweepRow& row, const std::string& note);

/// For a case that `is_plainly_uniform`, one compiled model serves all values of some parameters.
class UniformAnalysis {
public:
  /// The case must outlive it.
  UniformAnalysis(const Case& problem, const Indices& parameters);
  /// Throws InputError for values that are out of range.
  void analyse(const std::vector<double>& values, SweepRow& row);

private:
  Model model_;
  Study study_;
  ParameterMap inputs_;
  const Case* rivalry_; ///< The case, unless its front is plain.
};

/// Where a point is also run, that matters more than an R0 that would take far longer.
enum class SlowAnalysis : std::uint8_t { done, skipped };

/// For any case.
void analyse_in_setting(const Case& problem, SlowAnalysis slow, Listener& listener, SweepRow& row);

} // namespace epifront
