// epifront._core, the extension that the package wraps.
#include "epifront/catalogue.hpp"
#include "python/binding/classes.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace epifront::python;
  translate_errors();
  define_case(module);
  define_built_case(module);
  define_stored_frames(module);
  module.def("models", [] {
    const Turn turn;
    return epifront::catalogue_models();
  });
  module.def("has_other_ranks", has_other_ranks);
  module.def("abort_job", abort_job);
  module.def("leave", leave);
}
