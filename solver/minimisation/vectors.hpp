// Between Eigen's vectors and PETSc's, on one process.
#pragma once

#include "parallel/petsc.hpp"

#include <Eigen/Core>
#include <petsctao.h>

namespace epifront {

Eigen::VectorXd read_vec(Vec vector);
void write_vec(const Eigen::VectorXd& values, Vec vector);
Owner<Vec, VecDestroy> make_vec(const Eigen::VectorXd& values);

/// Some of TAO's settings have no function. Each is a name without its dash, and a value.
void set_tao_options(Tao tao, const std::vector<std::array<const char*, 2>>& options);

} // namespace epifront
