#include "analysis/balance.hpp"

#include "models/terms.hpp"

namespace epifront {
namespace {

std::vector<Expr> terms_with_slopes(const Model& model, const Indices& present,
                                    std::vector<Eigen::Index>& first_term) {
  std::vector<Expr> terms;
  std::vector<Symbol> variables;
  first_term = {0};
  for (const std::size_t s : present) {
    const std::vector<Expr> own = additive_terms(model.species[s].rate.expr);
    terms.insert(terms.end(), own.begin(), own.end());
    first_term.push_back(std::ssize(terms));
    variables.push_back(Symbol::species(s));
  }
  const std::vector<Expr> slopes = jacobian(terms, variables);
  std::vector<Expr> rows;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    rows.push_back(terms[k]);
    rows.insert(rows.end(), slopes.data() + k * present.size(), slopes.data() + (k + 1) * present.size());
  }
  return rows;
}

/// From terms with their slopes: the log of the positive ones' sum over the negative ones', with its slopes.
Eigen::RowVectorXd log_ratio(const Eigen::Ref<const Matrix>& terms) {
  Eigen::RowVectorXd gains = Eigen::RowVectorXd::Zero(terms.cols());
  Eigen::RowVectorXd losses = gains;
  for (Eigen::Index k = 0; k < terms.rows(); ++k) {
    if (terms(k, 0) > 0)
      gains += terms.row(k);
    else if (terms(k, 0) != 0)
      losses -= terms.row(k);
  }
  if (gains[0] == 0 && losses[0] == 0) return gains;
  Eigen::RowVectorXd row = gains / gains[0] - losses / losses[0];
  row[0] = std::log(gains[0] / losses[0]);
  return row;
}

/// Whether Newton's steps are lost in round-off, or are small and have stopped halving.
bool has_converged(double step, double last_step) {
  constexpr double round_off = 1e-13;
  constexpr double small_step = 1e-7;
  return step < round_off || (step < small_step && step > last_step / 2);
}

} // namespace

Balance::Balance(const Dynamics& dynamics, Indices present, std::function<Vector()> start)
    : dynamics_(dynamics), present_(std::move(present)), start_(std::move(start)),
      terms_(dynamics, terms_with_slopes(dynamics.model(), present_, first_term_), 1 + present_.size()) {}

Vector Balance::coordinates(const Vector& state) const {
  Vector result(present_.size());
  for (std::size_t k = 0; k < present_.size(); ++k)
    result[k] = is_signed(present_[k]) ? std::asinh(state[present_[k]]) : std::log(state[present_[k]]);
  return result;
}

Vector Balance::state(const Vector& coordinates) const {
  Vector result = Vector::Zero(static_cast<Eigen::Index>(dynamics_.size()));
  for (std::size_t k = 0; k < present_.size(); ++k)
    result[present_[k]] = is_signed(present_[k]) ? std::sinh(coordinates[k]) : std::exp(coordinates[k]);
  return result;
}

const Subsystem& Balance::whole() const {
  if (whole_ && inputs_of_whole_ == dynamics_.inputs()) return *whole_;
  inputs_of_whole_ = dynamics_.inputs();
  return whole_.emplace(Subsystem::whole(dynamics_, start_()));
}

const Subsystem& Balance::last_whole_if_kept(const Vector& state) const {
  constexpr double sum_round_off = 1e-14;
  if (!whole_ || whole_->start() != start_()) return whole();
  const Subsystem& last = *whole_;
  if (last.conserved().rows() == 0) return last;
  const Matrix slopes = part(dynamics_.jacobian(state), last.free(), last.free());
  const Matrix sizes = last.conserved().cwiseAbs() * slopes.cwiseAbs();
  return ((last.conserved() * slopes).array().abs() <= sum_round_off * sizes.array()).all() ? last : whole();
}

Balance::System Balance::linearise(const Vector& coordinates, Totals totals) const {
  const Vector values = state(coordinates);
  const Eigen::Index count = coordinates.size();
  const Subsystem& all = totals == Totals::found_anew ? whole() : last_whole_if_kept(values);
  Matrix rows(count + all.conserved().rows(), 1 + count);
  const Matrix terms = terms_(values);
  for (Eigen::Index k = 0; k < count; ++k) {
    const auto own = terms.middleRows(first_term_[k], first_term_[k + 1] - first_term_[k]);
    rows.row(k) = is_signed(present_[k]) ? own.colwise().sum() : log_ratio(own);
  }
  for (Eigen::Index c = 0; c < all.conserved().rows(); ++c) {
    Vector weights = Vector::Zero(values.size());
    set_part(weights, all.free(), all.conserved().row(c).transpose());
    Matrix parts = Matrix::Zero(count + 1, 1 + count);
    bool has_signed = false;
    for (Eigen::Index k = 0; k < count; ++k) {
      parts(k, 1 + k) = weights[present_[k]];
      parts(k, 0) = parts(k, 1 + k) * values[present_[k]];
      has_signed = has_signed || (is_signed(present_[k]) && parts(k, 1 + k) != 0);
    }
    parts(count, 0) = -weights.dot(all.start());
    rows.row(count + c) = has_signed ? parts.colwise().sum() : log_ratio(parts);
  }
  for (Eigen::Index k = 0; k < count; ++k)
    rows.col(1 + k) *= is_signed(present_[k]) ? std::cosh(coordinates[k]) : values[present_[k]];
  // A ratio that hardly depends on anything is 1 by round-off alone, and fixes nothing.
  constexpr double ratio_round_off = 1e-11;
  for (Eigen::Index k = 0; k < count; ++k)
    if (!is_signed(present_[k]) && rows.row(k).isZero(ratio_round_off)) rows.row(k).setZero();
  return {rows.col(0), rows.rightCols(count)};
}

std::optional<Balance::Root> Balance::solve(Vector coordinates) const {
  constexpr double longest_step = 4;
  constexpr int most_iterations = 60;
  constexpr double largest_residual = 1e-8;
  constexpr double largest_coordinate = 200;
  double last_size = INFINITY;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const System system = linearise(coordinates);
    if (!system.residual.allFinite() || !system.jacobian.allFinite()) break;
    const LeastSquares step = newton_step(system);
    const double size = coordinates.size() == 0 ? 0 : step.solution.lpNorm<Eigen::Infinity>();
    coordinates += step.solution * std::min(1.0, longest_step / size);
    if (has_converged(size, last_size)) {
      if (!system.residual.isZero(largest_residual)) break;
      return Root{coordinates, step.rank == coordinates.size()};
    }
    last_size = size;
    if (!coordinates.isZero(largest_coordinate)) break;
  }
  return std::nullopt;
}

LeastSquares newton_step(const Balance::System& system) {
  const Vector scales = row_scales(system.jacobian);
  return least_squares(scales.asDiagonal() * system.jacobian, -scales.cwiseProduct(system.residual));
}

} // namespace epifront
