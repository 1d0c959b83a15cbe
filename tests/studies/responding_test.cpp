// R0 and speeds where movement depends on the species, and the units in which they are given.
#include "tests/support/studies.hpp"

#include <numbers>

namespace epifront {
namespace {

constexpr const char* among_hosts = R"(
model:
  species:
    H: {initial: 2}
    I: {infected: true, diffusion: 0.1*H + I, advection: 0.05*H - I, taxis: {H: 3}}
  parameters: {beta: 1}
  equations: {H: 2 - H, I: beta*H*I - I - I^2}
  new_infections: {I: beta*H*I}
)";

TEST(RespondingMovement, EntersTheMinimumSpeedAsItIsAheadOfTheFront) {
  const Json found = analyzed(among_hosts);
  EXPECT_THAT(number_at(found, "/waves/+x/v_min"), is_within(1e-9, 0.1 + 2 * std::sqrt(0.2)));
  EXPECT_THAT(number_at(found, "/waves/-x/v_min"), is_within(1e-9, -0.1 + 2 * std::sqrt(0.2)));
  EXPECT_TRUE(found["waves"]["+x"]["kind"].is_null()); // The front may be pushed.
  EXPECT_THAT(number_at(analyzed(among_hosts, {"beta=1 + 0.5*sin(t)"}), "/waves/+x/v_min"),
              is_within(1e-6, 0.1 + 2 * std::sqrt(0.2)));
}

TEST(RespondingMovement, LeavesNoMinimumSpeedToASharpFrontOrAMixedPopulation) {
  for (const std::string beta : {"beta=1", "beta=1 + 0.5*sin(t)"}) {
    const Json sharp = analyzed(among_hosts, {beta, "model.species.I={infected: true, diffusion: I}"});
    EXPECT_TRUE(sharp["waves"]["+x"]["v_min"].is_null());
    EXPECT_THAT(sharp["reasons"].dump(), HasSubstr("sharp and has no linear speed")) << beta;
    const Json mixed = analyzed(
        among_hosts, {beta, "model.equations.I=beta*H*mean(I) - I", "model.new_infections.I=beta*H*mean(I)"});
    EXPECT_THAT(number_at(mixed, "/R0"), is_within(1e-6, 2));
    EXPECT_TRUE(mixed["waves"]["+x"]["v_min"].is_null());
    EXPECT_THAT(mixed["reasons"].dump(), HasSubstr("ties all places together")) << beta;
  }
}

TEST(RespondingMovement, GivesNoNumberThatItCannotStandBy) {
  EXPECT_THAT(
      analyzed(among_hosts,
               {"model.species.I={infected: true, diffusion: 1, taxis: {log(I + 1e-30): -1}}"})["reasons"]
          .dump(),
      HasSubstr("logarithm of an invader"));
  const Json masked =
      analyzed(among_hosts, {"model.equations.I=integral(I) - I", "model.new_infections.I=integral(I)",
                             "mesh={x: [0, 10], cells: 20, mask: x < 5}"});
  EXPECT_THAT(masked.dump(), testing::AllOf(HasSubstr("size of a masked domain"), Not(HasSubstr("R0\":10"))));
  EXPECT_THAT(number_at(analyzed(among_hosts, {"model.species.H.initial=2 + 0.1*noise(1)",
                                               "mesh={x: [0, 10], cells: 20}"}),
                        "/R0"),
              is_within(1e-9, 2));
}

// The first mode is cos(1.2 x), which loses D 1.2^2.
TEST(RespondingMovement, GivesTheR0OfADomainWithATrap) {
  const Json found = analyzed(among_hosts, {"model.species.I={infected: true, diffusion: 0.15*H + I}",
                                            "mesh={x: [0, 1], cells: 400}",
                                            "boundary.right={I: {flux: -0.3*1.2*tan(1.2)*I - I^2}}"});
  EXPECT_THAT(number_at(found, "/R0"), is_within(1e-5, 2 / (1 + 0.3 * 1.44)));
}

// Taxis up 0.1 x is a drift of K = 0.3. With I = 0 on both sides, the first mode loses D pi^2 + K^2/4D.
TEST(RespondingMovement, GivesTheR0OfALandscapeWithTaxis) {
  const Json found =
      analyzed(among_hosts,
               {"model.species.I={infected: true, diffusion: 0.2, taxis: {0.05*H*x: 3}}",
                "mesh={x: [0, 1], cells: 400}", "boundary={left: {I: {value: 0}}, right: {I: {value: 0}}}"});
  EXPECT_THAT(number_at(found, "/R0"),
              is_within(1e-4, 2 / (1 + 0.2 * std::numbers::pi * std::numbers::pi + 0.09 / 0.8)));
}

/// A tail exp(-l x) grows at the s for which (s + a1)(s + a2)(s + a3 - D l^2)(s + a4 - D l^2) is the product
/// of the four rates of the cycle, where the a are the rates of leaving E_h, I_h, E_m and I_m.
double speed_among_plants() {
  const double mosquitoes = 0.02 + 0.343 * 40'000 / 45'157.52 * 0.95 / 0.1041;
  const double cycle = (0.35 * 0.24) * (0.35 * 0.14 * mosquitoes) * 0.083 * 0.091;
  double least = INFINITY;
  for (int k = 5000; k < 9000; ++k) {
    const double l = k * 1e-4;
    const double spread = 0.125 * l * l;
    double low = 0;
    double high = 1;
    while (high - low > 1e-14) {
      const double s = (low + high) / 2;
      const double product = (s + 0.083 + 4.643e-5) * (s + 3.454e-4 + 4.643e-5 + 0.00265) *
                             (s + 0.091 + 0.1041 - spread) * (s + 0.1041 - spread);
      (product < cycle ? low : high) = s;
    }
    least = std::min(least, low / l);
  }
  return least;
}

TEST(PlantInvasion, CarriesMalariaAtTheSlowerOfTheTwoSpeeds) {
  EXPECT_LT(number_at(analyzed("plant-invasion", {"h=0.1"}), "/R0"), 1); // The plants die out.
  const std::string example = source_path("inputs/invasion.yaml");
  const double of_plants = 2 * std::sqrt(0.005 * (0.05 - 0.0025));
  const double of_malaria = speed_among_plants();
  for (const auto& [spread, expected] : {std::pair("D_p=0.005", of_plants), {"D_p=0.05", of_malaria}}) {
    const Result result = simulate(example, {spread});
    EXPECT_THAT(result.front("+x").speed, is_within(0.005, expected)) << spread;
    EXPECT_THAT(result.front("+x").v_min, is_within(1e-6, expected)) << spread;
  }
}

class ModelUnits : public Workspace {
protected:
  ModelUnits() {
    write("weed.yaml", R"(
model:
  units: {time: years, length: metres}
  species: {u: {infected: true, diffusion: 100}}
  equations: {u: u*(1 - u)}
mesh: {x: [0, 1500], cells: 1000}
initial: {u: x < 50}
time: {end: 60}
front: {species: u, level: 0.5}
)");
  }
};

TEST_F(ModelUnits, LabelEveryOutput) {
  std::string text;
  for (const std::string command : {"run", "analyze", "wave"}) {
    const std::string out = succeed(command + " weed.yaml" + (command == "wave" ? " -o wave" : ""));
    EXPECT_THAT(out, HasSubstr("m/year")) << command;
    text += out;
  }
  EXPECT_THAT(text,
              testing::AllOf(Not(HasSubstr("km")), Not(HasSubstr("day")), HasSubstr("grows at 1 a year")));
  EXPECT_EQ(Json::parse(read("weed.out/summary.json"))["units"], Json({{"time", "year"}, {"length", "m"}}));
  EXPECT_THAT(read("weed.out/report.html"), testing::AllOf(HasSubstr(" m/year"), Not(HasSubstr("km/day"))));
  EXPECT_EQ(analyzed(path("weed.yaml"))["model"], "weed");
}

TEST_F(ModelUnits, SetTheTimesOfDatesAndSeries) {
  const auto times_of = [&](const std::string& table, const std::string& keys = "",
                            const std::string& date = "2024-01-01") {
    write("v.csv", table);
    const Case problem =
        make_case(path("weed.yaml"), {"data.v={series: " + path("v.csv").string() + keys + "}",
                                      "time.date=" + date, "time.end=1"});
    std::vector<double> times;
    for (const Series::Row& row : problem.series.at(0).rows)
      times.push_back(row.t);
    return times;
  };
  const std::vector<double> leap_year{0, 366 / 365.25};
  EXPECT_LT(largest_difference(times_of("date,v\n2024-01-01,1\n2025-01-01,2\n"), leap_year), 1e-14);
  EXPECT_LT(largest_difference(times_of("year,v\n2024,1\n2025,2\n"), leap_year), 1e-14);
  EXPECT_LT(largest_difference(times_of("day,v\n0,1\n366,2\n"), leap_year), 1e-14);
  EXPECT_LT(largest_difference(times_of("t,v\n0,1\n366,2\n", ", time_format: days"), leap_year), 1e-14);
  for (const std::string table : {"days,v\n0,1\n366,2\n", "hour,v\n0,1\n8784,2\n"})
    EXPECT_LT(largest_difference(times_of(table, "", "null"), leap_year), 1e-14) << table;
  EXPECT_EQ(times_of("t,v\n0,1\n2,2\n"), (std::vector{0.0, 2.0}));
  EXPECT_EQ(times_of("year,v\n0,1\n2,2\n", "", "null"), (std::vector{0.0, 2.0}));
  EXPECT_EQ(make_case(path("weed.yaml"), {"time={date: 2024-01-01, end: 2028-01-01}"}).end, 4);
  EXPECT_THAT(error_of([&] {
                make_case(path("weed.yaml"), {"time.date=2024-01-01", "model.units.time=generation"});
              }),
              HasSubstr("a unit of time of known size"));
}

TEST_F(ModelUnits, SetTheSizeOfMaps) {
  write("land.asc", "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 1000\ncellsize 250\n1 2 3\n4 5 6\n");
  const Overrides on_the_map{"data.land={raster: " + path("land.asc").string() +
                                 ", crs: 'EPSG:32631', resample: density}",
                             "mesh={raster: land}",
                             "mesh.x=null",
                             "mesh.cells=null",
                             "initial.u=land",
                             "model.equations.u=0",
                             "front=null"};
  const Result result = simulate(path("weed.yaml"), on_the_map);
  EXPECT_DOUBLE_EQ(result.x.at(0), 500'125);
  EXPECT_THAT(result.summary.area, is_within(1e-12, 750 * 500));
  EXPECT_THAT(result.final("u") * result.summary.area, is_within(1e-9, 21));
  Overrides unknown = on_the_map;
  unknown.emplace_back("model.units.length=furlong");
  EXPECT_THAT(error_of([&] { make_case(path("weed.yaml"), unknown); }),
              HasSubstr("a unit of length of known size"));
}

} // namespace
} // namespace epifront
