// A group of MPI ranks, and the rule that keeps a failure on one from hanging the others:
// an Error is only ever thrown by all ranks together. Work that can fail on one goes through `together`.
#pragma once

#include "text/files.hpp"

#include <mpi.h>
#include <span>
#include <vector>

namespace epifront {

/// Copies share one communicator. Every function but the accessors is collective.
class Ranks {
public:
  static Ranks world();
  static Ranks self();
  /// The ranks of a caller's communicator, on a duplicate of it, so that no message can be mistaken.
  static Ranks duplicate(MPI_Comm comm);

  [[nodiscard]] MPI_Comm comm() const { return *comm_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  /// The ranks that give the same `group`, in their present order.
  [[nodiscard]] Ranks split(int group) const;
  /// The ranks that share this one's memory.
  [[nodiscard]] Ranks on_this_node() const;

  /// Runs `work` here. If it throws an Error on any rank, all ranks throw that of the lowest.
  void together(const std::function<void()>& work) const;
  /// Runs `work` on rank 0 only, and shares its Error likewise.
  void on_root(const std::function<void()>& work) const;

  void broadcast(std::string& text, int from = 0) const;
  void broadcast(std::vector<double>& values, int from = 0) const;

  void sum(std::span<double> values) const { reduce(values, MPI_SUM); }
  void max(std::span<double> values) const { reduce(values, MPI_MAX); }
  void min(std::span<double> values) const { reduce(values, MPI_MIN); }
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] double max(double value) const;
  [[nodiscard]] bool any(bool condition) const { return max(condition ? 1.0 : 0.0) > 0; }

  /// The text that `make` gives on rank 0, on all ranks. Its Error is shared as by `on_root`.
  [[nodiscard]] std::string from_root(const std::function<std::string()>& make) const;

  /// Throws InputError unless every rank gives the same text. `what` names it, as "the parameters".
  void require_same(const std::string& text, const std::string& what) const;

  /// Every rank's text on rank 0, in rank order; empty elsewhere.
  [[nodiscard]] std::vector<std::string> gather(const std::string& text) const;

  /// Rank 0 calls `use` with each rank's values in turn, so that it never holds more than one rank's.
  /// `use` must not throw.
  void hand_to_root(std::vector<double> values, const std::function<void(std::vector<double>&)>& use) const;

  /// Rank 0 reads and broadcasts, so that all ranks parse the same bytes and fail together.
  [[nodiscard]] FileReader file_reader() const;

private:
  explicit Ranks(std::shared_ptr<MPI_Comm> comm);
  static Ranks owning(MPI_Comm comm);
  void reduce(std::span<double> values, MPI_Op operation) const;

  std::shared_ptr<MPI_Comm> comm_;
  int rank_ = 0;
  int size_ = 1;
};

} // namespace epifront
