#include "epifront/epifront.hpp"
#include "solver/cells/recipes.hpp"
#include "tests/support/workspace.hpp"

#include <fmt/format.h>
#include <malloc.h>

namespace epifront {
namespace {

using Values = std::map<std::string, double>;

const std::string logistic_case = R"(
model:
  species: {u: {initial: u0}}
  parameters: {r: {value: 0.3, range: [0, 10]}, K: 2, u0: K/20}
  equations: {u: r*u*(1 - u/K)}
time: {end: 10}
output: {every: 0.1}
)";

double logistic_at(double t, double r) {
  return 2 / (1 + 19 * std::exp(-r * t));
}

/// Parameters are in the mask, the start, the movement, a boundary, a season, a switch and an event.
const std::string crowded_case = R"(
model:
  species:
    S: {initial: N}
    I: {infected: true, diffusion: D, advection: [wind, 0]}
  parameters: {b: 0.6, g: 0.2, N: 2, D: 0.1, wind: 0.05, lake: 1.5, swing: 0.3, edge: 0.001, cut: 0.5, power: 1.5}
  equations:
    S: g*I - b*(1 + swing*sin(t))*S*I/N
    I: b*(1 + swing*sin(t))*S*I/N - g*I - 0.1*I^power*(t > 4*cut)
mesh: {x: [0, 10], y: [0, 6], cells: [20, 12], mask: (x - 5)^2 + (y - 3)^2 > lake}
boundary: {left: {I: {value: edge}, default: no-flux}, default: no-flux}
initial: {I: 0.1*N*(x < 2)}
events: [{at: 3, set: {b: cut*b}}]
front: {species: I, level: 0.01}
output: {every: 2, cumulative: {cases: b*S*I}}
time: {end: 8}
)";

std::vector<std::string> as_changes(const Values& values) {
  std::vector<std::string> changes;
  for (const auto& [name, value] : values)
    changes.push_back(fmt::format("{}={}", name, value));
  return changes;
}

TEST(BuiltCase, WithNewParametersEqualsAFreshlyLoadedOne) {
  for (const char* method : {"factored", "bdf"}) {
    const LoadedCase loaded = load_text(crowded_case).set({std::string("solver.method=") + method});
    BuiltCase built(loaded);
    Values so_far;
    for (const Values& values :
         {Values{{"b", 0.9}}, Values{{"N", 3}, {"D", 0.3}, {"edge", 0.02}},
          Values{{"lake", 4}, {"cut", 0.25}}, Values{{"wind", 0}, {"swing", 0}, {"power", 2}},
          Values{{"wind", -0.4}, {"g", 0.9}, {"D", 0}}}) {
      built.advance(5); // Past the event.
      built.set_parameters(values);
      for (const auto& [name, value] : values)
        so_far[name] = value;
      BuiltCase fresh(loaded.set(as_changes(so_far)));
      built.advance(8);
      fresh.advance(8);
      EXPECT_LT(largest_difference(built.state(), fresh.state()), 1e-13) << method << as_changes(values)[0];
      EXPECT_EQ(built.mesh().inside, fresh.mesh().inside);
      EXPECT_EQ(built.summary()["steps"], fresh.summary()["steps"]);
      built.reset();
    }
  }
}

TEST(BuiltCase, FollowsTheClosedFormWithoutCompilingAgain) {
  BuiltCase built(load_text(logistic_case));
  const std::int64_t compiled = recipes_compiled();
  for (const double r : {0.4, 0.7, 1.3}) {
    built.set_parameters({{"r", r}});
    EXPECT_EQ(built.time(), 0);
    for (const double t : {3 * 0.1, 2.345, 10.0}) {
      EXPECT_TRUE(built.advance(t));
      EXPECT_THAT(built.means()[0], is_within(1e-6, logistic_at(t, r)));
    }
  }
  EXPECT_EQ(recipes_compiled(), compiled);
  built.set_parameters({{"K", 4}}, BuiltCase::Tolerance::kept);
  EXPECT_THAT(built.run().summary["final"]["u"]["mean"].get<double>(),
              is_within(1e-6, 2 * logistic_at(10, 1.3)));
  EXPECT_TRUE(built.summary()["accuracy"]["pilot_error"].is_null());
}

using BuiltCaseFiles = Workspace;

TEST_F(BuiltCaseFiles, OpensNoFileForNewParameters) {
  write("rate.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n");
  write("rain.csv", "t,rain\n0,1\n2,1\n");
  write("case.yaml", R"(
model: {species: {u: {initial: 1}}, parameters: {k: 0.5}, equations: {u: -k*rate*rain*u}}
data: {rate: {raster: rate.asc}, rain: {series: rain.csv}}
mesh: {x: [0, 2], y: [0, 1], cells: [2, 1]}
solver: {rtol: 1.0e-8}
time: {end: 1}
)");
  BuiltCase built(load(path("case.yaml")));
  for (const char* name : {"rate.asc", "rain.csv", "case.yaml"})
    std::filesystem::remove(path(name));
  built.set_parameters({{"k", 0.7}});
  built.advance(1);
  EXPECT_LT(largest_difference(built.field("u"), {std::exp(-0.7), std::exp(-1.4)}), 1e-6);
}

TEST(BuiltCase, DoesNotGrowInMemoryOverAThousandRuns) {
  const auto in_use = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); };
  BuiltCase built(load("plant-malaria", {.set = {"time.end=20", "mesh={x: [0, 1], cells: [8]}"}}));
  const auto run_many = [&](int count) {
    for (int k = 0; k < count; ++k) {
      built.set_parameters({{"b", 0.41 + 1e-4 * k}});
      ASSERT_EQ(built.run({.keep = RunOptions::Keep::frames}).summary["status"], "completed");
    }
  };
  run_many(20);
  const double before = in_use();
  run_many(1000);
  EXPECT_LT(in_use() - before, 1000 * 24) << "the least that malloc can lose in each run is 32 bytes";
}

TEST(BuiltCase, KeepsItsValuesWhenNewOnesAreRefused) {
  BuiltCase built(load_text(logistic_case));
  built.set_parameters({{"r", 0.5}});
  EXPECT_THAT(error_of([&] { built.set_parameters({{"K", 3}, {"r", 11}}); }), HasSubstr("outside its range"));
  EXPECT_THAT(error_of([&] { built.set_parameters({{"r", NAN}}); }), HasSubstr("not a finite number"));
  EXPECT_THAT(error_of([&] { built.set_parameters({{"k", 1}}); }), HasSubstr("unknown parameter 'k'"));
  EXPECT_THAT(error_of([&] { built.set_parameters({{"K", -1}}); }), HasSubstr("u starts at -0.05"));
  for (const double t : {-1.0, 11.0, double{NAN}})
    EXPECT_THAT(error_of([&] { built.advance(t); }), HasSubstr("cannot advance"));
  built.advance(10);
  EXPECT_THAT(built.means()[0], is_within(1e-6, logistic_at(10, 0.5)));
}

TEST(BuiltCase, RunsAgainAfterARunThatFailed) {
  BuiltCase built(load_text("model: {species: {u: {initial: 1}}, parameters: {a: 1}, equations: {u: a*u^2}}\n"
                            "time: {end: 2}"));
  try {
    built.advance(2);
    ADD_FAILURE() << "u = 1/(1 - t) has a pole";
  } catch (const RunError& error) {
    EXPECT_THAT(error.time().value_or(NAN), is_within(1e-4, 1));
    EXPECT_EQ(error.time(), built.time());
  }
  built.set_parameters({{"a", 0.25}});
  built.advance(2);
  EXPECT_THAT(built.means()[0], is_within(1e-6, 2));
}

TEST(BuiltCase, GivesTheRatesAndJacobianOfTheClosedForm) {
  BuiltCase built(load_text(R"(
model: {species: {u: {diffusion: 2}, v: {}}, equations: {u: t*u*v, v: -u^2}}
mesh: {x: [0, 4], cells: [4]}
boundary: periodic
)"));
  const std::vector<double> state{1, 5, 2, 6, 4, 7, 8, 9};
  EXPECT_LT(largest_difference(built.rates(3, state), {16 + 15, -1, 2 + 36, -4, 4 + 84, -16, -22 + 216, -64}),
            1e-12);
  const SparseRows matrix = built.jacobian(3, state);
  ASSERT_EQ(matrix.starts.size(), 9);
  ASSERT_EQ(matrix.starts[2], 6);
  EXPECT_THAT(std::span(matrix.columns).first(6), testing::ElementsAre(0, 1, 2, 6, 0, 1));
  EXPECT_THAT(std::span(matrix.values).first(6), testing::ElementsAre(15 - 4, 3, 2, 2, -2, 0));
  EXPECT_THAT(error_of([&] { built.rates(0, std::vector{1.0}); }), HasSubstr("has 1 values"));
}

TEST(BuiltCase, HasAJacobianThatMatchesDifferencesAndLeavesTheRunAlone) {
  const LoadedCase loaded = load_text(crowded_case).set({"wind=0.8 + 0.1*t"});
  BuiltCase built(loaded);
  BuiltCase untouched(loaded);
  built.advance(4);
  std::vector<double> state = built.state();
  std::vector<double> direction(state.size());
  for (std::size_t k = 0; k < state.size(); ++k) {
    state[k] += 0.3 + 0.2 * std::sin(static_cast<double>(k * k)); // No limiter is then at a kink.
    direction[k] = std::cos(static_cast<double>(k));
  }
  const auto rates_along = [&](double step) {
    std::vector<double> moved = state;
    for (std::size_t k = 0; k < state.size(); ++k)
      moved[k] += step * direction[k];
    return built.rates(6.5, moved);
  };
  const std::vector<double> above = rates_along(1e-6);
  const std::vector<double> below = rates_along(-1e-6);
  const SparseRows matrix = built.jacobian(6.5, state);
  std::vector<double> product(state.size());
  std::vector<double> quotient(state.size());
  for (std::size_t row = 0; row < state.size(); ++row) {
    for (std::int64_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
      product[row] += matrix.values[k] * direction[matrix.columns[k]];
    quotient[row] = (above[row] - below[row]) / 2e-6;
  }
  EXPECT_LT(largest_difference(product, quotient), 1e-7);
  built.advance(8);
  untouched.advance(8);
  EXPECT_EQ(built.state(), untouched.state());
}

} // namespace
} // namespace epifront
