#include "analysis/subsystem.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace epifront {
namespace {

/// A state with no special relation between its free species, at which only identities hold.
Vector generic_state(const Vector& sizes, const Indices& free, int sample) {
  constexpr double golden = 0.6180339887498949;
  constexpr int shift_between_samples = 7;
  constexpr double least_share = 0.1;
  constexpr double span_of_shares = 0.8;
  constexpr double ratio_between_samples = 8;
  Vector state = Vector::Zero(sizes.size());
  for (const std::size_t s : free) {
    const double share = std::fmod(golden * static_cast<double>(1 + s + shift_between_samples * sample), 1.0);
    state[s] = sizes[s] * (least_share + span_of_shares * share) *
               std::pow(ratio_between_samples, sample - 1) / (sample == 0 ? free.size() : 1);
  }
  return state;
}

constexpr int samples = 3;

/// The vectors as combinations of a basis from `null_space`. Each of its columns has a row to itself, from
/// which the answer is read without mixing large entries into small ones.
Matrix coordinates_in(const Matrix& basis, const Matrix& vectors) {
  Matrix result(basis.cols(), vectors.cols());
  for (Eigen::Index i = 0; i < basis.rows(); ++i) {
    if ((basis.row(i).array() != 0).count() != 1) continue;
    Eigen::Index column = 0;
    basis.row(i).cwiseAbs().maxCoeff(&column);
    result.row(column) = vectors.row(i) / basis(i, column);
  }
  return result;
}

/// The eigenvalues of a Jacobian, without the zeros that belong to these totals.
std::vector<std::complex<double>> spectrum_at_totals(const Matrix& jacobian, const Matrix& totals) {
  if (totals.rows() == 0) return eigenvalues(jacobian);
  // J maps every vector into the directions that keep the totals, so J B = B R for a basis B of those.
  const Matrix basis = null_space(totals);
  return eigenvalues(coordinates_in(basis, jacobian * basis));
}

/// Tells from the sizes of Newton's steps, each relative to the state, when more would gain nothing.
class NewtonProgress {
public:
  /// Whether a step is above round-off, and is either large or still shorter than the last small one.
  bool goes_on(double step) {
    constexpr double round_off = 1e-15;
    constexpr double small_step = 1e-9;
    constexpr double slowest_shrinking = 0.9;
    if (!(step > round_off)) return false;
    return step > small_step || step < slowest_shrinking * std::exchange(last_small_step_, step);
  }

private:
  double last_small_step_ = INFINITY;
};

/// A least-squares step also vanishes where there is no root.
bool misses_root(const Vector& rates, const Matrix& jacobian, const Vector& magnitudes) {
  constexpr double largest_residual = 1e-7;
  return ((rates.cwiseAbs() - largest_residual * jacobian.cwiseAbs() * magnitudes).array() > 0).any();
}

/// Sets to 0 the species that are within the error of Newton's last step from it, if they all stay there.
Vector snapped_to_zero(const Subsystem& subsystem, const Vector& state, const Vector& scale,
                       double last_step) {
  constexpr double round_off = 1e-13;
  constexpr double error_in_steps = 4;
  Vector snapped = state;
  for (const std::size_t s : subsystem.free())
    if (std::abs(state[s]) < std::max(round_off, error_in_steps * last_step) * scale[s]) snapped[s] = 0;
  if (snapped == state) return state;
  const Vector rates = subsystem.dynamics().rates(snapped);
  const bool stays =
      std::ranges::all_of(subsystem.free(), [&](std::size_t s) { return snapped[s] != 0 || rates[s] == 0; });
  return stays ? snapped : state;
}

} // namespace

Subsystem::Subsystem(const Dynamics& dynamics, const Vector& start, const Indices& held)
    : Subsystem(dynamics, start) {
  Indices empty;
  for (std::size_t s = 0; s < dynamics.size(); ++s) {
    if (std::ranges::count(held, s) > 0)
      start_[s] = 0;
    else
      (start[s] != 0 ? free_ : empty).push_back(s);
  }
  const Vector sizes = typical_sizes(start_);
  const auto release_fed = [&](const Vector& state) {
    const Vector rates = dynamics.rates(state);
    const auto fed =
        std::partition(empty.begin(), empty.end(), [&](std::size_t s) { return !(std::abs(rates[s]) > 0); });
    free_.insert(free_.end(), fed, empty.end());
    empty.erase(fed, empty.end());
  };
  for (std::size_t before = SIZE_MAX; !empty.empty() && empty.size() != before;) {
    before = empty.size();
    release_fed(start_);
    for (int sample = 0; sample < samples; ++sample)
      release_fed(generic_state(sizes, free_, sample));
  }
  std::ranges::sort(free_);
  find_conserved();
}

Subsystem Subsystem::whole(const Dynamics& dynamics, const Vector& start) {
  Subsystem result(dynamics, start);
  result.free_.resize(dynamics.size());
  std::iota(result.free_.begin(), result.free_.end(), 0);
  result.find_conserved();
  return result;
}

void Subsystem::find_conserved() {
  const Vector sizes = typical_sizes(start_);
  const auto count = static_cast<Eigen::Index>(free_.size());
  Matrix changes = Matrix::Zero(samples * (count + 1), count);
  for (int sample = 0; sample < samples; ++sample) {
    const Vector state = generic_state(sizes, free_, sample);
    Matrix block(count + 1, count);
    block << part(dynamics_.jacobian(state), free_, free_).transpose(),
        part(dynamics_.rates(state), free_).transpose();
    if (block.allFinite()) changes.middleRows(sample * (count + 1), count + 1) = block;
  }
  conserved_ = null_space(changes).transpose();
  for (Eigen::Index k = count - 1; k >= 0; --k) {
    if (!dynamics_.is_unused(free_[k]) || dynamics_.model().species[free_[k]].infected ||
        !conserved_.col(k).isZero(0))
      continue;
    free_.erase(free_.begin() + k);
    const Eigen::Index later = conserved_.cols() - 1 - k;
    conserved_.middleCols(k, later) = conserved_.rightCols(later).eval();
    conserved_.conservativeResize(Eigen::NoChange, k + later);
  }
}

Vector Subsystem::without_counters(Vector state) const {
  const Vector rates = dynamics_.rates(state);
  for (std::size_t s = 0; s < dynamics_.size(); ++s)
    if (dynamics_.is_unused(s) && std::ranges::count(free_, s) == 0 && rates[s] != 0) state[s] = NAN;
  return state;
}

LeastSquares Subsystem::correction(const Matrix& jacobian, const Matrix& df, const Matrix& d_totals,
                                   const Vector& scale) const {
  const Vector columns = part(scale, free_);
  Matrix system(columns.size() + conserved_.rows(), columns.size());
  system << jacobian, conserved_;
  system = system * columns.asDiagonal();
  Matrix right(system.rows(), df.cols());
  right << -df, d_totals;
  const Vector rows = row_scales(system);
  LeastSquares result = least_squares(rows.asDiagonal() * system, rows.asDiagonal() * right);
  result.solution = columns.asDiagonal() * result.solution;
  return result;
}

std::optional<Vector> Subsystem::equilibrium_near(const Vector& guess, const Vector& scale,
                                                  double reach) const {
  if (free_.empty()) return guess;
  const Vector sizes = part(scale, free_);
  Vector state = guess;
  NewtonProgress progress;
  // Near a double root each iteration only halves the error, so there are many.
  constexpr int most_iterations = 100;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Vector rates = part(dynamics_.rates(state), free_);
    const Matrix jacobian = part(dynamics_.jacobian(state), free_, free_);
    if (!rates.allFinite() || !jacobian.allFinite()) return std::nullopt;
    const Vector step = correction(jacobian, rates, conserved_ * part(start_ - state, free_), scale).solution;
    const Vector next = part(state, free_) + step;
    if (!((next - part(guess, free_)).cwiseQuotient(sizes).lpNorm<Eigen::Infinity>() <= reach))
      return std::nullopt;
    set_part(state, free_, next);
    const Vector magnitudes = sizes.cwiseMax(next.cwiseAbs());
    const double size = step.cwiseQuotient(magnitudes).lpNorm<Eigen::Infinity>();
    if (progress.goes_on(size)) continue;
    if (misses_root(rates, jacobian, magnitudes)) return std::nullopt;
    return snapped_to_zero(*this, state, scale, size);
  }
  return std::nullopt;
}

std::vector<std::complex<double>> Subsystem::spectrum(const Vector& state) const {
  return spectrum_at_totals(part(dynamics_.jacobian(state), free_, free_), conserved_);
}

std::vector<std::complex<double>> Subsystem::healthy_spectrum(const Vector& state) const {
  Indices healthy;
  Indices places;
  for (std::size_t k = 0; k < free_.size(); ++k) {
    if (dynamics_.model().species[free_[k]].infected) continue;
    healthy.push_back(free_[k]);
    places.push_back(k);
  }
  return spectrum_at_totals(part(dynamics_.jacobian(state), healthy, healthy),
                            conserved_(Eigen::all, places));
}

Vector typical_sizes(const Vector& state) {
  double smallest = INFINITY;
  for (const double value : state)
    if (value != 0) smallest = std::min(smallest, std::abs(value));
  return state.unaryExpr([&](double value) {
    return value != 0 ? std::abs(value) : std::isinf(smallest) ? 1 : smallest;
  });
}

double round_off_of(const std::vector<std::complex<double>>& spectrum) {
  constexpr double share_of_the_largest = 1e-13;
  double round_off = 0;
  for (const std::complex<double> value : spectrum)
    round_off = std::max(round_off, share_of_the_largest * std::abs(value));
  return round_off;
}

double round_off_at(const Dynamics& dynamics, const Vector& state) {
  Indices present;
  for (std::size_t s = 0; s < dynamics.size(); ++s)
    if (state[s] != 0) present.push_back(s);
  return round_off_of(eigenvalues(part(dynamics.jacobian(state), present, present)));
}

Stability stability_of(const std::vector<std::complex<double>>& spectrum) {
  return stability_of(spectrum, round_off_of(spectrum));
}

Stability stability_of(const std::vector<std::complex<double>>& spectrum, double round_off) {
  if (spectrum.empty() || spectrum.front().real() < -round_off) return Stability::stable;
  return spectrum.front().real() > round_off ? Stability::unstable : Stability::marginal;
}

} // namespace epifront
