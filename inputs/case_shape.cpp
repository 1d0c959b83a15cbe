#include "inputs/case_shape.hpp"

#include "models/model_file.hpp"

namespace epifront {
namespace {

Shape mesh_shape() {
  const Shape ends = Shape::list(Shape::number(), 2, 2);
  return Shape::record({
      {"x", ends, "The two ends of the x axis, in km.", true},
      {"y", ends, "The two ends of the y axis. Without it the mesh is 1-D."},
      {"cells", Shape::number() | Shape::list(Shape::number(), 1, 2), "The number of cells along each axis.",
       true},
  });
}

Shape boundary_shape() {
  const Shape word = Shape::choice({"no-flux", "open", "periodic"});
  const Shape condition =
      word | Shape::record({
                 {"value", Shape::expression(), "The value on the side."},
                 {"flux", Shape::expression(), "The flux inward, by diffusion and drift together."},
             });
  const Shape side =
      word | Shape::names(condition, {{"default", condition, "For the species that are not named."},
                                      {"value", Shape::expression(), "Short for default: {value: ...}."},
                                      {"flux", Shape::expression(), "Short for default: {flux: ...}."}});
  return word | Shape::record({
                    {"left", side, "The low end of x: one word, or conditions by species."},
                    {"right", side, "The high end of x, likewise."},
                    {"bottom", side, "The low end of y, likewise."},
                    {"top", side, "The high end of y, likewise."},
                    {"default", word, "For the sides and species that are not named. Default no-flux."},
                });
}

Shape solver_shape() {
  return Shape::record({
      {"method", Shape::choice({"factored", "bdf", "arkimex"}),
       "The matrix-free default, or PETSc's methods on the assembled Jacobian."},
      {"rtol", Shape::number(),
       "The relative error allowed in a step. Default 1e-8 in 0-D, 1e-5 in 1-D, 1e-3 in 2-D; for bdf and "
       "arkimex 1e-8, 1e-6 and 1e-5."},
      {"atol", Shape::number(),
       "The absolute error allowed in a step. Default auto, which follows each species' size."},
      {"dt", Shape::number(), "A fixed step, with no control of the error."},
      {"max_dt", Shape::number(), "The longest step."},
  });
}

Shape output_shape() {
  return Shape::record({
      {"every", Shape::number(), "The time between outputs. Default: a round number that suits the run."},
      {"times", Shape::list(Shape::number()),
       "The output times, in place of every. The start and the end are always written."},
      {"fields", Shape::list(Shape::text()), "What the VTK frames hold. Default all; [] writes none."},
  });
}

} // namespace

const Shape& case_shape() {
  static const Shape shape = Shape::record({
      {"model", Shape::text() | model_shape(), "It is a catalogue name, a path, or a model written in place.",
       true},
      {"parameters", Shape::names(Shape::expression()),
       "New values for the model's parameters: expressions of x, y, t and other parameters."},
      {"mesh", mesh_shape(), "The grid. Without it the case is 0-D."},
      {"initial",
       Shape::names(Shape::expression(), {{"base", Shape::choice({"model", "disease-free", "endemic"}),
                                           "The state of the species that are not named. Default model."}}),
       "Starting values by species, which may use each other."},
      {"boundary", boundary_shape(), "One word for all sides, or conditions by side."},
      {"time",
       Shape::record({{"start", Shape::number(), "The first time, in days. Default 0."},
                      {"end", Shape::number(), "The last time. A run needs it."}}),
       "The span of a run."},
      {"solver", solver_shape(), "The time stepping."},
      {"front",
       Shape::record({
           {"species", Shape::text(),
            "The species to follow. Default: the first infected one that is seeded somewhere."},
           {"level", Shape::number(),
            "The value that marks the front. Default: a tenth of that species' peak at the start."},
           {"origin", Shape::number() | Shape::list(Shape::number(), 1, 2),
            "Where the lines of measurement cross in 2-D. Default: that species' centre at the start."},
       }),
       "Follows a front and measures its speed."},
      {"output", output_shape(), "What is written, and when."},
  });
  return shape;
}

} // namespace epifront
