#include "analysis/sensitivity.hpp"

#include <array>

namespace epifront {
namespace {

// The quantities are good to about 1e-15, so the first step leaves errors near 1e-10. The second is for
// a value so near a kink or a fold that the slopes on its two sides disagree.
constexpr std::array relative_steps{1e-5, 1e-8};
constexpr double index_round_off = 1e-9;

bool slopes_agree(double above, double below) {
  constexpr double agreement = 1e-3;
  constexpr double small_index = 0.1;
  return std::abs(above - below) <= agreement * (small_index + std::abs((above + below) / 2));
}

} // namespace

Matrix sensitivity_indices(Study& study, const std::function<Vector()>& quantities) {
  const Vector centre = quantities();
  const std::size_t count = study.model().parameters.size();
  Matrix indices = Matrix::Constant(centre.size(), static_cast<Eigen::Index>(count), NAN);
  for (std::size_t p = 0; p < count; ++p) {
    if (study.dynamics().varies(p)) continue;
    ParameterMap inputs(study.dynamics(), {p});
    const auto slopes = [&](double step) -> Vector {
      const double value = study.dynamics().inputs()[p] * (1 + step);
      const WithInputs moved(study, inputs({&value, 1}));
      const Answer<Vector> there(quantities);
      return there ? Vector((*there - centre).cwiseQuotient(centre) / step)
                   : Vector::Constant(centre.size(), NAN);
    };
    for (const double step : relative_steps) {
      if (!indices.col(p).hasNaN()) break;
      const Vector above = slopes(step);
      const Vector below = slopes(-step);
      for (Eigen::Index k = 0; k < centre.size(); ++k) {
        const double index = (above[k] + below[k]) / 2;
        if (std::isnan(indices(k, p)) && slopes_agree(above[k], below[k]))
          indices(k, p) = std::abs(index) < index_round_off ? 0 : index;
      }
    }
  }
  return indices;
}

} // namespace epifront
