// A built case as a system of ODEs: its state as one list, its rates and their Jacobian.
#include "studies/built_parts.hpp"
#include "studies/run/gathering.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

std::vector<double> flattened(const Planes& planes) {
  std::vector<double> values;
  values.reserve(planes.count() * planes.columns() * planes.rows());
  for (int j = 0; j < planes.rows(); ++j)
    for (int i = 0; i < planes.columns(); ++i)
      for (std::size_t s = 0; s < planes.count(); ++s)
        values.push_back(planes.row(s, j)[i]);
  return values;
}

/// What the caller has outside the mask is left out. Collective; throws InputError.
Planes as_planes(double t, std::span<const double> state, CaseRun& run) {
  const Domain& domain = run.domain();
  Planes planes = domain.make_planes(run.simulation().state().count());
  const std::size_t size = planes.count() * planes.columns() * planes.rows();
  domain.ranks().require_same(fmt::format("{}", t), "the time");
  domain.ranks().together([&] {
    if (!std::isfinite(t)) throw InputError(fmt::format("the time {} is not a finite number", t));
    if (state.size() != size)
      throw InputError(fmt::format("this state has {} values, but rank {} has {}: {} in each of its cells",
                                   state.size(), domain.ranks().rank(), size, planes.count()));
  });
  auto next = state.begin();
  for (int j = 0; j < planes.rows(); ++j)
    for (int i = 0; i < planes.columns(); ++i)
      for (std::size_t s = 0; s < planes.count(); ++s, ++next)
        planes.row(s, j)[i] = domain.is_active(i, j) ? *next : 0;
  return planes;
}

/// Sorts the entries of -J, which come in any order and may repeat, into the rows of J.
class RowCollector {
public:
  RowCollector(const Domain& domain, std::size_t unknowns)
      : domain_(domain), unknowns_(static_cast<std::int64_t>(unknowns)),
        rows_(unknowns * domain.columns() * domain.rows()) {}

  void subtract(const MatStencil& row, std::span<const MatStencil> columns, std::span<const double> entries) {
    const std::int64_t local_cell =
        std::int64_t{row.j - domain_.extent(1).first} * domain_.columns() + row.i - domain_.extent(0).first;
    for (std::size_t k = 0; k < columns.size(); ++k)
      rows_[local_cell * unknowns_ + row.c].emplace_back(column_of(columns[k]), -entries[k]);
  }

  SparseRows compressed() {
    SparseRows matrix{.starts = {0}, .columns = {}, .values = {}};
    for (std::vector<Entry>& row : rows_) {
      std::ranges::stable_sort(row, {}, &Entry::first);
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (k == 0 || row[k].first != row[k - 1].first) {
          matrix.columns.push_back(row[k].first);
          matrix.values.push_back(0);
        }
        matrix.values.back() += row[k].second;
      }
      matrix.starts.push_back(std::ssize(matrix.values));
      row = {};
    }
    return matrix;
  }

private:
  using Entry = std::pair<std::int64_t, double>;

  [[nodiscard]] std::int64_t column_of(const MatStencil& place) const {
    const auto wrapped = [](std::int64_t index, const Axis& axis) {
      return (index % axis.cells + axis.cells) % axis.cells;
    };
    const auto& [x, y] = domain_.grid().axes;
    return (wrapped(place.j, y) * x.cells + wrapped(place.i, x)) * unknowns_ + place.c;
  }

  const Domain& domain_;
  std::int64_t unknowns_;
  std::vector<std::vector<Entry>> rows_;
};

} // namespace

std::vector<std::string> BuiltCase::unknowns() const {
  std::vector<std::string> names = loaded().species();
  for (const NamedFormula& total : parts_->problem().output.cumulative)
    names.push_back(total.name);
  return names;
}

std::vector<std::int64_t> BuiltCase::cells() const {
  std::vector<std::int64_t> numbers;
  if (const CaseRun* run = parts_->run())
    for (int j = 0; j < run->domain().rows(); ++j)
      for (int i = 0; i < run->domain().columns(); ++i)
        numbers.push_back(cell_number(run->domain(), i, j));
  return numbers;
}

std::vector<double> BuiltCase::state() const {
  return parts_->run() != nullptr ? flattened(parts_->run()->simulation().state()) : std::vector<double>();
}

std::vector<double> BuiltCase::rates(double t, std::span<const double> state) {
  std::vector<double> result;
  parts_->look([&](CaseRun& run) {
    Planes values = as_planes(t, state, run);
    result = flattened(run.simulation().rates(t, values));
  });
  return result;
}

SparseRows BuiltCase::jacobian(double t, std::span<const double> state) {
  SparseRows result{.starts = {0}, .columns = {}, .values = {}};
  parts_->look([&](CaseRun& run) {
    Planes values = as_planes(t, state, run);
    RowCollector rows(run.domain(), values.count());
    run.simulation().negated_jacobian(t, values, std::bind_front(&RowCollector::subtract, &rows));
    result = rows.compressed();
  });
  return result;
}

} // namespace epifront
