// PETSc's handles and error codes as C++ owners and exceptions.
#pragma once

#include <exception>
#include <petscsys.h>
#include <string>
#include <utility>
#include <vector>

namespace epifront {

/// MPI, for the life of the program.
class MpiSession {
public:
  MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();
};

/// PETSc with its command-line options. It needs an MpiSession. Collective.
class PetscSession {
public:
  explicit PetscSession(const std::vector<std::string>& options = {});
  PetscSession(const PetscSession&) = delete;
  PetscSession& operator=(const PetscSession&) = delete;
  ~PetscSession();

  /// The options that nothing has read so far, which are likely to be misspelt.
  [[nodiscard]] static std::vector<std::string> unused_options();

private:
  std::vector<std::string> arguments_; ///< PETSc keeps pointers into these.
  std::vector<char*> pointers_;
};

/// PETSc failed, perhaps on this rank alone, so this is no Error and must end in MPI_Abort.
struct PetscFailure : std::runtime_error {
  using runtime_error::runtime_error;
};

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
  ~Owner() { static_cast<void>(Destroy(&handle_)); }

  operator Handle() const { return handle_; }
  /// For the function that creates the object.
  Handle* out() { return &handle_; }

private:
  Handle handle_ = nullptr;
};

} // namespace epifront
