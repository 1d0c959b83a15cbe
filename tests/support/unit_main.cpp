#include "epifront/session.hpp"

#include <gtest/gtest.h>

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const epifront::Session session;
  session.start_petsc({});
  return RUN_ALL_TESTS();
}
