#include "analysis/travelling/front.hpp"

#include "analysis/invasions.hpp"

#include <algorithm>
#include <utility>

namespace epifront::travelling {
namespace {

/// An eigenvalue below this share of the largest on the diagonal is round-off.
constexpr double eigenvalue_round_off = 1e-12;

double growth_of(const Matrix& block) {
  if (block.size() == 0) return -INFINITY;
  const double growth = spectral_abscissa(block);
  return std::abs(growth) > eigenvalue_round_off * block.diagonal().lpNorm<Eigen::Infinity>() ? growth : 0;
}

/// A row for each species, with its diffusion and its drift along the direction.
Matrix movement_along(const Dynamics& dynamics, const Vector& state, Direction direction) {
  std::vector<Expr> exprs;
  for (const Species& species : dynamics.model().species)
    exprs.insert(exprs.end(), {species.diffusion.expr, species.advection[direction.axis].expr});
  require_steady_medium(dynamics, direction);

  Matrix movement = Dynamics::Function(dynamics, exprs, 2)(state);
  if (!movement.allFinite() || movement.col(0).minCoeff() < 0)
    throw NoAnswer("a diffusion is negative, or a diffusion or a drift is not finite");
  movement.col(1) *= direction.sign;
  return movement;
}

/// Movement may depend on the species that are the same on both sides of the front.
void require_plain_movement(const Dynamics& dynamics, const Vector& ahead, const Indices& changing) {
  for (const Species& species : dynamics.model().species) {
    std::vector<Expr> exprs{species.diffusion.expr, species.advection[0].expr, species.advection[1].expr};
    for (const auto& [signal, sensitivity] : species.taxis)
      if (sensitivity.expr.uses(Symbol::Kind::species) ||
          !Dynamics::Function(dynamics, {&sensitivity.expr, 1})(ahead).isZero(0))
        exprs.push_back(signal.expr);
    for (const Symbol symbol : symbols_in(exprs))
      if (symbol.kind == Symbol::Kind::species && holds(changing, symbol.index))
        throw NoAnswer(
            "the movement of " + species.name + " depends on " + dynamics.model().species[symbol.index].name +
            ", which changes across the front. No wave is solved for that; a run measures its speed");
  }
}

Invasion invasion_by(const Indices& species, const Matrix& jacobian, const Matrix& movement) {
  return {species,
          part(jacobian, species, species),
          part(Vector(movement.col(0)), species),
          {part(Vector(movement.col(1)), species), Vector::Zero(std::ssize(species))}};
}

/// The group that grows. Where none does, the infected invaders, or else all.
Indices species_of_edge(const Model& model, const Invasion& all) {
  std::vector<Indices> groups;
  for (const Invasion& each : all.parts())
    if (growth_of(each.jacobian) > 0) groups.push_back(each.species);
  if (groups.size() > 1)
    throw NoAnswer(species_list(model, groups[0]) + " and " + species_list(model, groups[1]) +
                   " each invade by themselves, which makes a stack of fronts and not one wave; "
                   "choose one as the invader");
  if (!groups.empty()) return groups.front();
  Indices infected = all.species;
  std::erase_if(infected, [&](std::size_t s) { return !model.species[s].infected; });
  return infected.empty() ? all.species : infected;
}

/// The seeded species, and all whose rates they change, directly or through others.
Indices species_reached(const Dynamics& dynamics, const Vector& ahead, Indices reached) {
  const Vector at_rest = dynamics.rates(ahead);
  for (std::size_t known = 0; known < reached.size();) {
    known = reached.size();
    for (const double amount : {1e-9, 1e-3, 0.37, 1e3, 1e9}) { // On both sides of any threshold.
      Vector state = ahead;
      for (const std::size_t s : reached)
        state[s] += amount * std::sqrt(2.0 + static_cast<double>(s));
      const Vector rates = dynamics.rates(state);
      for (std::size_t s = 0; s < dynamics.size(); ++s)
        if (std::abs(rates[s] - at_rest[s]) > 0 && !holds(reached, s)) reached.push_back(s);
    }
  }
  std::ranges::sort(reached);
  return reached;
}

/// These species, and all that their rates depend on, directly or through others.
Indices species_behind(const Model& model, Indices found) {
  for (std::size_t next = 0; next < found.size(); ++next) {
    const std::set<Symbol> used = symbols_in({&model.species[found[next]].rate.expr, 1});
    for (std::size_t s = 0; s < model.species.size(); ++s)
      if (used.contains(Symbol::species(s)) && !holds(found, s)) found.push_back(s);
  }
  return found;
}

/// Where `is_past` turns true, going from `inside` by powers of `factor`.
double crossing(const std::function<bool(double)>& is_past, double inside, double factor) {
  constexpr int most_strides = 200;
  constexpr int halvings = 52;
  double outside = inside * factor;
  for (int stride = 0; stride < most_strides && !is_past(outside); ++stride)
    inside = std::exchange(outside, outside * factor);
  for (int k = 0; k < halvings; ++k) {
    const double middle = (inside + outside) / 2;
    (is_past(middle) ? outside : inside) = middle;
  }
  return inside;
}

} // namespace

Front::Front(const Dynamics& dynamics, const Vector& ahead, const Indices& invaders, Direction direction)
    : dynamics_(dynamics), state_ahead_(ahead), invaders_(invaders) {
  if (invaders.empty()) throw NoAnswer("no species invades");
  std::ranges::sort(invaders_);
  const Matrix movement = movement_along(dynamics, ahead, direction);
  const Matrix slopes = dynamics.jacobian(dynamics.past_guards(ahead, invaders_).value_or(ahead));
  const Invasion all = invasion_by(invaders_, slopes, movement);
  edge_ = invasion_by(species_of_edge(dynamics.model(), all), slopes, movement);
  require_plain_movement(dynamics, ahead, species_reached(dynamics, ahead, edge_.species));
  if (edge_.diffusion.isZero(0))
    throw NoAnswer("none of the invaders (" + species_list(dynamics.model(), edge_.species) +
                   ") diffuses, so they make no front of their own");
  growth_ = growth_of(edge_.jacobian);
  choose_members(movement);
  ahead_ = members_of(ahead);
  jacobian_ahead_ = part(slopes, species_, species_);
  require_quiet_ahead();
  if (!grows()) return;
  const Wave least = edge_.minimum_speed({});
  if (!least.decay)
    throw NoAnswer("ever steeper fronts are ever slower, so the slowest has no smooth profile");
  v_min_ = least.speed;
  critical_decay_ = least.decay_rate({});
}

void Front::choose_members(const Matrix& movement) {
  species_ = species_reached(dynamics_, state_ahead_, edge_.species);
  const Indices acting = species_behind(dynamics_.model(), edge_.species);
  for (const std::size_t s : species_) {
    const bool is_of_edge = holds(edge_.species, s);
    if (is_of_edge && movement(s, 0) > 0) marker_ = size();
    members_.push_back({.species = s,
                        .diffusion = movement(s, 0),
                        .drift = movement(s, 1),
                        .is_nonnegative = dynamics_.model().species[s].nonnegative,
                        .leads = is_of_edge && grows(),
                        .acts_on_leaders = !grows() || holds(acting, s),
                        .only_counts = dynamics_.is_unused(s)});
  }
}

void Front::require_quiet_ahead() const {
  constexpr double conserved_round_off = 1e-7; // The eigenvalue 0 may be a double one.
  Indices others;
  for (Index i = 0; i < size(); ++i)
    if (!holds(edge_.species, members_[i].species)) others.push_back(i);
  if (others.empty()) return;
  const Matrix block = part(jacobian_ahead_, others, others);
  if (growth_of(block) > conserved_round_off * block.diagonal().lpNorm<Eigen::Infinity>())
    throw NoAnswer("the state ahead is unstable even without the invaders, so no steady wave runs into it");
}

void Front::require_no_follower(const Vector& behind) const {
  Indices left_out = invaders_;
  std::erase_if(left_out, [&](std::size_t s) { return holds(species_, s); });
  if (growth_of(part(dynamics_.jacobian(whole(behind)), left_out, left_out)) > 0)
    throw NoAnswer(species_list(dynamics_.model(), left_out) + " can only invade behind " +
                   species_list(dynamics_.model(), edge_.species) +
                   ", which makes a stack of fronts and not one wave; choose one as the invader");
}

Vector Front::whole(const Vector& values) const {
  Vector state = state_ahead_;
  set_part(state, species_, values);
  return state;
}

Vector Front::rates(const Vector& values) const {
  return part(dynamics_.rates(whole(values)), species_);
}

Matrix Front::jacobian(const Vector& values) const {
  return part(dynamics_.jacobian(whole(values)), species_, species_);
}

double Front::speed_of_tail(double decay) const {
  return decay > 0 ? edge_.growth(Decay{decay, 0}) / decay : NAN;
}

double Front::steep_decay(double speed) const {
  constexpr double flattest = 1e-12;
  constexpr double stride = 4;
  if (speed <= v_min_) return critical_decay_;
  return crossing([&](double decay) { return speed_of_tail(decay) > speed; },
                  grows() ? critical_decay_ : flattest, stride);
}

double Front::shallow_decay(double speed) const {
  if (speed <= v_min_) return critical_decay_;
  return crossing([&](double decay) { return speed_of_tail(decay) > speed; }, critical_decay_, 0.5);
}

} // namespace epifront::travelling
