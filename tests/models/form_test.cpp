#include "models/form.hpp"

#include "models/tape.hpp"
#include "tests/support/checks.hpp"

namespace epifront {
namespace {

std::vector<Expr> harvested(double growth, double harvest) {
  const Expr u = Symbol::species(0);
  return {growth * u * (1 - u) - harvest * u};
}

TEST(Form, IsTheSameForOtherNumbersUnlessTermsChange) {
  const auto key = [](double growth, double harvest) { return Form(harvested(growth, harvest)).key(); };
  EXPECT_EQ(key(2, 3), key(0.5, -7));
  EXPECT_NE(key(2, 3), key(2, 0));
  EXPECT_NE(key(2, 3), key(1, 3));
  EXPECT_NE(key(2, 3), key(2, 2));
}

TEST(Form, GivesOtherNumbersResultsFromOneTape) {
  const std::vector<Expr> first = harvested(2, 3);
  const std::vector<Expr> slope = derivatives(Form(first).generaliser()(first), Symbol::species(0));
  Tape tape(slope, std::array{Symbol::species(0), Symbol::number(0), Symbol::number(1)});
  tape.fix_last_inputs(Form(harvested(5, 0.25)).numbers());
  EXPECT_DOUBLE_EQ(tape(std::array{0.125})[0], 5 * (1 - 2 * 0.125) - 0.25);
}

} // namespace
} // namespace epifront
