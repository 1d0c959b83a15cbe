#include "inputs/case_shape.hpp"

#include "models/model_file.hpp"

namespace epifront {
namespace {

const Key variable_key{"variable", Shape::text(), "The variable of a NetCDF file that has several."};
const Key crs_key{"crs", Shape::text(),
                  "The file's coordinate system, such as EPSG:32636, where it has none or a wrong one. With "
                  "the model's unit of length, such as km, its coordinates are the mesh's."};
const Key select_key{"select", Shape::names(Shape::text() | Shape::list(Shape::text(), 1)),
                     "A value for each further axis of that variable, as in {level: 850}. Of a list, the "
                     "first that has data."};
const Key missing_key{"missing", Shape::text() | Shape::list(Shape::text()),
                      "Values that mark a hole, beside those that the file declares. With none, a number "
                      "such as -999 is a true value."};

Shape point_shape() {
  return Shape::number() | Shape::list(Shape::number(), 1, 2) |
         Shape::record(
             {{.name = "lon",
               .shape = Shape::number(),
               .description = "The longitude, on WGS 84.",
               .required = true},
              {.name = "lat", .shape = Shape::number(), .description = "The latitude.", .required = true}});
}

Shape time_formats() {
  return Shape::choice({"t", "days", "day-of-year", "weeks", "sunday-weeks", "months", "quarters", "years",
                        "seconds", "milliseconds"});
}

Shape data_shape() {
  return Shape::names(Shape::record({
      {"raster", Shape::text() | Shape::names(Shape::text()),
       "A GeoTIFF, ESRI ASCII or NetCDF file; a pattern with * for a set of dated files; or a file for each "
       "time."},
      {"band", Shape::number(), "Its band, or one time of its time axis. Default 1, or all times."},
      variable_key,
      select_key,
      {"vector", Shape::text(),
       "A GeoJSON file, shapefile, zipped shapefile or GeoPackage of borders or points."},
      {"layer", Shape::text(), "Its layer, if it has several."},
      {"field", Shape::text(),
       "Its column of values. Default: the share of each cell that the features cover."},
      {"label", Shape::text(), "Its column of names, for regions. Default: the likeliest."},
      {"buffer", Shape::number(), "Widens each feature by this distance."},
      crs_key,
      {"resample", Shape::choice({"average", "bilinear", "nearest", "mode", "sum", "density"}),
       "How pixels or features become cells. Default average."},
      {"fill", Shape::number(),
       "The value where the map has no data or does not reach. Without it, such a cell is an error."},
      {"series", Shape::text(), "A CSV file with times and values."},
      {"column", Shape::text(),
       "Its column of values. Default: the one with this entry's name, or the only one."},
      {"rows", Shape::names(Shape::text() | Shape::list(Shape::text(), 1)),
       "Keeps the rows or features that have these values in these columns."},
      {"time_column", Shape::text() | Shape::list(Shape::text(), 1),
       "Its column of times, or those of the parts of a date. Default: found by their headings, or else the "
       "first."},
      {"time_format", time_formats(), "What the times count, where the file does not show it."},
      missing_key,
      {"gaps", Shape::text(),
       "What fills the holes and absent rows of a series: linear, previous, or a number. Without it, a hole "
       "in the run is an error."},
      {"interpolate", Shape::choice({"linear", "step"}),
       "How a series or a raster runs between its times. Default linear."},
      {"repeat", Shape::number(), "The period with which it repeats."},
      {"dates", Shape::choice({"day-first", "month-first"}),
       "How to read 03/04/2024, where the file does not show it."},
      {"decimal", Shape::choice({"point", "comma"}),
       "How to read 1,234 in a table or a column of text, where the file does not show it."},
  }));
}

Shape mesh_shape() {
  const Shape ends = Shape::list(Shape::number(), 2, 2);
  return Shape::record({
      {"x", ends, "The two ends of the x axis."},
      {"y", ends, "The two ends of the y axis. Without it or a map, the mesh is 1-D."},
      {"cells", Shape::number() | Shape::list(Shape::number(), 1, 2), "The number of cells along each axis."},
      {"spacing", Shape::number(),
       "The size of the cells, in place of their number. Default: the raster's pixels."},
      {"raster", Shape::text(),
       "A file, or an entry of data, that gives the extent. Its nodata cells are outside the domain."},
      {"vector", Shape::text(),
       "Likewise, borders. The cells that they do not reach are outside the domain."},
      variable_key,
      select_key,
      missing_key,
      crs_key,
      {"mask", Shape::expression(), "Keeps the cells where it is neither 0 nor nodata."},
  });
}

Shape event_shape() {
  return Shape::record({
      {"at", Shape::number() | Shape::list(Shape::number(), 1),
       "Its time or date, or several. Default with every: the start."},
      {"every", Shape::number(), "The time after which it repeats."},
      {"until", Shape::number(), "The last time at which it may repeat."},
      {"when", Shape::expression(),
       "In place of those: a condition. The event fires each time that it turns true."},
      {"once", Shape::boolean(), "Whether it fires only the first time. Default false."},
      {"where", Shape::expression(), "The cells that it changes. Default all."},
      {.name = "set",
       .shape = Shape::names(Shape::expression()),
       .description = "It holds new values for species and parameters, all from the values before the event.",
       .required = true},
  });
}

Shape boundary_shape() {
  const Shape word = Shape::choice({"no-flux", "open", "periodic"});
  const Shape condition =
      word | Shape::record({
                 {"value", Shape::expression(), "The value on the side."},
                 {"flux", Shape::expression(),
                  "The flux inward, by all movement together. It may depend on the species."},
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
       "The relative error allowed in a step. Default 1e-8 in 0-D, 1e-5 in 1-D, 1e-3 in 2-D (for bdf and "
       "arkimex 1e-8, 1e-6 and 1e-5), or less where the model needs it."},
      {"atol", Shape::number(),
       "The absolute error allowed in a step. Default auto, which follows each species' size."},
      {"dt", Shape::number(),
       "A fixed step. Its error is checked, but not controlled. `rtol` still sets the layers of switches."},
      {"max_dt", Shape::number(), "The longest step."},
  });
}

Shape output_shape() {
  return Shape::record({
      {"every", Shape::number(), "The time between outputs. Default: a round number that suits the run."},
      {"times", Shape::list(Shape::number()),
       "The output times, in place of every. The start and the end are always written."},
      {"fields", Shape::list(Shape::text()), "What the VTK frames hold. Default all; [] writes none."},
      {"derived", Shape::names(Shape::expression()), "Further fields, worked out from the species."},
      {"cumulative", Shape::names(Shape::expression()), "Rates that are added up over time in each cell."},
      {"probes", Shape::names(point_shape()), "Named places, whose values go into probes.csv."},
      {"regions", Shape::text() | Shape::names(Shape::expression()),
       "Parts of the domain, whose totals go into regions.csv. A vector entry gives one for each of its "
       "features."},
      {"maps", Shape::list(Shape::choice({"arrival_time", "R0", "speed"})),
       "The maps to write. Default: all three in 2-D, and the first two in 1-D."},
      {"r0_time", Shape::number(), "The time whose parameters the map of R0 takes. Default: the start."},
  });
}

Shape fit_shape() {
  const Shape range = Shape::list(Shape::number(), 2, 2);
  const Shape unknown =
      range |
      Shape::record({{"range", range, "Its lowest and highest value. Default: the model's."},
                     {"start", Shape::number(), "Where the search starts. Default: its value in the case."}});
  const Shape observation = Shape::record({
      {"data", Shape::text(), "The entry of data that holds the series."},
      {"model", Shape::expression(), "What the series measures."},
      {"over", Shape::choice({"instant", "interval"}),
       "With interval, a row is the total over its period. Default instant."},
      {"periods", Shape::choice({"starting", "ending"}),
       "Whether a row's time starts or ends its period. Default: starting for dates, and ending for t."},
      {"length", Shape::number(),
       "The length of each period, or uneven for the whole gap between two rows. Default: their spacing, "
       "which must be even."},
      {"at", Shape::text(), "A probe or a region. Default: the integral over the domain."},
      {"errors", Shape::choice({"normal", "lognormal", "poisson", "negative-binomial"}),
       "Their distribution. Default normal."},
      {"sigma", Shape::number(), "Their spread. Default: it is estimated."},
      {"arrivals", Shape::text(),
       "In place of data and model: a CSV file of places, with the time at which the front reached each."},
      {"rows", Shape::names(Shape::text() | Shape::list(Shape::text(), 1)), "For arrivals, as for a series."},
      {"time_column", Shape::text(), "Likewise."},
      {"time_format", time_formats(), "Likewise."},
      {"dates", Shape::choice({"day-first", "month-first"}), "Likewise."},
      {"decimal", Shape::choice({"point", "comma"}), "Likewise."},
  });
  return Shape::record({
      {.name = "parameters",
       .shape = Shape::names(unknown),
       .description = "The unknown parameters, and starting values as initial.NAME, each with its range.",
       .required = true},
      {.name = "observations",
       .shape = Shape::list(observation, 1),
       .description = "What they are fitted to.",
       .required = true},
  });
}

Shape control_shape() {
  const Shape range = Shape::list(Shape::number(), 2, 2);
  const Shape control =
      range | Shape::record(
                  {{"range", range, "Its lowest and highest value. Default: the model's."},
                   {"varies", Shape::choice({"time", "space", "both", "never"}),
                    "With what it may vary. Default time."},
                   {"start", Shape::number(), "Where the search starts. Default: the middle of the range."}});
  const Shape budget = Shape::record({{.name = "cost",
                                       .shape = Shape::expression(),
                                       .description = "What is spent, integrated likewise.",
                                       .required = true},
                                      {.name = "at_most",
                                       .shape = Shape::number(),
                                       .description = "The most that it may come to.",
                                       .required = true}});
  return Shape::record({
      {.name = "controls",
       .shape = Shape::names(control),
       .description = "The parameters to choose, each with its range.",
       .required = true},
      {"minimise", Shape::expression(), "The running cost, which is integrated over the run and the domain."},
      {"terminal", Shape::expression(), "A cost at the end, which is integrated over the domain and added."},
      {"budget", budget, "A limit on another running cost."},
      {"burden", Shape::expression(),
       "What strategies avert, integrated likewise. Default: the objective without the controls' own costs."},
      {"every", Shape::number(),
       "The time between the knots of a control. Default: chosen, and shorter where a control bends."},
      {"spacing", Shape::number(),
       "The size of the patches in which a control is even. Default: one cell, unless the mesh is very "
       "large."},
      {"tolerance", Shape::number(),
       "The gain in the objective, as a share, below which the search ends. Default 1e-9 in 0-D, 1e-6 in 1-D "
       "and 3e-5 in 2-D."},
  });
}

} // namespace

const Shape& case_shape() {
  static const Shape shape = Shape::record({
      {.name = "model",
       .shape = Shape::text() | model_shape(),
       .description = "It is a catalogue name, a path, or a model written in place.",
       .required = true},
      {"data", data_shape(), "Named rasters, borders and time series, for any expression of the case."},
      {"parameters", Shape::names(Shape::expression()),
       "New values for the model's parameters: expressions of x, y, t, data and other parameters."},
      {"mesh", mesh_shape(), "The grid. Without it the case is 0-D."},
      {"initial",
       Shape::names(Shape::expression(), {{"base", Shape::choice({"model", "disease-free", "endemic"}),
                                           "The state of the species that are not named. Default model."}}),
       "Starting values by species, which may use each other."},
      {"boundary", boundary_shape(), "One word for all sides, or conditions by side."},
      {"events", Shape::list(event_shape()), "Changes at set times or on a condition, in the order written."},
      {"time",
       Shape::record(
           {{"start", Shape::number(), "The first time. Default 0."},
            {"end", Shape::number(), "The last time. A run needs it."},
            {"date", Shape::text(), "The date of t = 0. With it, any time may be written as a date."}}),
       "The span of a run."},
      {"period",
       Shape::record({{"t", Shape::number(), "In time. Default: that of repeat, every, sin, cos and mod."},
                      {"x", Shape::number(), "Along x. Default: the mesh, between periodic sides."},
                      {"y", Shape::number(), "Along y, likewise."}}),
       "After which the parameters repeat, for R0 and v_min. It is checked."},
      {"solver", solver_shape(), "The time stepping."},
      {"front",
       Shape::record({
           {"species", Shape::text(),
            "The species to follow. Default: the first infected one that is seeded somewhere."},
           {"level", Shape::number(),
            "The value that marks the front. Default: a tenth of that species' peak at the start, or for one "
            "that falls, nine tenths of its value ahead."},
           {"origin", point_shape(),
            "Where the lines of measurement cross in 2-D. Default: that species' centre at the start, or the "
            "seed's "
            "if it falls or starts at 0."},
       }),
       "Follows a front and measures its speed."},
      {"output", output_shape(), "What is written, and when."},
      {"fit", fit_shape(), "For `epifront fit`."},
      {"control", control_shape(), "For `epifront optimize`."},
      {"checkpoint",
       Shape::record({{"every", Shape::text(),
                       "The wall-clock time between them, as in 90s, 2h or 2:00:00. Default 30m. With never, "
                       "only an early stop writes one."}}),
       "Saves the state for --resume."},
  });
  return shape;
}

} // namespace epifront
