#include "solver/point/ensemble.hpp"
#include "tests/support/cases.hpp"

#include <numbers>

namespace epifront {
namespace {

/// For these values of the parameter `a`.
std::vector<std::optional<PointHistory>>
histories_of(const std::string& text, const std::vector<double>& values, const Overrides& overrides = {}) {
  const Case problem = make_case(text, overrides);
  const std::vector<std::size_t> free{problem.model.parameter_index("a")};
  EXPECT_TRUE(Ensemble::serves(problem, free));
  std::vector<std::vector<double>> points(values.size());
  std::ranges::transform(values, points.begin(), [](double value) { return std::vector{value}; });
  return Ensemble(problem, free).run(points);
}

const std::string two_stages = R"(
model:
  species: {u: {initial: a}, v: {}}
  parameters: {a: {value: 1, range: [0, 5]}, b: 2*a}
  equations: {u: -a*u, v: a*u - b*v}
time: {end: 3}
output: {derived: {late: t*u}, cumulative: {passed: a*u}}
)";

/// u = a exp(-a t) and v = u (1 - exp(-a t)), which peaks at log(2)/a.
TEST(Ensemble, MeetsClosedFormsWithPeaksBetweenSteps) {
  std::vector<double> values(Ensemble::lanes - 3);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = 0.5 + 0.07 * static_cast<double>(k);
  const auto histories = histories_of(two_stages, values);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double a = values[k];
    const PointHistory found = histories[k].value_or(PointHistory());
    const double u = a * std::exp(-3 * a);
    ASSERT_EQ(found.latest.size(), 4);
    EXPECT_THAT(found.latest, testing::ElementsAre(is_within(1e-7, u), is_within(1e-7, u * (1 - u / a)),
                                                   is_within(1e-7, 3 * u), is_within(1e-7, a - u)));
    EXPECT_THAT(found.peaks,
                testing::ElementsAre(a, is_within(1e-6, a / 4), is_within(1e-6, 1 / std::numbers::e),
                                     is_within(1e-7, a - u)));
    EXPECT_THAT(found.peak_times,
                testing::ElementsAre(0, is_within(1e-4, std::numbers::ln2 / a), is_within(1e-4, 1 / a), 3));
    EXPECT_EQ(histories_of(two_stages, {a})[0].value_or(PointHistory()).latest, found.latest);
  }
}

TEST(Ensemble, AppliesEventsToSpeciesAndToTheVariedParameter) {
  const auto histories =
      histories_of(two_stages, {1, 2, 3},
                   {"events=[{at: 1, where: a > 1.5, set: {a: 2*a, u: 3*u}}, {at: 3, set: {u: u + 1}}]"});
  EXPECT_THAT(histories[0].value_or(PointHistory()).latest.at(0), is_within(1e-8, 1 + std::exp(-3)));
  EXPECT_THAT(histories[1].value_or(PointHistory()).latest.at(0), is_within(1e-8, 1 + 6 * std::exp(-10)));
  EXPECT_FALSE(histories[2]) << "a = 6 is out of range";
}

/// The rate is 0 but for 40 days of the year, in which its integral is 0.4/a.
TEST(Ensemble, DoesNotStepOverAWindow) {
  const std::string window = "model: {species: {T: {}, M: {initial: 1}}, parameters: {a: 1}, equations: {T: "
                             "a, M: '0.2*max(0, 1 - abs(T - 20)/2)*M'}}\ntime: {end: 365}";
  for (const double a : {0.1, 0.1028, 0.15})
    EXPECT_THAT(histories_of(window, {a})[0].value_or(PointHistory()).latest.at(1),
                is_within(1e-5, std::exp(0.4 / a)));
}

TEST(Ensemble, GivesUpWhereItCannotBeTrusted) {
  const auto gives_up = [](const std::string& model, const std::string& more) {
    return !histories_of("model: {parameters: {a: 1}, " + model + "}\n" + more, {1})[0];
  };
  const std::string lorenz =
      "species: {u: {initial: 1, nonnegative: false}, v: {nonnegative: false}, w: {}}, "
      "equations: {u: 10*(v - u), v: u*(28 - w) - a*v, w: u*v - 8*w/3}";
  EXPECT_FALSE(gives_up(lorenz, "time: {end: 5}"));
  EXPECT_TRUE(gives_up(lorenz, "time: {end: 100}"));
  EXPECT_TRUE(gives_up("species: {u: {}}, equations: {u: 1e7*(a - u)}", "time: {end: 1}")) << "stiff";
  EXPECT_TRUE(gives_up("species: {u: {initial: 1}}, equations: {u: -a}", "time: {end: 2}")) << "negative";
  EXPECT_TRUE(gives_up("species: {u: {initial: 1}}, equations: {u: a*u^2}", "time: {end: 2}")) << "blows up";
  EXPECT_TRUE(gives_up("species: {u: {initial: 0.01}, v: {}}, equations: {u: a*u*(1 - u)*(1 - v), v: 0.02}",
                       "time: {end: 110}"))
      << "back from 1 - 1e-9";
  const std::string share = "species: {u: {initial: 0.5}}, equations: {u: a*u*(1 - u)}";
  EXPECT_TRUE(gives_up(share, "time: {end: 200}\nsolver: {max_dt: 0.5}\nevents: [{at: 100, set: {a: -1}}]"))
      << "stuck at 1";
}

} // namespace
} // namespace epifront
