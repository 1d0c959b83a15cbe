#include "studies/settings/cell_system.hpp"

namespace epifront {

CellSystem::CellSystem(LinearRun& run, const Indices& species, Factors factors)
    : domain_(run.venue().domain()), transport_(run.simulation().transport()), width_(species.size()) {
  const Indices& movers = run.simulation().equations().moving;
  for (std::size_t k = 0; k < species.size(); ++k) {
    const auto found = std::ranges::find(movers, species[k]);
    (found == movers.end() ? still_ : moving_).push_back(k);
    if (found != movers.end()) in_transport_.push_back(found - movers.begin());
  }
  if (moving_.empty()) return;
  factors_ =
      std::make_unique<SparseFactors>(domain_.ranks(), count_active_cells(domain_) * moving_.size(),
                                      static_cast<int>(moving_.size()) + 2 * domain_.dimension(), factors);
  first_rows_ = domain_.make_planes(1);
  auto next = static_cast<double>(factors_->first_row() + 1);
  for_active_cells(domain_, [&](int i, int j) {
    first_rows_.row(0, j)[i] = std::exchange(next, next + static_cast<double>(moving_.size()));
  });
  domain_.exchange_ghosts(first_rows_, std::array<std::size_t, 1>{0}, 1);
}

std::int64_t CellSystem::first_row_of(int i, int j) const {
  return static_cast<std::int64_t>(first_rows_.row(0, j)[i]) - 1;
}

std::vector<double> CellSystem::leaving_rates() const {
  std::vector<double> rates(width_);
  for (std::size_t k = 0; k < moving_.size(); ++k) {
    for_active_cells(domain_, [&](int i, int j) {
      double sum = 0;
      for (int axis = 0; axis < domain_.dimension(); ++axis) {
        const FaceRows& faces = transport_.faces(in_transport_[k]).along(axis);
        sum += std::abs(faces.upper(j)[i]) + std::abs(faces.lower(j + axis)[i + 1 - axis]);
      }
      rates[moving_[k]] = std::max(rates[moving_[k]], sum);
    });
  }
  domain_.ranks().max(rates);
  return rates;
}

Matrix CellSystem::eliminate(const double* block, double* kept) const {
  const auto size = static_cast<Eigen::Index>(width_);
  const Matrix whole = Eigen::Map<const Matrix>(block, size, size).transpose();
  Matrix left = part(whole, moving_, moving_);
  if (still_.empty()) return left;
  const auto keep = [&](const Matrix& matrix, const Indices& rows, const Indices& columns) {
    for (std::size_t a = 0; a < rows.size(); ++a)
      for (std::size_t b = 0; b < columns.size(); ++b)
        kept[rows[a] * width_ + columns[b]] = matrix(a, b);
  };
  const Matrix undone = inverse(part(whole, still_, still_));
  const Matrix from_still = part(whole, moving_, still_);
  const Matrix to_still = undone.lazyProduct(part(whole, still_, moving_));
  keep(undone, still_, still_);
  keep(to_still, still_, moving_);
  keep(from_still.lazyProduct(undone), moving_, still_);
  left -= from_still.lazyProduct(to_still);
  return left;
}

void CellSystem::add_movement(int i, int j, const Decay& tail) {
  const std::int64_t row = first_row_of(i, j);
  for (int axis = 0; axis < domain_.dimension(); ++axis) {
    const int next_i = i + 1 - axis;
    const int next_j = j + axis;
    const std::int64_t before = first_row_of(i - 1 + axis, j - axis);
    const std::int64_t after = first_row_of(next_i, next_j);
    const double fall = tail[axis] == 0 ? 1 : std::exp(-tail[axis] * domain_.grid().axes[axis].spacing());
    for (std::int64_t k = 0; k < std::ssize(moving_); ++k) {
      const FaceRows& faces = transport_.faces(in_transport_[k]).along(axis);
      factors_->add(row + k, row + k, faces.upper(j)[i] + faces.lower(next_j)[next_i]);
      if (before >= 0) factors_->add(row + k, before + k, -faces.lower(j)[i] / fall);
      if (after >= 0) factors_->add(row + k, after + k, -faces.upper(next_j)[next_i] * fall);
    }
  }
}

void CellSystem::factor(const CellValues& blocks, const Decay& tail) {
  const std::size_t area = width_ * width_;
  eliminated_.resize(blocks.size());
  if (factors_) factors_->clear();
  Matrix left;
  std::size_t first = 0;
  for_active_cells(domain_, [&](int i, int j) {
    const double* block = &blocks[first];
    if (first > 0 && std::equal(block, block + area, block - area))
      std::copy_n(&eliminated_[first - area], area, &eliminated_[first]);
    else
      left = eliminate(block, &eliminated_[first]);
    first += area;
    if (!factors_) return;
    for (Eigen::Index a = 0; a < left.rows(); ++a)
      for (Eigen::Index b = 0; b < left.cols(); ++b)
        factors_->add(first_row_of(i, j) + a, first_row_of(i, j) + b, left(a, b));
    add_movement(i, j, tail);
  });
  if (factors_) factors_->factor();
}

void CellSystem::factor_step(CellValues slopes, double step) {
  for (std::size_t k = 0; k < slopes.size(); ++k)
    slopes[k] = (k % (width_ * width_) % (width_ + 1) == 0 ? 1 / step : 0) - slopes[k];
  factor(slopes);
}

CellValues CellSystem::solve(CellValues values, Orientation orientation) {
  const std::size_t row_stride = orientation == Orientation::plain ? width_ : 1;
  const std::size_t column_stride = orientation == Orientation::plain ? 1 : width_;
  const auto row_times = [&](std::size_t first, std::size_t row, const Indices& columns) {
    double sum = 0;
    for (const std::size_t column : columns)
      sum += eliminated_[first * width_ + row * row_stride + column * column_stride] * values[first + column];
    return sum;
  };
  std::vector<double> reduced;
  for (std::size_t first = 0; first < values.size(); first += width_)
    for (const std::size_t m : moving_)
      reduced.push_back(values[first + m] - row_times(first, m, still_));
  if (factors_) factors_->solve(reduced, orientation);
  auto next = reduced.begin();
  std::vector<double> still_values(width_);
  for (std::size_t first = 0; first < values.size(); first += width_) {
    for (const std::size_t m : moving_)
      values[first + m] = *next++;
    for (const std::size_t s : still_)
      still_values[s] = row_times(first, s, still_) - row_times(first, s, moving_);
    for (const std::size_t s : still_)
      values[first + s] = still_values[s];
  }
  return values;
}

CellValues block_product(const CellValues& blocks, const CellValues& values, std::size_t width,
                         Orientation orientation) {
  const std::size_t row_stride = orientation == Orientation::plain ? width : 1;
  const std::size_t column_stride = orientation == Orientation::plain ? 1 : width;
  CellValues product(values.size());
  for (std::size_t first = 0; first < values.size(); first += width)
    for (std::size_t row = 0; row < width; ++row)
      for (std::size_t column = 0; column < width; ++column)
        product[first + row] +=
            blocks[first * width + row * row_stride + column * column_stride] * values[first + column];
  return product;
}

} // namespace epifront
