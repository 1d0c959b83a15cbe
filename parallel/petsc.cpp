#include "parallel/petsc.hpp"

namespace epifront {
namespace {

std::exception_ptr held_exception;
std::string first_message;

PetscErrorCode remember_error(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                              PetscErrorCode code, PetscErrorType type, const char* message,
                              void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) first_message = message;
  return code;
}

} // namespace

void keep_petsc_errors() {
  check(PetscPushErrorHandler(remember_error, nullptr));
}

void check(PetscErrorCode code) {
  if (code == 0) return;
  if (held_exception) std::rethrow_exception(std::exchange(held_exception, nullptr));
  // A caller that started PETSc has its own handler, which has dealt with the message.
  throw PetscFailure("PETSc: " + (first_message.empty() ? "error " + std::to_string(code) : first_message));
}

PetscErrorCode detail::hold_current_exception() {
  held_exception = std::current_exception();
  return PETSC_ERR_USER;
}

} // namespace epifront
