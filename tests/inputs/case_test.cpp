#include "tests/support/cases.hpp"

namespace epifront {
namespace {

const std::string line = "model: plant-malaria\nmesh: {x: [0, 10], cells: 20}\ntime: {end: 1}\n";

TEST(Cases, RefuseBadInputAtItsPlace) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"outptu: {every: 1}",
       "case.yaml:4:1: error: unknown key 'outptu' in the case; did you mean 'output'?"},
      {"parameters: {beta_hn: 1}", "4:14: error: unknown parameter 'beta_hn'; did you mean 'beta_hm'?"},
      {"parameters: {epsilon: 1.5}", "4:23: error: epsilon = 1.5 is outside its range [0, 1]"},
      {"parameters: {b: 1/0}", "b = inf is not a finite number"},
      {"parameters: {b: I_h}", "a parameter cannot depend on the species"},
      {"parameters: {b: g, g: b}", "is defined by itself"},
      {"parameters: {b:0.3}", "YAML needs a space after each colon"},
      {"parameters: {b: }", "'b' has no value"},
      {"parameters: {b: 1 - x}", "4:17: error: b = -0.25 is outside its range [0, inf] at x = 1.25"},
      {"parameters: {b: 0.1 + sin(10*t)}", "is outside its range [0, inf] when t = "},
      {"initial: {I_h: 0.1*(y < 2)}", "4:21: error: 'y' has no meaning here"},
      {"initial: {I_h: 5 - x}", "4:16: error: I_h starts at -0.25 at x = 5.25"},
      {"initial: {I_h: log(x - 3)}", "which is not a finite number"},
      {"initial: {I_h: S_h, S_h: 1 - I_h}", "is defined by itself"},
      {"initial: {base: disease_free}", "did you mean 'disease-free'?"},
      {"initial: {base: endemic}\nparameters: {b: 0.01}", "4:17: error: there is no endemic state"},
      {"boundary: {left: periodic}", "give it for both left and right"},
      {"boundary: {top: open}", "a 1-D mesh has only the sides left and right"},
      {"boundary: {left: {S_h: {value: 1}}}", "'S_h' has no diffusion or advection"},
      {"boundary: {left: {S_m: {value: 1, flux: 0}}}", "give either 'value' or 'flux'"},
      {"boundary: {left: {S_m: periodic}}", "periodic for all species or for none"},
      {"solver: {method: bfd}", "did you mean 'bdf'?"},
      {"solver: {dt: 0}", "'dt' must be above 0"},
      {"front: {species: I_h, origin: [11]}", "outside the mesh"},
      {"front: {species: R_h}", "needs the key 'level'"},
      {"output: {fields: [I_x]}", "unknown field 'I_x'"},
      {"output: {every: 1, times: [1]}", "give either 'every' or 'times'"},
  };
  for (const auto& entry : cases)
    EXPECT_THAT(error_of([&] { simulate(line + entry.first); }), HasSubstr(entry.second));
}

TEST(Cases, RefuseBadOverridesAtTheirPlace) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"bb=1", "--set:1:1: error: unknown parameter 'bb'; did you mean 'b'?"},
      {"time.edn=1", "--set:1:6: error: unknown key 'edn' in 'time'; did you mean 'end'?"},
      {"time.end=-1", "--set:1:10: error: the end must come after the start"},
      {"mesh.cells=[10, 10]", "the mesh is 1-D, so 'cells' needs one number"},
      {"mesh.cells=2.5", "a whole number"},
      {"mesh.x=[3, 1]", "from low to high"},
      {"I_h=0.1", "a species' starting value is initial.I_h"},
      {"b", "expected KEY=VALUE"},
      {"model=plant_malaria", "did you mean 'plant-malaria'?"},
  };
  for (const auto& entry : cases)
    EXPECT_THAT(error_of([&] { make_case(line, {entry.first}); }), HasSubstr(entry.second));
}

TEST(Cases, TakeOverridesInOrder) {
  const Case problem = make_case(
      line + "boundary: open\noutput: {every: 0.5}",
      {"b=0.1", "parameters.b=2*g", "g=1", "mesh.x.1=20", "boundary.left=no-flux", "output.times=[0.25]"});
  EXPECT_TRUE(problem.model.parameter_values()[0].is(2));
  EXPECT_EQ(problem.grid.axes[0].high, 20);
  EXPECT_EQ(problem.boundaries[5][0].kind, Boundary::Kind::no_flux);
  EXPECT_EQ(problem.boundaries[5][1].kind, Boundary::Kind::open);
  EXPECT_THAT(problem.output.times, testing::ElementsAre(0, 0.25, 1));
}

TEST(Cases, WriteRoundOutputTimesAndTheEnd) {
  EXPECT_THAT(make_case(line, {"time.end=0.35", "output.every=0.1"}).output.times,
              testing::ElementsAre(0, 0.1, 0.2, 0.3, 0.35));
  EXPECT_EQ(make_case("plant-malaria").output.times.size(), 366);
}

TEST(Cases, StartFromTheBaseThatTheyName) {
  const auto start = [](const Overrides& overrides, const char* name) {
    return simulate(line, overrides).means.at(name).front();
  };
  EXPECT_THAT(start({}, "P"), is_within(1e-15, 0.5));
  EXPECT_THAT(start({"initial={base: disease-free}"}, "S_m"), is_within(1e-10, 3.83928185424));
  EXPECT_THAT(start({"initial={base: disease-free, P: 0}"}, "S_m"), is_within(1e-12, 1));
  EXPECT_THAT(start({"initial={base: disease-free, I_m: S_m/100}"}, "I_m"),
              is_within(1e-10, 0.0383928185424));
  EXPECT_THAT(start({"initial={base: endemic, I_h: 2*I_h}"}, "I_h"), is_within(1e-9, 2 * 0.0223417736113));
  // Where parameters vary, each cell has its own: P = 1 - h/g on the left, and none on the right.
  EXPECT_THAT(start({"initial={base: disease-free}", "h=if(x < 5, 0.92, 3)"}, "P"), is_within(1e-12, 0.25));
}

TEST(Cases, WarnOfLikelyMistakes) {
  EXPECT_THAT(make_case("malaria-sis", {"alpha=0.3 + 0.1*sin(2*pi*t/365)"}).warnings,
              testing::ElementsAre(HasSubstr("the model's own 'pi'")));
  EXPECT_THAT(make_case(line, {"b=0.5*(abs(t - x) < 0.1)"}).warnings,
              testing::ElementsAre(HasSubstr("solver.max_dt")));
  EXPECT_THAT(make_case(line, {"b=0.5*(t > 1)*(x < 1)"}).warnings, testing::IsEmpty());
}

} // namespace
} // namespace epifront
