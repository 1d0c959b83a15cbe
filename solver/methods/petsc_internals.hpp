// All that needs PETSc's private header, which may change in any release.
#pragma once

#include <petscts.h>

namespace epifront {

/// A way to step whose state PETSc does not see. TSAdapt chooses the steps, from the error that each
/// measures.
class OwnSteps {
public:
  OwnSteps(int order, int stages) : order(order), stages(stages) {}
  OwnSteps(const OwnSteps&) = delete;
  OwnSteps& operator=(const OwnSteps&) = delete;
  virtual ~OwnSteps() = default;

  /// Tries a step of `h` from `t`, and returns its error in units of the tolerance. An infinite one is never
  /// accepted.
  virtual double attempt(double t, double h) = 0;
  /// Makes the last attempt the state.
  virtual void accept(double t, double h) = 0;

  const int order;
  const int stages;
  double last_error = 0; ///< For TSAdapt, which asks for it later.
};

/// Gives `ts` a type of this name, which takes `steps`. They must outlive its use.
void set_own_type(TS ts, const char* name, OwnSteps& steps);

/// Lets the worst unknown decide on a step. PETSc has an option for this, but no function.
void use_maximum_norm(TSAdapt adapt);

} // namespace epifront
