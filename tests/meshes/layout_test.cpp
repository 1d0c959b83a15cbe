#include "meshes/domain.hpp"
#include "tests/support/checks.hpp"

namespace epifront {
namespace {

std::array<int, 2> layout(int columns, int rows, int ranks) {
  return choose_layout({rows > 1 ? 2 : 1, {Axis{0, 1, columns}, Axis{0, 1, rows}}}, ranks);
}

TEST(Layout, KeepsRowsWholeOnFewRanksAndCutsBothWaysOnMany) {
  EXPECT_THAT(layout(1024, 1024, 4), testing::ElementsAre(1, 4));
  EXPECT_THAT(layout(3200, 3200, 1024), testing::ElementsAre(32, 32));
  EXPECT_THAT(layout(20000, 20000, 1024), testing::ElementsAre(32, 32));
  EXPECT_THAT(layout(100, 1, 7), testing::ElementsAre(7, 1));
}

TEST(Layout, LeavesEveryRankItsGhostWidth) {
  EXPECT_THAT(layout(1, 1, 3), testing::ElementsAre(1, 1));
  EXPECT_THAT(layout(5, 1, 4), testing::ElementsAre(2, 1));
  EXPECT_THAT(layout(5, 5, 4), testing::ElementsAre(2, 2));
}

} // namespace
} // namespace epifront
