#include "solver/minimisation/vectors.hpp"

namespace epifront {

Eigen::VectorXd read_vec(Vec vector) {
  PetscInt size = 0;
  const double* array = nullptr;
  check(VecGetLocalSize(vector, &size));
  check(VecGetArrayRead(vector, &array));
  Eigen::VectorXd values = Eigen::Map<const Eigen::VectorXd>(array, size);
  check(VecRestoreArrayRead(vector, &array));
  return values;
}

void write_vec(const Eigen::VectorXd& values, Vec vector) {
  double* array = nullptr;
  check(VecGetArray(vector, &array));
  std::ranges::copy(values, array);
  check(VecRestoreArray(vector, &array));
}

Owner<Vec, VecDestroy> make_vec(const Eigen::VectorXd& values) {
  Owner<Vec, VecDestroy> vector;
  check(VecCreateSeq(PETSC_COMM_SELF, static_cast<PetscInt>(values.size()), vector.out()));
  write_vec(values, vector);
  return vector;
}

void set_tao_options(Tao tao, const std::vector<std::array<const char*, 2>>& options) {
  constexpr const char* prefix = "epifront_own_";
  const auto name_of = [&](const char* option) { return std::string("-") + prefix + option; };
  check(TaoSetOptionsPrefix(tao, prefix));
  for (const auto& [option, value] : options)
    check(PetscOptionsSetValue(nullptr, name_of(option).c_str(), value));
  check(TaoSetFromOptions(tao));
  for (const auto& option : options)
    check(PetscOptionsClearValue(nullptr, name_of(option[0]).c_str()));
}

} // namespace epifront
