// The messages that give each rank the cells just past its edges.
#pragma once

#include "meshes/domain.hpp"

namespace epifront {

/// The cells that take part: `width` layers of them at each side, in the planes `which`.
struct Layers {
  Planes& planes;
  std::span<const std::size_t> which;
  int width;
};

/// The layers just inside a side, or just outside it.
enum class Slab : std::uint8_t { edge, ghosts };

void clear_ghosts(const Domain& domain, const Layers& layers);

/// One exchange, in parts, so that the caller can work while the messages travel. Each side is sent as soon
/// as its cells are final, and received when its ghosts are first read. Every rank must send all its sides
/// before the object ends. A call does nothing for a side that has no neighbour, or that has had it already.
class GhostExchange {
public:
  /// Brief ones may come and go while a lasting one is under way. Their messages are kept apart.
  enum class Life : std::uint8_t { brief, lasting };

  GhostExchange(const Domain& domain, Layers layers, Life life = Life::brief);
  GhostExchange(const GhostExchange&) = delete;
  GhostExchange& operator=(const GhostExchange&) = delete;
  ~GhostExchange();

  void send(int side);
  void send_all();
  /// Waits for the neighbour's cells, and puts them in the ghost cells.
  void receive(int side);
  /// Sets the ghost cells outside the grid to zero.
  void clear_outside();
  /// All of those at once.
  void fill_ghosts();

  /// In place of all those, their transpose: adds the ghost cells to the cells that they stand for.
  void return_ghosts();

private:
  /// One for each side. Those that are not in use stay empty.
  struct Messages {
    std::array<std::vector<double>, 4> values;
    std::array<MPI_Request, 4> requests{MPI_REQUEST_NULL, MPI_REQUEST_NULL, MPI_REQUEST_NULL,
                                        MPI_REQUEST_NULL};
  };

  [[nodiscard]] int sides() const { return layers_.which.empty() ? 0 : 2 * domain_.dimension(); }
  [[nodiscard]] bool has_neighbour(int side) const { return !incoming_.values[side].empty(); }
  /// Its rank among those along the side's axis.
  [[nodiscard]] int neighbour(int side) const;
  [[nodiscard]] int tag_of_sender(bool is_low) const;
  void send(Slab slab, int side);

  const Domain& domain_;
  Layers layers_;
  Life life_;
  Messages incoming_;
  Messages outgoing_;
};

} // namespace epifront
