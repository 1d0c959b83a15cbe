#include "parallel/petsc.hpp"

#include <gtest/gtest.h>

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const epifront::MpiSession mpi;
  const epifront::PetscSession petsc;
  return RUN_ALL_TESTS();
}
