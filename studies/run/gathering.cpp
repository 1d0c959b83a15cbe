#include "studies/run/gathering.hpp"

#include "epifront/snapshot.hpp"
#include "studies/run/case_run.hpp"
#include "text/spelling.hpp"

namespace epifront {
namespace {

template <class Value>
std::vector<double> gather_cells(const Domain& domain, const Value& value_at) {
  // A rank's part is the number of its first cell and its width, and then its values.
  constexpr std::size_t heading = 2;
  std::vector<double> own{static_cast<double>(cell_number(domain, 0, 0)),
                          static_cast<double>(domain.columns())};
  for (int j = 0; j < domain.rows(); ++j)
    for (int i = 0; i < domain.columns(); ++i)
      own.push_back(value_at(i, j));
  std::vector<double> whole(domain.ranks().is_root() ? domain.grid().cell_count() : 0);
  domain.ranks().hand_to_root(std::move(own), [&](std::vector<double>& part) {
    auto first = static_cast<std::size_t>(part[0]);
    const auto width = static_cast<std::size_t>(part[1]);
    for (std::size_t row = heading; row < part.size(); row += width, first += domain.grid().axes[0].cells)
      std::copy_n(&part[row], width, &whole[first]);
  });
  return whole;
}

} // namespace

std::int64_t cell_number(const Domain& domain, int local_i, int local_j) {
  return std::int64_t{domain.extent(1).first + local_j} * domain.grid().axes[0].cells +
         domain.extent(0).first + local_i;
}

std::vector<double> gather_on_root(const Domain& domain, const Field& field) {
  return gather_cells(domain, [&](int i, int j) { return domain.is_active(i, j) ? field.row(j)[i] : NAN; });
}

std::vector<double> gather_mask_on_root(const Domain& domain) {
  return gather_cells(domain, [&](int i, int j) { return domain.is_active(i, j) ? 1.0 : 0.0; });
}

Mesh mesh_of(const Grid& grid, std::span<const double> inside) {
  Mesh mesh{.x = {}, .y = {}, .inside = {inside.begin(), inside.end()}};
  for (int axis = 0; axis < grid.dimension; ++axis)
    for (int cell = 0; cell < grid.axes[axis].cells; ++cell)
      (axis == 0 ? mesh.x : mesh.y).push_back(grid.axes[axis].centre(cell));
  return mesh;
}

const Field& field_named(const Frame& frame, const std::string& name) {
  std::vector<std::string> names;
  for (const Field& field : frame.fields) {
    if (field.name == name) return field;
    names.push_back(field.name);
  }
  throw InputError("unknown field '" + name + "'" + suggestion(name, names));
}

double Snapshot::time() const {
  return run_.time();
}

std::int64_t Snapshot::steps() const {
  return run_.steps();
}

std::vector<double> Snapshot::means() const {
  return epifront::means(run_.domain(), run_.frame().fields);
}

std::vector<double> Snapshot::field(const std::string& name) const {
  const Frame frame = run_.frame();
  std::vector<double> values = gather_on_root(run_.domain(), field_named(frame, name));
  run_.domain().ranks().broadcast(values);
  return values;
}

} // namespace epifront
