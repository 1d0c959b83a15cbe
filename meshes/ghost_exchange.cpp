#include "meshes/ghost_exchange.hpp"

#include <algorithm>
#include <exception>

namespace epifront {
namespace {

/// Calls `function` on each stretch of a row that lies in the slab.
template <class Function>
void for_slab(const Layers& layers, Slab slab, int side, const Function& function) {
  const auto& [planes, which, width] = layers;
  const int axis = axis_of_side(side);
  const int edge = is_low_side(side) ? 0 : (axis == 0 ? planes.columns() : planes.rows()) - width;
  const int start = slab == Slab::edge ? edge : edge - inward_sign(side) * width;
  const int first_j = axis == 1 ? start : 0;
  for (int j = first_j; j < first_j + (axis == 1 ? width : planes.rows()); ++j)
    for (const std::size_t plane : which)
      function(axis == 0 ? std::span(planes.row(plane, j) + start, width) : planes.cells(plane, j));
}

void clear_side(const Layers& layers, int side) {
  for_slab(layers, Slab::ghosts, side, [](std::span<double> ghosts) { std::ranges::fill(ghosts, 0); });
}

} // namespace

void clear_ghosts(const Domain& domain, const Layers& layers) {
  for (int side = 0; side < 2 * domain.dimension(); ++side)
    clear_side(layers, side);
}

GhostExchange::GhostExchange(const Domain& domain, Layers layers, Life life)
    : domain_(domain), layers_(layers), life_(life) {
  for (int side = 0; side < sides(); ++side) {
    const int axis = axis_of_side(side);
    if (!(is_low_side(side) ? domain.extent(axis).has_before : domain.extent(axis).has_after)) continue;
    std::vector<double>& values = incoming_.values[side];
    values.resize(layers.which.size() * layers.width * domain.extent(1 - axis).count);
    MPI_Irecv(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, neighbour(side),
              tag_of_sender(!is_low_side(side)), domain.ranks_along(axis).comm(), &incoming_.requests[side]);
  }
}

/// An exception may be this rank's alone, and the others may then never send.
GhostExchange::~GhostExchange() {
  const bool has_failed = std::uncaught_exceptions() > 0;
  for (int side = 0; side < sides(); ++side) {
    if (!has_neighbour(side)) continue;
    MPI_Request& incoming = incoming_.requests[side];
    MPI_Request& outgoing = outgoing_.requests[side];
    if (has_failed && incoming != MPI_REQUEST_NULL) MPI_Cancel(&incoming);
    if (has_failed && outgoing != MPI_REQUEST_NULL) MPI_Request_free(&outgoing);
    MPI_Wait(&incoming, MPI_STATUS_IGNORE);
    MPI_Wait(&outgoing, MPI_STATUS_IGNORE);
  }
}

/// Where two ranks make a ring, only the tag tells their two sides apart. The line solves use 0.
int GhostExchange::tag_of_sender(bool is_low) const {
  return (life_ == Life::brief ? 1 : 3) + (is_low ? 0 : 1);
}

int GhostExchange::neighbour(int side) const {
  const Ranks& line = domain_.ranks_along(axis_of_side(side));
  return (line.rank() + line.size() - inward_sign(side)) % line.size();
}

void GhostExchange::send(Slab slab, int side) {
  std::vector<double>& values = outgoing_.values[side];
  if (!has_neighbour(side) || !values.empty()) return;
  values.reserve(incoming_.values[side].size());
  for_slab(layers_, slab, side,
           [&](std::span<double> cells) { values.insert(values.end(), cells.begin(), cells.end()); });
  MPI_Isend(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, neighbour(side),
            tag_of_sender(is_low_side(side)), domain_.ranks_along(axis_of_side(side)).comm(),
            &outgoing_.requests[side]);
}

void GhostExchange::send(int side) {
  send(Slab::edge, side);
}

void GhostExchange::send_all() {
  for (int side = 0; side < sides(); ++side)
    send(side);
}

void GhostExchange::receive(int side) {
  if (incoming_.requests[side] == MPI_REQUEST_NULL) return;
  MPI_Wait(&incoming_.requests[side], MPI_STATUS_IGNORE);
  const double* next = incoming_.values[side].data();
  for_slab(layers_, Slab::ghosts, side, [&](std::span<double> ghosts) {
    std::copy_n(next, ghosts.size(), ghosts.begin());
    next += ghosts.size();
  });
}

void GhostExchange::clear_outside() {
  for (int side = 0; side < sides(); ++side)
    if (!has_neighbour(side)) clear_side(layers_, side);
}

void GhostExchange::fill_ghosts() {
  send_all();
  clear_outside();
  for (int side = 0; side < sides(); ++side)
    receive(side);
}

void GhostExchange::return_ghosts() {
  for (int side = 0; side < sides(); ++side)
    send(Slab::ghosts, side);
  for (int side = 0; side < sides(); ++side) {
    if (!has_neighbour(side)) continue;
    MPI_Wait(&incoming_.requests[side], MPI_STATUS_IGNORE);
    const double* next = incoming_.values[side].data();
    for_slab(layers_, Slab::edge, side, [&](std::span<double> cells) {
      for (double& cell : cells)
        cell += *next++;
    });
  }
}

} // namespace epifront
