// Loads GDAL at the first call into it. With the libraries that it needs, it takes longer to load than a
// small command takes to run, and most commands read no map.
#include "parallel/ranks.hpp"

#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>

namespace epifront {

/// As cli/late_stubs.s.in lays it out.
struct LateFunction {
  void* address;
  const char* name;
};

/// No exception can pass the stub, so a failure ends the program here.
extern "C" void* epifront_resolve_late(LateFunction* function) noexcept {
  static void* const library = dlopen(EPIFRONT_LATE_LIBRARY, RTLD_LAZY | RTLD_GLOBAL);
  function->address = library != nullptr ? dlsym(library, function->name) : nullptr;
  if (function->address != nullptr) return function->address;
  std::fprintf(stderr, "error: maps need GDAL, which cannot be loaded: %s\n", dlerror());
  MPI_Abort(MPI_COMM_WORLD, exit_failed);
  std::_Exit(exit_failed);
}

} // namespace epifront
