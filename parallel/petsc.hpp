// PETSc's handles and error codes as C++ owners and exceptions.
#pragma once

#include "parallel/runtime.hpp"

#include <exception>
#include <petscsys.h>
#include <stdexcept>
#include <utility>

namespace epifront {

/// PETSc failed, perhaps on this rank alone, so this is no Error and must end in MPI_Abort.
struct PetscFailure : std::runtime_error {
  using runtime_error::runtime_error;
};

/// From now on PETSc leaves the cause of an error for `check`, and prints no stack trace on every rank.
void keep_petsc_errors();

/// Throws PetscFailure, or whatever a callback caught in `guard_callback`.
void check(PetscErrorCode code);

namespace detail {
PetscErrorCode hold_current_exception();
}

/// Runs the body of a PETSc callback. An exception is held while PETSc unwinds, and `check` throws it again.
template <class Body>
PetscErrorCode guard_callback(const Body& body) noexcept {
  try {
    body();
    return PetscErrorCode{};
  } catch (...) {
    return detail::hold_current_exception();
  }
}

template <class Handle, PetscErrorCode (*Destroy)(Handle*)>
class Owner {
public:
  Owner() = default;
  Owner(Owner&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owner& operator=(Owner&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owner() {
    if (is_petsc_running()) static_cast<void>(Destroy(&handle_)); // A caller's case may outlive PETSc.
  }

  operator Handle() const { return handle_; }
  /// For the function that creates the object.
  Handle* out() { return &handle_; }

private:
  Handle handle_ = nullptr;
};

} // namespace epifront
