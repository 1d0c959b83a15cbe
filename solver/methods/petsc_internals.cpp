#include "solver/methods/petsc_internals.hpp"

#include "parallel/petsc.hpp"

#include <algorithm>
#include <cmath>
#include <petsc/private/tsimpl.h>

namespace epifront {
namespace {

void take_own_step(TS ts) {
  OwnSteps& steps = *static_cast<OwnSteps*>(ts->data);
  TSType name = nullptr;
  check(TSGetType(ts, &name));
  for (PetscInt rejections = 0; ts->max_reject < 0 || rejections <= ts->max_reject;
       ++rejections, ++ts->reject) {
    const double h = ts->time_step;
    steps.last_error = steps.attempt(ts->ptime, h);
    check(TSAdaptCandidatesClear(ts->adapt));
    check(TSAdaptCandidateAdd(ts->adapt, name, steps.order, 1, 1, steps.stages, PETSC_TRUE));
    PetscBool accepted = rejections == 0 ? PETSC_TRUE : PETSC_FALSE;
    PetscReal next_h = h;
    check(TSAdaptChoose(ts->adapt, ts, h, nullptr, &next_h, &accepted));
    if (accepted == PETSC_TRUE && std::isinf(steps.last_error)) break; // A fixed step cannot try again.
    ts->time_step = next_h;
    if (accepted == PETSC_FALSE) continue;
    steps.accept(ts->ptime, h);
    ts->ptime += h;
    return;
  }
  ts->reason = TS_DIVERGED_STEP_REJECTED;
}

PetscErrorCode create_own_type(TS ts) {
  ts->default_adapt_type = TSADAPTBASIC;
  ts->ops->step = [](TS own) { return guard_callback([&] { take_own_step(own); }); };
  ts->ops->evaluatewlte = [](TS own, NormType /*norm*/, PetscInt* order, PetscReal* error) {
    constexpr double largest_that_petsc_takes = 1e30;
    const OwnSteps& steps = *static_cast<OwnSteps*>(own->data);
    if (order != nullptr) *order = steps.order;
    *error = std::min(steps.last_error, largest_that_petsc_takes);
    return PetscErrorCode{};
  };
  return PetscErrorCode{};
}

} // namespace

void set_own_type(TS ts, const char* name, OwnSteps& steps) {
  check(TSRegister(name, create_own_type));
  check(TSSetType(ts, name));
  ts->data = &steps;
}

void use_maximum_norm(TSAdapt adapt) {
  adapt->wnormtype = NORM_INFINITY;
}

} // namespace epifront
