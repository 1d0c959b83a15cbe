// Notices when a fixed step has become unstable.
//
// Reactions that oscillate faster than the step can follow are stable alone, but not when the step is
// factored with stiff diffusion. An adaptive step is rejected there. A fixed one has to stop the run.
#pragma once

#include "solver/steps/tolerance.hpp"

namespace epifront {

class InstabilityWatch {
public:
  /// Takes what a step did to each species. Returns one whose error has grown out of bounds, if any has.
  std::optional<std::size_t> observe(std::span<const StepSpread> step, const Tolerance& tolerance);
  /// After a jump in the state or the equations, which may raise the errors for good reason.
  void forget() { rough_steps_ = 0; }

private:
  int rough_steps_ = 0;              ///< In a row.
  std::vector<double> first_errors_; ///< Each species' largest in the first few of those.
};

} // namespace epifront
