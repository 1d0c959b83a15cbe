#include "models/catalogue.hpp"
#include "tests/support/cases.hpp"

namespace epifront {
namespace {

using ModelFiles = Workspace;

std::string model_error(const std::string& text) {
  return error_of([&] { make_case(text); });
}

TEST(Catalogue, DescribesEverySpeciesAndParameter) {
  EXPECT_EQ(catalogue().size(), 14);
  for (const auto& entry : catalogue()) {
    const Model model = make_case(entry.first).model;
    EXPECT_EQ(model.name, entry.first);
    EXPECT_FALSE(model.description.empty() || model.source.empty()) << model.name;
    for (const Species& species : model.species)
      EXPECT_FALSE(species.unit.empty() || species.description.empty()) << model.name << " " << species.name;
    for (const Parameter& parameter : model.parameters)
      EXPECT_TRUE(!parameter.unit.empty() && !parameter.description.empty() &&
                  (parameter.lowest == 0 || parameter.name[0] == 'K' || parameter.name == "chi"))
          << model.name << " " << parameter.name;
  }
}

TEST(Models, OwnNamesWinOverBuiltInOnes) {
  const Result result = simulate(R"(
model:
  species: {x: {initial: 1}, y: {}, β_h: {initial: π}}
  parameters: {pi: 2, e: 3, gamma: 4, exp: 5, N: 1/2}
  definitions: {lambda: I*N, I: pi + e + gamma + exp}
  equations: {x: lambda, y: exp(0), β_h: 0}
time: {end: 1})");
  EXPECT_THAT(result.final("x"), is_within(1e-12, 8));
  EXPECT_THAT(result.final("y"), is_within(1e-12, 1));
  EXPECT_THAT(result.final("β_h"), is_within(1e-12, 3.141592653589793));
}

TEST_F(ModelFiles, ExtendEachOtherByRelativePaths) {
  write("lib/base.yaml", "species: {u: {initial: 1}, v: {}}\nparameters: {k: {value: 1, range: [0, 9]}, m: "
                         "1}\nequations: {u: k, v: m}");
  write("lib/child.yaml", "extends: base.yaml\nspecies: {w: {}, u: {initial: 5}}\nparameters: {k: "
                          "2}\ndefinitions: {m: 3*k}\nequations: {w: 1}");
  write("case.yaml", "model: lib/child.yaml\ntime: {end: 1}");
  const Model model = make_case(path("case.yaml")).model;
  EXPECT_EQ(model.name, "child");
  EXPECT_THAT(model.species_names(), testing::ElementsAre("u", "v", "w"));
  EXPECT_THAT(model.parameter_names(), testing::ElementsAre("k"));
  EXPECT_EQ(model.parameters[0].highest, 9);
  const Result result = simulate(path("case.yaml"));
  EXPECT_THAT(result.final("u"), is_within(1e-12, 7));
  EXPECT_THAT(result.final("v"), is_within(1e-12, 6));

  write("lib/base.yaml", "extends: ./child.yaml");
  EXPECT_THAT(model_error(path("case.yaml")), HasSubstr("these models extend each other"));
}

TEST(Models, RefuseWhatCannotBeMeant) {
  const std::string u = "species: {u: {}}\n";
  EXPECT_THAT(model_error(u + "definitions: {a: b, b: 2*a}\nequations: {u: a}"),
              HasSubstr("'a' is defined by itself: a -> b -> a"));
  EXPECT_THAT(model_error(u + "equations: {}"), HasSubstr("1:11: error: 'equations' has none for 'u'"));
  EXPECT_THAT(model_error(u + "equations: {u: 0, U: 0}"),
              HasSubstr("unknown species 'U'; did you mean 'u'?"));
  EXPECT_THAT(model_error(u + "parameters: {u: 1}\nequations: {u: 0}"),
              HasSubstr("'u' is already declared at case.yaml:1:11"));
  EXPECT_THAT(model_error(u + "parameters: {t: 1}\nequations: {u: 0}"), HasSubstr("'t' is reserved"));
  EXPECT_THAT(model_error(u + "equations: {u: x}"), HasSubstr("the case has no mesh"));
  EXPECT_THAT(model_error(u + "equations: {u: 0}\nnew_infections: {u: 0}"),
              HasSubstr("needs 'infected: true'"));
  EXPECT_THAT(model_error("species: {u: {diffusion: mean(u)}}\nequations: {u: 0}"),
              HasSubstr("1:26: error: diffusion cannot have a mean"));
  EXPECT_THAT(model_error("model: {species: {x: {}}, equations: {x: 0}}\nmesh: {x: [0, 1], cells: 4}"),
              HasSubstr("'x' is reserved"));
}

TEST_F(ModelFiles, CannotChangeWhatTheParentMeansByPi) {
  write("base.yaml", "species: {u: {}}\nequations: {u: sin(pi*t)}");
  write("child.yaml", "extends: base.yaml\nparameters: {pi: 0.05}");
  EXPECT_THAT(model_error(path("child.yaml")), HasSubstr("the parent model uses the built-in 'pi'"));
}

} // namespace
} // namespace epifront
