// A linear map that is known only by its action. Collective throughout.
#pragma once

#include "parallel/petsc.hpp"
#include "parallel/ranks.hpp"

#include <petscmat.h>

namespace epifront {

/// Takes this rank's part of a vector to that of its image.
using LinearMap = std::function<std::vector<double>(const std::vector<double>&)>;

/// For PETSc and SLEPc. An exception of the map passes through them.
class MapAsMatrix {
public:
  /// The map must outlive it. This rank has `size` entries of a vector.
  MapAsMatrix(const Ranks& ranks, const LinearMap& map, std::size_t size);
  MapAsMatrix(const MapAsMatrix&) = delete;
  MapAsMatrix& operator=(const MapAsMatrix&) = delete;

  [[nodiscard]] Mat matrix() const { return matrix_; }
  [[nodiscard]] Owner<Vec, VecDestroy> vector_of(const std::vector<double>& values) const;

private:
  static PetscErrorCode multiply(Mat matrix, Vec argument, Vec image);

  const LinearMap& map_;
  std::vector<double> argument_;
  Owner<Mat, MatDestroy> matrix_;
};

/// The x with map(x) = `image`, by GMRES, if so many steps bring the residual to `tolerance` of the image.
std::optional<std::vector<double>> preimage(const Ranks& ranks, const LinearMap& map,
                                            const std::vector<double>& image, double tolerance,
                                            int most_steps);

} // namespace epifront
