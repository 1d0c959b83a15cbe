#include "solver/transport/transport.hpp"

#include "solver/kernels/kernels.hpp"

namespace epifront {
namespace {

/// The limited parts of the fluxes through a row of faces, into the cells after them and out of those before.
void add_limited(const double* excess, const double* cells, std::ptrdiff_t stride, int faces, double* gaining,
                 double* losing) {
  if (excess == nullptr) return;
  for (int i = 0; i < faces; ++i) {
    if (excess[i] == 0) continue;
    const double flux = excess[i] * LimitedSlope(cells + i, stride, excess[i]).value;
    if (gaining != nullptr) gaining[i] += flux;
    if (losing != nullptr) losing[i] -= flux;
  }
}

bool is_carried(const Species& mover) {
  return !mover.advection[0].expr.is(0) || !mover.advection[1].expr.is(0) || !mover.taxis.empty();
}

} // namespace

LimitedSlope::LimitedSlope(const double* cell, std::ptrdiff_t stride, double excess)
    : upwind(excess > 0 ? -1 : 0), forward(excess > 0 ? 1 : -1) {
  const double* centre = cell + upwind * stride;
  const double behind = centre[0] - centre[-forward * stride];
  const double ahead = centre[forward * stride] - centre[0];
  weights = limit_slope(behind, ahead);
  value = weights.behind * behind + weights.ahead * ahead;
}

Transport::Transport(Environment& environment, const Equations& equations)
    : domain_(environment.domain()), tails_(equations.moving.size() + equations.borrowed.size()),
      borrowed_(equations.moving.size()), borrowed_row_(1, domain_.columns(), 1) {
  for (const std::size_t s : equations.moving) {
    if (equations.responds(s))
      add_responsive(environment, equations, s);
    else
      add_plain(environment, equations.species[s], equations.boundaries[s]);
  }
  for (const BorrowedMovement& each : equations.borrowed) {
    borrowed_[std::ranges::find(equations.moving, each.species) - equations.moving.begin()].push_back(
        {group_of_.size(), each.of, each.weight.constant()});
    add_plain(environment, each.mover, each.sides);
  }
  update_sources(Scope::all);
}

void Transport::add_plain(Environment& environment, const Species& mover, const Sides& sides) {
  if (is_carried(mover)) ghosts_read_ = ghost_width;
  std::size_t& group = group_of_.emplace_back(0);
  while (group < groups_.size() && (responses_[group] || !groups_[group].serves(mover, sides)))
    ++group;
  if (group == groups_.size()) {
    groups_.emplace_back(environment, mover, sides).update();
    responses_.emplace_back();
  }
  std::vector<Source>& sources = sources_.emplace_back();
  for (int side = 0; side < 2 * domain_.dimension(); ++side) {
    const int axis = axis_of_side(side);
    const bool is_low = is_low_side(side);
    if (sides[side].formula.expr.is(0) ||
        (is_low ? domain_.extent(axis).has_before : domain_.extent(axis).has_after))
      continue;
    std::vector<Expr> on_side{Symbol::coordinate(0), Symbol::coordinate(1)};
    on_side[axis] = is_low ? domain_.grid().axes[axis].low : domain_.grid().axes[axis].high;
    const Expr given = Rewriter(Symbol::Kind::coordinate, on_side)(sides[side].formula.expr);
    sources.push_back({side, given.varies_in_time(),
                       PointProgram(environment, std::array{given + environment.time_slopes({&given, 1})[0]}),
                       std::vector<double>(domain_.extent(1 - axis).count)});
  }
}

void Transport::add_responsive(Environment& environment, const Equations& equations, std::size_t species) {
  if (is_carried(equations.species[species])) ghosts_read_ = ghost_width;
  sources_.emplace_back();
  std::size_t& group = group_of_.emplace_back(0);
  while (group < groups_.size() && !(responses_[group] && responses_[group]->serves(species)))
    ++group;
  if (group < groups_.size()) return;
  Faces& faces = groups_.emplace_back(environment, Species(), equations.boundaries[species]);
  responses_.push_back(std::make_unique<ResponsiveFaces>(environment, equations, species, faces));
}

void Transport::update(Scope scope) {
  for (std::size_t group = 0; group < groups_.size(); ++group) {
    if (responses_[group] && scope == Scope::all) responses_[group]->forget();
    if (!responses_[group] && (scope == Scope::all || groups_[group].varies_in_time()))
      groups_[group].update();
  }
  update_sources(scope);
}

void Transport::respond(const Planes& values) {
  for (const std::unique_ptr<ResponsiveFaces>& response : responses_)
    if (response) response->update(values, ResponsiveFaces::Use::fluxes);
}

bool Transport::respond_for_matrix(const Planes& values) {
  bool differs = false;
  for (const std::unique_ptr<ResponsiveFaces>& response : responses_) {
    if (!response) continue;
    differs = differs || response->has_own_matrix();
    response->update(values, response->has_own_matrix() ? ResponsiveFaces::Use::matrix
                                                        : ResponsiveFaces::Use::fluxes);
  }
  return differs;
}

void Transport::update_sources(Scope scope) {
  for (std::size_t m = 0; m < sources_.size(); ++m) {
    for (Source& source : sources_[m]) {
      if (scope != Scope::all && !source.varies_in_time && !faces(m).varies_in_time()) continue;
      const int axis = axis_of_side(source.side);
      const int edge = is_low_side(source.side) ? 0 : domain_.extent(axis).count - 1;
      for (int k = 0; k < std::ssize(source.rates); ++k) {
        const double weight = faces(m).source_weight(source.side, k);
        source.rates[k] =
            weight == 0 ? 0 : weight * (axis == 0 ? source.program(edge, k) : source.program(k, edge));
      }
    }
  }
}

void Transport::exchange_ghosts(Planes& values, std::span<const std::size_t> which) const {
  domain_.exchange_ghosts(values, which, ghosts_read_);
}

bool Transport::needs_limiter(std::size_t m) const {
  for (int axis = 0; axis < domain_.dimension(); ++axis)
    for (int j = 0; j < domain_.rows() + axis; ++j)
      if (faces(m).along(axis).excess(j) != nullptr) return true;
  return false;
}

void Transport::add_limited_fluxes(std::size_t m, const double* u, std::ptrdiff_t stride, int local_j,
                                   double* result) const {
  const int columns = domain_.columns();
  if (domain_.dimension() == 2) {
    const FaceRows& y = faces(m).along(1);
    add_limited(y.excess(local_j), u, stride, columns, result, nullptr);
    add_limited(y.excess(local_j + 1), u + stride, stride, columns, nullptr, result);
  }
  // The two end faces spill into the row's padding.
  add_limited(faces(m).along(0).excess(local_j), u, 1, columns + 1, result, result - 1);
}

/// Along a tail, the cell before holds more than its value says, and the cell after less.
void Transport::add_tail(std::size_t m, std::array<double, 2> tail, const double* u, std::ptrdiff_t stride,
                         int local_j, double* result) const {
  for (int axis = 0; axis < domain_.dimension(); ++axis) {
    if (tail[axis] == 0) continue;
    const double exponent = tail[axis] * domain_.grid().axes[axis].spacing();
    const double more = std::expm1(exponent);
    const double less = std::expm1(-exponent);
    const std::ptrdiff_t next = axis == 0 ? 1 : stride;
    const double* from_before = faces(m).along(axis).lower(local_j);
    const double* from_after = faces(m).along(axis).upper(local_j + axis) + (1 - axis);
    for (int i = 0; i < domain_.columns(); ++i)
      result[i] += more * from_before[i] * u[i - next] + less * from_after[i] * u[i + next];
  }
}

void Transport::rates(std::size_t m, const Planes& values, std::size_t plane, int local_j,
                      double* result) const {
  own_rates(m, values, plane, local_j, result);
  for (const auto& [place, of, weight] : borrowed_[m]) {
    double* row = borrowed_row_.row(0, 0);
    own_rates(place, values, of, local_j, row);
    for (int i = 0; i < domain_.columns(); ++i)
      result[i] += weight * row[i];
  }
}

void Transport::own_rates(std::size_t m, const Planes& values, std::size_t plane, int local_j,
                          double* result) const {
  const int columns = domain_.columns();
  const double* u = values.row(plane, local_j);
  const std::ptrdiff_t stride = values.row_stride();
  const FaceRows& x = faces(m).along(0);
  const FaceRows& y = faces(m).along(1);
  if (domain_.dimension() == 1) {
    kernels().transport({x.lower(0), x.upper(0), nullptr, nullptr, nullptr, nullptr}, u, stride, result,
                        columns);
  } else {
    kernels().transport({x.lower(local_j), x.upper(local_j), y.lower(local_j), y.upper(local_j),
                         y.lower(local_j + 1), y.upper(local_j + 1)},
                        u, stride, result, columns);
  }
  if (const auto& tail = tails_[m])
    add_tail(m, *tail, u, stride, local_j, result);
  else
    add_limited_fluxes(m, u, stride, local_j, result);
  for (const Source& source : sources_[m])
    add_along_side(domain_, source.side, source.rates, local_j, result);
  if (const ResponsiveFaces* responsive = response(m)) responsive->add_sources(local_j, result);
}

} // namespace epifront
