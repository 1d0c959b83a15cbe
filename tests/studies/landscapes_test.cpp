// R0, growth and speeds where the parameters vary in space, and perhaps in time too.
#include "epifront/stored_frames.hpp"
#include "tests/support/reference.hpp"
#include "tests/support/studies.hpp"

#include <fmt/format.h>
#include <numbers>
#include <random>

namespace epifront {
namespace {

using std::numbers::pi;

/// From cells of one size and of half of that.
void expect_second_order(double coarse, double fine, double exact) {
  EXPECT_THAT(fine, is_within(1e-4, exact));
  EXPECT_NEAR(std::log2((coarse - exact) / (fine - exact)), 2, 0.1);
}

/// R0, v_min and the growth rate, without the indices.
Json swept_once(const std::string& source, const Overrides& overrides, const std::string& value) {
  Json point;
  const Json table = loaded_from(source, overrides).sweep({.vary = {value}}).table;
  for (const auto& [name, column] : table.items())
    point[name] = column[0];
  return point;
}

TEST(Landscapes, OfPatchesMeetTheReferenceAtSecondOrder) {
  const VaryingCase row(1);
  const auto with_cells = [&](int cells) {
    return analyzed("plant-malaria",
                    row.with({"period.x=10", fmt::format("mesh={{x: [0, 30], cells: {}}}", cells)}));
  };
  const Json coarse = with_cells(600);
  const Json fine = with_cells(1200);
  EXPECT_EQ(fine["setting"], "landscape");
  const std::map<std::string, std::string> places{{"/R0", "/R0"},
                                                  {"/disease_free/growth_rate", "/growth_rate"},
                                                  {"/waves/+x/v_min", "/v_min/+x"},
                                                  {"/waves/-x/v_min", "/v_min/-x"}};
  for (const auto& [ours, theirs] : places)
    expect_second_order(number_at(coarse, ours), number_at(fine, ours), number_at(row.values, theirs));
}

TEST(Landscapes, OfOnePatchMeetTheReferenceAtSecondOrder) {
  const VaryingCase row(2);
  const Json coarse = swept_once("plant-malaria", row.with({"mesh={x: [0, 30], cells: 1000}"}), "K=0");
  const Json fine = swept_once("plant-malaria", row.with({"mesh={x: [0, 30], cells: 2000}"}), "K=0");
  for (const std::string key : {"/R0", "/growth_rate"})
    expect_second_order(number_at(coarse, key), number_at(fine, key), number_at(row.values, key));
}

TEST(Landscapes, ThatAreFlatGiveTheUniformValues) {
  const Overrides flat{"b=0.5*(sin(x)^2 + cos(x)^2)", "mesh={x: [0, 1], cells: 200}", "boundary=periodic"};
  const Json uniform = default_reference("plant-malaria");
  const Json found = analyzed("plant-malaria", flat);
  EXPECT_EQ(found["setting"], "landscape");
  EXPECT_THAT(number_at(found, "/R0"), is_within(1e-6, uniform["R0"]));
  EXPECT_THAT(number_at(found, "/waves/-x/v_min"), is_within(1e-6, uniform["waves"]["-x"]["v_min"]));
}

constexpr const char* hostile_edges = R"(
model:
  species: {u: {infected: true, diffusion: D, advection: [K, 0]}}
  parameters: {D: 0.5, K: 0, r: 2, gamma: 1, beta: r + gamma}
  equations: {u: beta*u*(1 - u) - gamma*u}
  new_infections: {u: beta*u*(1 - u)}
mesh: {x: [0, 3], cells: 300}
boundary: {left: {u: {value: 0}}, right: {u: {value: 0}}}
time: {end: 1}
)";

TEST(Landscapes, HaveFishersCriticalPatch) {
  const double critical = pi * std::sqrt(0.5 / 2);
  const auto growth_on = [](double length) {
    return number_at(
        analyzed("fisher-kpp", {"D=0.5", "r=2", fmt::format("mesh={{x: [0, {}], cells: 400}}", length),
                                "boundary={left: {u: {value: 0}}, right: {u: {value: 0}}}"}),
        "/disease_free/growth_rate");
  };
  EXPECT_LT(growth_on(0.9999 * critical), 0);
  EXPECT_GT(growth_on(1.0001 * critical), 0);
  const Json diagram = loaded_from(hostile_edges).bifurcate({.parameter = "r", .from = 0.1, .to = 2}).json;
  EXPECT_THAT(number_at(diagram, "/thresholds/0/value"), is_within(1e-4, 0.5 * pi * pi / 9));
}

TEST(Landscapes, LoseInfectionToTheWindAndThroughSidesIn2D) {
  const double loss = 1 + 0.5 * pi * pi / 9 + 0.8 * 0.8 / (4 * 0.5);
  EXPECT_THAT(number_at(analyzed(hostile_edges, {"K=0.8"}), "/R0"), is_within(1e-4, 3 / loss));
  // The mask closes the land at y = 1, so a quarter of a wave fits across it.
  const Json plane =
      analyzed(hostile_edges, {"K=0.8", "mesh={x: [0, 3], y: [0, 1.5], cells: [120, 60], mask: y < 1}",
                               "boundary.bottom={u: {value: 0}}"});
  EXPECT_THAT(number_at(plane, "/R0"), is_within(2e-4, 3 / (loss + 0.5 * pi * pi / 4)));
}

TEST(Landscapes, KeepTheFarTailOfAStrongWindOnAMeshOfAnySize) {
  // The eigenfunction spans a factor of e^120.
  const double loss = 1 + 0.5 * pi * pi / 9 + 40 * 40 / (4 * 0.5);
  for (const std::string cells : {"12000", "36000"})
    EXPECT_THAT(number_at(swept_once(hostile_edges, {"mesh.cells=" + cells}, "K=40"), "/R0"),
                is_within(1e-4, 3 / loss));
}

TEST(Landscapes, HaveASecondR0WhereTheWindMeetsAClosedSide) {
  // Blown from a closed side to an open one, the infection is as between hostile edges.
  const Json found = analyzed(hostile_edges, {"K=0.8", "boundary={left: no-flux, right: open}"});
  EXPECT_THAT(number_at(found, "/R0"), is_within(1e-9, 3));
  // The mode exp(0.8 x) (cos kx + (0.8/k) sin kx) is level at x = 3 where tan(3k/2) = 0.8/k.
  const double k = std::sqrt((2 - 0.32 - number_at(found, "/with_walls/growth_rate")) / 0.5);
  EXPECT_THAT(std::tan(1.5 * k), is_within(1e-3, 0.8 / k));
}

TEST(Landscapes, SlowAFrontInAChannelAndStopItAtAWall) {
  const Overrides channel{"mesh={x: [0, 80], y: [0, 3], cells: [800, 12]}", "initial.u=x < 2", "time.end=40",
                          "front.level=0.1", "boundary={top: {u: {value: 0}}, bottom: {u: {value: 0}}}"};
  const double exact = 2 * std::sqrt(0.5 * (2 - 0.5 * pi * pi / 9));
  const FrontResult front = simulate(hostile_edges, channel).front("+x");
  EXPECT_THAT(front.v_min, is_within(3e-3, exact));
  EXPECT_THAT(front.speed, is_within(5e-3, exact));
  const Json walled = analyzed(hostile_edges, {"boundary=periodic", "mesh.mask=abs(x - 1) > 0.1"});
  EXPECT_THAT(reason_for(walled, "waves"), HasSubstr("cannot cross"));
}

TEST(Landscapes, OfNoWidthAreGapsInASweepAndInASearch) {
  // A closed end is as good as twice the width.
  const LoadedCase patch = loaded_from(hostile_edges, {"model.parameters.w=1", "mesh.mask=x < w"});
  EXPECT_TRUE(std::isnan(number_at(patch.sweep({.vary = {"w=0,1"}}).table, "/R0/0")));
  const Json diagram = patch.bifurcate({.parameter = "w", .from = 0, .to = 2}).json;
  EXPECT_NEAR(number_at(diagram, "/thresholds/0/value"), pi / 4, 0.01);
}

TEST(Landscapes, OfCoarsePatchesGetANote) {
  const Json found = analyzed(hostile_edges, {"boundary=periodic", "mesh.cells=6", "r=2 + cos(2*pi*x/3)"});
  EXPECT_THAT(found["notes"].dump(), HasSubstr("cells this wide"));
}

TEST(Landscapes, SayHowWideAClearedBeltMustBe) {
  // Within the belt the infection fades at 1, and outside it grows at 1. Both sides are closed.
  const Overrides belt{"model.parameters.w=1", "r=if(x < w, -1, 1)", "D=1", "boundary=no-flux",
                       "mesh.cells=3000"};
  const Json diagram =
      loaded_from(hostile_edges, belt).bifurcate({.parameter = "w", .from = 1, .to = 2.9}).json;
  ASSERT_EQ(diagram["thresholds"].size(), 1);
  const double width = number_at(diagram, "/thresholds/0/value");
  EXPECT_NEAR(3 - width, std::atan(std::tanh(width)), 1e-3);
}

TEST(Landscapes, InSeasonsAddTheMeanGrowthToTheLossAtTheSides) {
  const Json found = analyzed(hostile_edges, {"r=2 + 2.5*sin(2*pi*t/4)"});
  EXPECT_EQ(found["setting"], "both");
  EXPECT_THAT(number_at(found, "/R0"), is_within(1e-4, 3 / (1 + 0.5 * pi * pi / 9)));
  EXPECT_THAT(number_at(found, "/disease_free/growth_rate"), is_within(1e-4, 2 - 0.5 * pi * pi / 9));
}

TEST(Landscapes, OfPatchesKeepTheirSpeedInSeasonsThatAreTheSameEverywhere) {
  const auto speed = [](const std::string& season) {
    const Overrides patches{"boundary=periodic", "mesh.cells=40", "r=1 + cos(2*pi*x/3)" + season};
    return number_at(swept_once(hostile_edges, patches, "K=0.3"), "/v_min");
  };
  EXPECT_THAT(speed(" + 0.9*sin(2*pi*t/2)"), is_within(1e-4, speed("")));
}

TEST(Landscapes, LetAStrainInvadeAResidentThatVaries) {
  // The resident's own profile is the eigenfunction, so k times its transmission gives the number k.
  const Json found = analyzed(source_path("tests/data/fronts/resident-strain.yaml"),
                              {"b1=2 + 1.5*cos(x)", "b2=1.25*b1", "mesh={x: [0, 10], cells: 100}"}, "I2");
  EXPECT_THAT(number_at(found, "/invasion/invasion_number"), is_within(1e-7, 1.25));
}

TEST(Landscapes, RefuseAPeriodThatIsNone) {
  EXPECT_THAT(error_of([] {
                analyzed(hostile_edges, {"r=2 + cos(x)", "period.x=2"});
              }),
              HasSubstr("this is not a period"));
}

TEST(Landscapes, HaveR0AboveOneExactlyWhereASmallOutbreakGrows) {
  const std::string outbreak = R"(
model:
  species: {M: {initial: 1, diffusion: 0.3, advection: [K, 0]}, I: {infected: true},
            V: {infected: true, diffusion: 0.3, advection: [K, 0]}}
  parameters: {births: 1, b: 1, c: 1, K: 0}
  equations: {M: 0.5*(births - M), I: c*b*V*(1 - I) - 0.2*I, V: b*M*I - 0.5*V}
  new_infections: {I: c*b*V*(1 - I), V: b*M*I}
mesh: {x: [0, 8], cells: 32}
boundary: open
initial: {I: 1.0e-20}
time: {end: 300}
output: {every: 20}
solver: {rtol: 1.0e-6}
)";
  std::mt19937 dice(13);
  const auto draw = [&](double low, double high) { return std::lerp(low, high, dice() / 0x1p32); };
  std::array<int, 2> seen{};
  for (int k = 0; k < 18; ++k) {
    const auto pattern = [&] {
      const std::string season = fmt::format("(1 + {}*sin(2*pi*t/20 + {}))", draw(0.3, 1), draw(0, 6));
      const std::string land = fmt::format("(1 + {}*cos({}*x + {}))", draw(0.3, 1), draw(0.3, 1), draw(0, 6));
      return k % 3 == 0 ? season : k % 3 == 1 ? land : season + "*" + land;
    };
    Overrides setting{"births=" + pattern(), "b=" + pattern(), fmt::format("K={}", draw(-0.2, 0.2))};
    // R0 goes as the root of c, which is set to bring it near 1.
    const double factor =
        std::pow(draw(0.9, 1.1) / number_at(swept_once(outbreak, setting, "c=1"), "/R0"), 2);
    setting.push_back(fmt::format("c={}", factor));
    const Json found = swept_once(outbreak, setting, setting.back());
    const std::vector<double> means = simulate(outbreak, setting).means.at("I");
    const double growth = std::log(means.back() / means.end()[-2]) / 20;
    EXPECT_EQ(number_at(found, "/R0") > 1, growth > 0) << k;
    EXPECT_NEAR(number_at(found, "/growth_rate"), growth, 2e-4) << k;
    ++seen[growth > 0 ? 1 : 0];
  }
  EXPECT_GE(std::ranges::min(seen), 4);
}

class LandscapeMaps : public Workspace {
protected:
  StoredFrames maps_for(const std::string& source, const Overrides& overrides) {
    const Output output{.folder = path("maps"), .earlier = Output::Earlier::overwrite};
    std::ignore = loaded_from(source, overrides).analyze({.output = output});
    return StoredFrames(output.folder);
  }
};

TEST_F(LandscapeMaps, AreTheEigenfunctionAndItsSquare) {
  for (const std::string r : {"2", "2 + 2.5*sin(2*pi*t/4)"}) {
    const StoredFrames maps = maps_for(hostile_edges, {"r=" + r, "mesh.cells=100"});
    std::vector<double> shape;
    std::vector<double> slopes;
    for (const double x : maps.mesh().x) {
      shape.push_back(std::sin(pi * x / 3));
      slopes.push_back(2.0 / 3 * shape.back() * shape.back() / (1 + 0.5 * pi * pi / 9));
    }
    EXPECT_LT(largest_difference(maps.field("infection_u", 0), shape), 1e-3) << r;
    EXPECT_LT(largest_difference(maps.field("dR0_dbeta", 0), slopes), 1e-3) << r;
  }
}

TEST_F(LandscapeMaps, ForetellALocalChangeThatActsThroughTheHealthySpecies) {
  const Overrides land{"mesh={x: [0, 10], cells: 40}", "K=0.05", "theta_m=0.343*(1 + cos(x/2))"};
  Overrides sprayed = land;
  sprayed.insert(sprayed.end(),
                 {"b=0.5*(1 + 0.7*sin(2*pi*t/60))",
                  "events=[{at: 10, every: 60, where: x < 3, set: {S_m: S_m/4, I_m: I_m/4}}]"});
  for (Overrides setting : {land, sprayed}) {
    const StoredFrames maps = maps_for("plant-malaria", setting);
    const std::vector<double> slopes = maps.field("dR0_dh", 0);
    double foretold = 0;
    for (int i = 8; i < 16; ++i)
      foretold += 0.25 * slopes[i];
    const auto r0_with = [&](double change) {
      setting.push_back(fmt::format("h=0.05 + {}*(abs(x - 3) < 1)", change));
      return number_at(swept_once("plant-malaria", setting, "K=0.05"), "/R0");
    };
    EXPECT_THAT(foretold, is_within(0.01, (r0_with(0.04) - r0_with(-0.04)) / 0.08));
  }
}

} // namespace
} // namespace epifront
