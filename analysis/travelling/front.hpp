// The equations that a wave solves, for the species that it changes, and their linear form far ahead.
#pragma once

#include "analysis/travelling/band_matrix.hpp"
#include "analysis/travelling_wave.hpp"
#include "analysis/waves.hpp"

namespace epifront::travelling {

/// A species that the front changes. Vectors here have an entry for each member, in the model's order.
struct Member {
  std::size_t species = 0;
  double diffusion = 0;
  double drift = 0; ///< Along the direction.
  bool is_nonnegative = true;
  /// It is one of the invaders that grow together ahead. Their tail counts however small it is.
  bool leads = false;
  bool acts_on_leaders = true; ///< Directly or through others. All do where there are no leaders.
  bool only_counts = false;    ///< As total cases do, so it need never come to rest.
};

class Front {
public:
  /// `dynamics` must outlive this. Throws NoAnswer where there is no single front to solve for.
  Front(const Dynamics& dynamics, const Vector& ahead, const Indices& invaders, Direction direction);

  [[nodiscard]] const Dynamics& dynamics() const { return dynamics_; }
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }
  [[nodiscard]] Index size() const { return std::ssize(members_); }
  /// The member by which the front is placed: an invader that diffuses.
  [[nodiscard]] Index marker() const { return marker_; }
  /// The species whose linear equations shape the tail.
  [[nodiscard]] const Indices& edge_species() const { return edge_.species; }

  [[nodiscard]] const Vector& ahead() const { return ahead_; }
  [[nodiscard]] const Matrix& jacobian_ahead() const { return jacobian_ahead_; }
  /// The members' part of a state of the model, and the reverse, with the others as they are ahead.
  [[nodiscard]] Vector members_of(const Vector& state) const { return part(state, species_); }
  [[nodiscard]] Vector whole(const Vector& values) const;
  [[nodiscard]] Vector rates(const Vector& values) const;
  [[nodiscard]] Matrix jacobian(const Vector& values) const;

  /// Of a few invaders, per unit of time. It is 0 where it is only round-off.
  [[nodiscard]] double growth() const { return growth_; }
  [[nodiscard]] bool grows() const { return growth_ > 0; }
  /// v_min and lambda*, or NaN unless the invaders grow.
  [[nodiscard]] double v_min() const { return v_min_; }
  [[nodiscard]] double critical_decay() const { return critical_decay_; }
  /// sigma/lambda: how fast the tail exp(-decay z) moves.
  [[nodiscard]] double speed_of_tail(double decay) const;
  /// The two decay rates of the tails that move at a speed. Both are lambda* at or below v_min. Only invaders
  /// that grow have the shallow one.
  [[nodiscard]] double steep_decay(double speed) const;
  [[nodiscard]] double shallow_decay(double speed) const;

  /// Throws NoAnswer if an invader that this front does not carry would grow in its wake.
  void require_no_follower(const Vector& behind) const;

private:
  void choose_members(const Matrix& movement);
  void require_quiet_ahead() const;

  const Dynamics& dynamics_;
  Vector state_ahead_;
  Indices invaders_;
  Invasion edge_;
  Indices species_;
  std::vector<Member> members_;
  Index marker_ = 0;
  Vector ahead_;
  Matrix jacobian_ahead_;
  double growth_ = 0;
  double v_min_ = NAN;
  double critical_decay_ = NAN;
};

} // namespace epifront::travelling
