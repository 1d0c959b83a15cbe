// Loads GDAL, PETSc and SLEPc at the first call into each. With the libraries that they need, they take
// longer to load than a small command takes to run, and many commands read no map and take no steps.
#include "parallel/ranks.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>
#include <utility>

namespace epifront {

// These are as cli/late_stubs.s.in lays them out.

struct LateFunction {
  void* address;
  const char* name;
  const char* library;
};

/// A library's variable that the program uses. The program holds it, as it does after the linker's copy
/// relocation, and the library then uses that copy too. It is 0 until the library is loaded.
struct LateVariable {
  unsigned char* copy;
  std::size_t bytes; ///< 0 once it has its value.
  const char* name;  ///< Null at the end of the list.
};

extern "C" LateVariable* const epifront_late_variables;

namespace {

/// One that the program has already set keeps its value.
void give_initial_values(void* library) {
  for (LateVariable* variable = epifront_late_variables; variable->name != nullptr; ++variable) {
    const auto* initial = static_cast<const unsigned char*>(dlsym(library, variable->name));
    if (initial == nullptr) continue;
    const std::span copy(variable->copy, std::exchange(variable->bytes, 0));
    if (std::ranges::count(copy, 0) == std::ssize(copy)) std::copy_n(initial, copy.size(), copy.begin());
  }
}

} // namespace

/// No exception can pass the stub, so a failure ends the program here.
extern "C" void* epifront_resolve_late(LateFunction* function) noexcept {
  if (void* library = dlopen(function->library, RTLD_LAZY | RTLD_GLOBAL)) {
    give_initial_values(library);
    function->address = dlsym(library, function->name);
    if (function->address != nullptr) return function->address;
  }
  std::fprintf(stderr, "error: this command needs %s, which cannot be loaded: %s\n", function->library,
               dlerror());
  MPI_Abort(MPI_COMM_WORLD, exit_failed);
  std::_Exit(exit_failed);
}

} // namespace epifront
