// The state that a front invades, and the species that invade it: a strain meets a resident one, plants take
// bare land, and malaria follows the plants.
#pragma once

#include "analysis/pace.hpp"
#include "models/influence.hpp"

namespace epifront {

/// How an invasion starts.
struct Outset {
  Vector land;   ///< The initial state of the land ahead.
  Indices seeds; ///< The species that are brought to it.
  /// The species whose front is wanted, and the level that marks it. With none, it is the first front.
  std::optional<std::size_t> followed = {};
  std::optional<double> level = {};
  /// Where the land has the seeds too, in one stable state of two: the other state, which is brought to it.
  std::optional<Vector> other_state = {};
};

struct InvadedFront {
  Vector state;         ///< At rest, just ahead of the front.
  Indices invaders;     ///< The species that arrive with it.
  Invasion carriers;    ///< Those of them that can set its speed, linearised at the state.
  Indices leaders = {}; ///< The species whose own, faster fronts have passed already.
};

/// Every question throws NoAnswer where it has none, as where the equations vary in space or time.
class Invasions {
public:
  /// The dynamics must outlive it. It follows their inputs.
  explicit Invasions(const Dynamics& dynamics);

  [[nodiscard]] const Dynamics& dynamics() const { return dynamics_; }

  /// Where the land settles before any seed reaches it. Those on it who have the seeds' own disease count as
  /// susceptible, as in the disease-free state. Any other disease is a resident, and runs its course.
  [[nodiscard]] Vector rest(const Outset& outset) const;
  /// The seeds that a resting state lacks, with the infected or growing species that they give rise to.
  [[nodiscard]] Invasion arriving(const Vector& state, const Indices& seeds) const;

  /// Seeds that spread at different speeds make a train of fronts, each of which invades the wake of the
  /// last.
  [[nodiscard]] InvadedFront front(const Outset& outset, Direction direction) const;
  /// One species, with all that feed it, against the rest of the land, the seeds and the infected species.
  [[nodiscard]] InvadedFront front_against_all(const Outset& outset, std::size_t invader) const;

  /// For species that the state lacks.
  [[nodiscard]] Invasion linearised(const Vector& state, const Indices& species) const;

private:
  [[nodiscard]] InvadedFront front_at(const Vector& state, const Outset& outset, Direction direction) const;
  [[nodiscard]] InvadedFront front_behind(const InvadedFront& first, const Pace& pace, Outset outset,
                                          Direction direction) const;
  [[nodiscard]] Indices healthy_kin(const Vector& state, std::size_t invader) const;

  const Dynamics& dynamics_;
  Dynamics::Function movement_; ///< Of every species.
  Influence influence_;
  std::string unevenness_; ///< Why the rates are not the same everywhere and always, if they are not.
};

/// "I_h, I_m", for messages.
std::string species_list(const Model& model, const Indices& species);

} // namespace epifront
