#include "tests/support/map_files.hpp"
#include "tests/support/studies.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

using testing::Each;

class DatedRasters : public MapFiles {
protected:
  /// One row of pixels of 1 km.
  void write_slice(const std::string& name, const std::vector<double>& values) {
    write_tiff(name, {static_cast<int>(values.size()),
                      1,
                      {5e5, 1000, 0, 1000, 0, -1000},
                      "EPSG:32636",
                      [&](int i, int) { return values[i]; },
                      -1});
  }

  void write_axis(const std::string& name, const NetcdfAxisValues& time, const std::vector<double>& values) {
    write_netcdf(name,
                 {{time, latitudes({0, 0.1}), longitudes({30, 30.1})}, [&](const auto& at) {
                    return values.at(std::ranges::find(time.values, at.at(time.name)) - time.values.begin());
                  }});
  }

  /// The integral of the entry over time, from 1 January 2024, as a mean over the domain.
  double total_until(double end, const std::string& entry, Overrides overrides = {}) {
    overrides.insert(overrides.begin(),
                     {"model.equations.u=map", "initial.u=0",
                      fmt::format("time={{date: 2024-01-01, end: {}}}", end), "output={}"});
    return simulate(case_of(entry, "raster: map"), overrides).final("u");
  }
};

TEST_F(DatedRasters, FollowTheirTimeAxis) {
  EXPECT_THAT(total_until(2, "raster: PROVIDERS/time.nc"), is_within(1e-12, 4));
  EXPECT_THAT(total_until(3, "raster: PROVIDERS/time.nc, interpolate: step"), is_within(1e-12, 6));
  EXPECT_THAT(total_until(7, "raster: PROVIDERS/time.nc, interpolate: step, repeat: 3"),
              is_within(1e-12, 13));
  EXPECT_THAT(total_until(6, "raster: PROVIDERS/time.nc, repeat: 3"), is_within(1e-12, 12));
  EXPECT_THAT(total_until(5, "raster: PROVIDERS/time.nc, band: 3"), is_within(1e-12, 15));
  EXPECT_THAT(
      cells("raster: PROVIDERS/time.nc", "raster: map", {"time={date: 2024-01-01, start: 1.25, end: 2}"}),
      Each(2.25));
  EXPECT_THAT(refusal("raster: PROVIDERS/time.nc", "raster: map"), HasSubstr("needs the date of t = 0"));
  EXPECT_THAT(error_of([&] { total_until(4, "raster: PROVIDERS/time.nc"); }),
              testing::AllOf(HasSubstr("covers t = 0 to 2"), Not(HasSubstr("repeat"))));
  EXPECT_THAT(refusal("raster: PROVIDERS/time.nc", "raster: map, mask: map > 1", {"time.date=2024-01-01"}),
              HasSubstr("cannot change with time"));

  write_axis("model.nc",
             {"time",
              {15, 45, 75},
              {{"units", "days since 2024-01-01"}, {"calendar", "360_day"}},
              {0, 30, 30, 60, 60, 90}},
             {1, 2, 3});
  EXPECT_THAT(total_until(91, "raster: model.nc, interpolate: step"), is_within(1e-12, 31 + 2 * 29 + 3 * 31));
  write_axis("normals.nc",
             {"time",
              {15, 45},
              {{"units", "days since 2024-01-01"}, {"climatology", "edges"}},
              {-730, 397, -699, 425}},
             {1, 2});
  EXPECT_THAT(total_until(60, "raster: normals.nc, interpolate: step"), is_within(1e-12, 31 + 2 * 29));
  write_axis("years.nc", {"year", {2024, 2025}}, {1, 2});
  EXPECT_THAT(total_until(400, "raster: years.nc, interpolate: step"), is_within(1e-12, 366 + 2 * 34));
  write_netcdf("mixed.nc", {{{"time", {0, 1}, {{"units", "days since 2024-01-01"}}},
                             {"expver", {1, 5}},
                             latitudes({0, 0.1}),
                             longitudes({30, 30.1})},
                            [](const auto& at) {
                              return at.at("expver") == 1 + 4 * at.at("time") ? at.at("expver") : NAN;
                            }});
  EXPECT_THAT(error_of([&] { total_until(1, "raster: mixed.nc"); }), HasSubstr("'select: {expver: [1, 5]}'"));
  EXPECT_THAT(total_until(1, "raster: mixed.nc, select: {expver: [1, 5]}"), is_within(1e-12, 3));
  write_axis("typical.nc", {"month", steps_from(1, 1, 12)}, steps_from(1, 1, 12));
  EXPECT_THAT(total_until(61, "raster: typical.nc, interpolate: step, repeat: 366"),
              is_within(1e-12, 31 + 2 * 29 + 3));
  write_axis("era_b.nc", {"valid_time", {24, 0}, {{"units", "hours since 2024-01-01"}}}, {4, 2});
  write_axis("era_a.nc", {"valid_time", {1704240000}, {{"units", "seconds since 1970-01-01"}}}, {8});
  EXPECT_THAT(total_until(2, "raster: era_*.nc"), is_within(1e-12, 3 + 6));
}

TEST_F(DatedRasters, ComeFromSetsOfFiles) {
  write_slice("2023/rain-v2.0.2023.12.30.tif", {-9999, -1}); // Outside the run, so it does not matter.
  write_slice("2023/rain-v2.0.2023.12.31.tif", {0, 2});
  write_slice("2024/rain-v2.0.2024.01.02.tif", {4, 6});
  write_slice("2024/rain-v2.0.2024.01.03.tif", {1, 1});
  EXPECT_THAT(total_until(2, "raster: '*/rain*'"), is_within(1e-12, 4 + 3));
  EXPECT_THAT(
      total_until(2, "raster: {0: 2023/rain-v2.0.2023.12.31.tif, 2024-01-03: 2024/rain-v2.0.2024.01.02.tif}"),
      is_within(1e-12, 6));
  EXPECT_THAT(warnings("raster: '*/rain*'", "raster: map", {"time.date=2024-01-01"}),
              HasSubstr("skips t = 0 (2024-01-01)"));
  write_slice("2024/rain-v2.0.2024.01.03.tif", {1, -1});
  EXPECT_THAT(error_of([&] { total_until(2, "raster: '*/rain*'"); }),
              testing::ContainsRegex("nodata in the cell .1, 0.*2024-01-03"));
  write_slice("2024/rain-v2.0.2024.01.03.tif", {1, -999});
  EXPECT_THAT(error_of([&] { total_until(2, "raster: '*/rain*'"); }), HasSubstr("'missing: -999'"));
  write_slice("map_a1.tif", {1});
  write_slice("map_a2.tif", {1});
  EXPECT_THAT(refusal("raster: map_*.tif", "raster: map"), HasSubstr("cannot tell the dates"));
  EXPECT_THAT(refusal("raster: none_*.tif", "raster: map"), HasSubstr("no file matches"));
}

TEST_F(DatedRasters, ThatAreUniformGiveTheRunOfTheSameSeries) {
  const std::vector<double> times{0, 1.5, 2, 5, 6.25, 9};
  const std::vector<double> values{1, 3, 0.5, 2, 0.25, 1.5};
  write_axis("rain.nc", {"time", times, {{"units", "days since 2024-01-01"}}}, values);
  std::string table = "t,rain\n";
  for (std::size_t k = 0; k < times.size(); ++k)
    table += fmt::format("{},{}\n", times[k], values[k]);
  write("rain.csv", table);
  write("case.yaml",
        "model: {extends: fisher-kpp, species: {u: {diffusion: D, advection: [rain, -rain^2]}}}\n"
        "parameters: {r: sqrt(rain)*(1 + x/50), D: 2*rain}\nmesh: {raster: rain.nc, cells: [12, 10]}\n"
        "initial: {u: 0.1*rain*exp(-(x^2 + y^2)/20)}\nboundary: {left: {value: rain/10}, default: open}\n"
        "events: [{at: 3, set: {u: u/(1 + rain)}}]\ntime: {date: 2024-01-01, start: 0.5, end: 22}\n"
        "output: {every: 4, derived: {wet: u*rain}, cumulative: {fallen: rain}}");
  for (const char* method : {"factored", "bdf", "arkimex"}) {
    for (const char* way : {"linear", "step"}) {
      const auto run_with = [&](const std::string& file) {
        return simulate(path("case.yaml"),
                        {fmt::format("data.rain={{{}, repeat: 10, interpolate: {}}}", file, way),
                         fmt::format("solver={{method: {}, dt: 0.1}}", method)});
      };
      const Result raster = run_with("raster: " + path("rain.nc").string());
      const Result series = run_with("series: " + path("rain.csv").string());
      EXPECT_EQ(raster.summary.steps, series.summary.steps) << method << " " << way;
      for (const char* field : {"u", "wet", "fallen"})
        EXPECT_LT(largest_difference(raster.fields.at(field), series.fields.at(field)), 1e-10)
            << method << " " << way << " " << field;
    }
  }
}

TEST_F(DatedRasters, GiveEachCellItsOwnCourse) {
  write_slice("r_2024-01-01.tif", {0.1, -0.2});
  write_slice("r_2024-01-03.tif", {0.5, 0.4});
  write_slice("r_2024-01-07.tif", {0, -0.6});
  const std::string file = case_of("raster: r_*.tif", "raster: map, cells: [80, 40]");
  const Overrides growth{"model.equations.u=map*u", "initial.u=1", "time={date: 2024-01-01, end: 6}",
                         "solver.rtol=1e-8"};
  EXPECT_LT(simulate(file, growth)
                .error("u", [](double x, double) { return std::exp(x < 501 ? 0.6 + 1 : 0.2 - 0.4); }),
            1e-6);
  EXPECT_THAT(error_of([&] {
                simulate(file, {"model=fisher-kpp", "D=map + 0.5", "time={date: 2024-01-01, end: 6}"});
              }),
              testing::ContainsRegex("D = -0.0999+8 is outside its range.*t = 6"));
}

TEST_F(DatedRasters, ThatRepeatAreASeason) {
  write_slice("b_2024-01-01.tif", {0.2, 0.5});
  write_slice("b_2024-01-04.tif", {0.8, 0.1});
  write("case.yaml", "model: {species: {u: {infected: true, initial: 0.01}}, equations: {u: b*u*(1 - u) - "
                     "0.25*u}, new_infections: {u: b*u*(1 - u)}}\n"
                     "data: {b: {raster: b_*.tif, interpolate: step, repeat: 4}}\nmesh: {raster: b}\ntime: "
                     "{date: 2024-01-01, end: 4}");
  // Cells do not meet, so R0 is the larger of their mean rates over the recovery: (3 x 0.5 + 0.1)/4/0.25.
  EXPECT_THAT(number_at(analyzed(path("case.yaml")), "/R0"), is_within(1e-4, 1.6));
  const Json once = analyzed(path("case.yaml"), {"data.b.repeat=null", "time.end=3"});
  EXPECT_THAT(reason_for(once, "R0"), HasSubstr("the raster 'b' does not repeat"));
}

} // namespace
} // namespace epifront
