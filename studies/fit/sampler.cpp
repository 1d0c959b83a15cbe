#include "studies/fit/sampler.hpp"

#include "analysis/sampling.hpp"

#include <Eigen/Cholesky>
#include <boost/random/chi_squared_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::uint32_t warm_up_rounds = 5;
constexpr Eigen::Index longest_round = 500;

constexpr double tail_degrees = 5;

/// A Student distribution.
struct Hill {
  Vector centre;
  Matrix covariance;
};

/// A jump is drawn afresh from one of the hills, and serves a posterior that is nearly normal about each. A
/// walk goes a little way from where the chain is, and serves any.
struct Proposal {
  std::vector<Hill> hills; ///< The first adapts to the draws, and the others stay.
  double walk_scale = 1;
  double jump_share = 0.6;
};

struct Stretch {
  Matrix points; ///< A column for each draw.
  Matrix spreads;
  Matrix tally = Matrix::Zero(2, 2); ///< For walks and jumps: those tried, and those accepted.
};

class Posterior {
public:
  Posterior(const BestFit& estimate, Workshop& workshop)
      : workshop_(workshop), unknowns_(estimate.best.point.size()) {
    for (std::size_t k = 0; k < workshop.fit.observations.size(); ++k)
      if (const Observation& each = workshop.fit.observations[k]; each.counts() && each.has_unknown_spread())
        sampled_spreads_.push_back(k);
    const Eigen::Index size = unknowns_ + std::ssize(sampled_spreads_);
    const auto [lowest, highest] = Likelihood::negative_binomial_spreads;
    box_ = {Vector::Constant(size, std::log(lowest)), Vector::Constant(size, std::log(highest))};
    box_.lower.head(unknowns_) = workshop.coordinates.box().lower;
    box_.upper.head(unknowns_) = workshop.coordinates.box().upper;
  }

  /// Laplace's approximation, held within the ranges.
  [[nodiscard]] Hill hill_at(const LocalModel& cost, const Vector& spreads) const {
    constexpr double uniform_precision = 12; // Of a width of 1.
    constexpr double widest = 6;             // A flat prior gives a logarithm no wider a spread.
    Vector centre(box_.lower.size());
    centre << cost.point, part(spreads, sampled_spreads_).array().log().matrix();
    Matrix information =
        (uniform_precision / (box_.upper - box_.lower).array().min(widest).square()).matrix().asDiagonal();
    information.topLeftCorner(unknowns_, unknowns_) += cost.curvature;
    for (Eigen::Index k = 0; k < unknowns_; ++k) // On a bound, the cost's slope sets the width.
      information(k, k) += std::pow(cost.gradient[k], 2);
    for (std::size_t k = 0; k < sampled_spreads_.size(); ++k)
      information.diagonal()[unknowns_ + k] +=
          static_cast<double>(workshop_.data.tallies[sampled_spreads_[k]].used) / 2;
    return {box_.clamp(centre), information.ldlt().solve(Matrix::Identity(centre.size(), centre.size()))};
  }

  struct State {
    Vector point;
    double log_density = -INFINITY;
    Vector spreads = {};
  };

  [[nodiscard]] State at(const Vector& point) const {
    if (box_.clamp(point) != point) return {point};
    Vector spreads = Vector::Constant(std::ssize(workshop_.fit.observations), NAN);
    const Vector log_spreads = point.tail(std::ssize(sampled_spreads_));
    set_part(spreads, sampled_spreads_, log_spreads.array().exp());
    const Score score = workshop_.objective.score(point.head(unknowns_), spreads);
    return {point,
            workshop_.coordinates.slopes(point.head(unknowns_)).array().log().sum() + log_spreads.sum() -
                score.cost,
            score.spreads};
  }

  /// Those that were integrated out are drawn from their distribution at this point.
  [[nodiscard]] Vector spreads_at(const State& state, std::mt19937_64& random) const {
    Vector spreads = state.spreads;
    for (std::size_t k = 0; k < workshop_.fit.observations.size(); ++k) {
      const auto rows = static_cast<double>(workshop_.data.tallies[k].used);
      if (const Observation& each = workshop_.fit.observations[k];
          !each.counts() && each.has_unknown_spread())
        spreads[k] *= std::sqrt(rows / boost::random::chi_squared_distribution<>(rows)(random));
    }
    return spreads;
  }

private:
  Workshop& workshop_;
  Eigen::Index unknowns_;
  Indices sampled_spreads_;
  Box box_;
};

Vector normal_vector(Eigen::Index size, std::mt19937_64& random) {
  Vector values(size);
  for (double& value : values)
    value = boost::random::normal_distribution<>()(random);
  return values;
}

class Jumps {
public:
  explicit Jumps(const std::vector<Hill>& hills) : hills_(hills) {
    for (const Hill& hill : hills)
      roots_.emplace_back(hill.covariance.llt().matrixL());
  }

  [[nodiscard]] const Matrix& first_root() const { return roots_[0]; }

  [[nodiscard]] Vector draw(std::mt19937_64& random) const {
    const std::size_t k = random() % hills_.size();
    const double heaviness =
        std::sqrt(tail_degrees / boost::random::chi_squared_distribution<>(tail_degrees)(random));
    return hills_[k].centre + heaviness * (roots_[k] * normal_vector(hills_[k].centre.size(), random));
  }

  /// But for a constant.
  [[nodiscard]] double log_density(const Vector& point) const {
    Eigen::ArrayXd logs(hills_.size());
    for (std::size_t k = 0; k < hills_.size(); ++k) {
      const double distance =
          roots_[k].triangularView<Eigen::Lower>().solve(point - hills_[k].centre).squaredNorm();
      logs[k] =
          -(tail_degrees + static_cast<double>(point.size())) / 2 * std::log1p(distance / tail_degrees) -
          roots_[k].diagonal().array().log().sum();
    }
    return logs.maxCoeff() + std::log((logs - logs.maxCoeff()).exp().sum());
  }

private:
  const std::vector<Hill>& hills_;
  std::vector<Matrix> roots_;
};

Stretch run_chain(const Posterior& posterior, const Proposal& proposal, Posterior::State state,
                  std::array<Eigen::Index, 2> draws_and_moves, std::mt19937_64& random) {
  constexpr double best_walk = 2.38; // For a normal posterior (Roberts, Gelman and Gilks).
  const auto [draws, moves] = draws_and_moves;
  const Eigen::Index size = state.point.size();
  const Jumps hills(proposal.hills);
  Stretch stretch{Matrix(size, draws), Matrix(state.spreads.size(), draws)};
  for (Eigen::Index move = 0; move < draws * moves; ++move) {
    const bool jumps = unit_number(random()) < proposal.jump_share;
    const double reach = proposal.walk_scale * best_walk / std::sqrt(size);
    Posterior::State next =
        posterior.at(jumps ? hills.draw(random)
                           : state.point + reach * (hills.first_root() * normal_vector(size, random)));
    const double gain = next.log_density - state.log_density +
                        (jumps ? hills.log_density(state.point) - hills.log_density(next.point) : 0);
    const bool is_accepted = std::log(unit_number(random())) < gain;
    stretch.tally.row(jumps ? 1 : 0) += Eigen::RowVector2d(1, is_accepted ? 1 : 0);
    if (is_accepted) state = std::move(next);
    if ((move + 1) % moves != 0) continue;
    stretch.points.col(move / moves) = state.point;
    stretch.spreads.col(move / moves) = posterior.spreads_at(state, random);
  }
  return stretch;
}

/// Twice as widely spread as the posterior is thought to be, so that chains which agree have shown something.
Posterior::State first_state(const Posterior& posterior, const Hill& hill, std::mt19937_64& random) {
  constexpr int most_tries = 10;
  for (int k = 0; k < most_tries; ++k) {
    Posterior::State state = posterior.at(hill.centre + 2 * Matrix(hill.covariance.llt().matrixL()) *
                                                            normal_vector(hill.centre.size(), random));
    if (std::isfinite(state.log_density)) return state;
  }
  return posterior.at(hill.centre);
}

/// From the later halves of a round of all chains. What was thought before counts as a few draws.
void adapt(Proposal& proposal, const std::vector<Stretch>& round) {
  constexpr double wanted_acceptance = 0.28;
  constexpr double earlier_draws_per_coordinate = 10;
  Hill& hill = proposal.hills[0];
  const Eigen::Index half = round[0].points.cols() / 2;
  Matrix points(hill.centre.size(), half * chain_count);
  Matrix tally = Matrix::Zero(2, 2);
  for (Eigen::Index chain = 0; chain < chain_count; ++chain) {
    points.middleCols(chain * half, half) = round[chain].points.rightCols(half);
    tally += round[chain].tally;
  }
  const double independent = std::min(static_cast<double>(points.cols()), tally.col(1).sum() / 4);
  const double weight =
      independent / (independent + earlier_draws_per_coordinate * static_cast<double>(points.rows()));
  const Vector shift = points.rowwise().mean() - hill.centre;
  points.colwise() -= hill.centre + shift;
  hill.centre += weight * shift;
  hill.covariance = (1 - weight) * (hill.covariance + weight * shift * shift.transpose()) +
                    weight * points * points.transpose() / points.cols();
  const auto acceptance = [&](int kind) {
    return (tally(kind, 1) + wanted_acceptance) / (tally(kind, 0) + 1);
  };
  proposal.walk_scale *= std::clamp(std::pow(acceptance(0) / wanted_acceptance, 0.7), 0.2, 2.0);
  proposal.jump_share = std::clamp(2 * acceptance(1), proposal.hills.size() > 1 ? 0.5 : 0.15, 0.85);
}

} // namespace

std::mt19937_64 random_stream(std::uint64_t seed, std::initializer_list<std::uint32_t> words) {
  std::vector<std::uint32_t> all{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32)};
  all.insert(all.end(), words);
  std::seed_seq sequence(all.begin(), all.end());
  return std::mt19937_64(sequence);
}

Draws sample_posterior(const BestFit& estimate, const std::vector<Vector>& other_places, Workshop& workshop,
                       std::size_t count, std::uint64_t seed) {
  constexpr Interval shares_of_the_work{0.8, 0.95};
  const Posterior posterior(estimate, workshop);
  Proposal proposal{{posterior.hill_at(estimate.best, estimate.score.spreads)}};
  if (!other_places.empty()) proposal.hills.push_back(proposal.hills[0]);
  for (const Vector& place : other_places) {
    const LocalModel cost = unpacked_model(workshop.crew.share_out(
        {key_of("hill", place)}, 0, [&](std::size_t) { return packed(workshop.objective.model(place)); })[0]);
    if (std::isfinite(cost.value)) proposal.hills.push_back(posterior.hill_at(cost, estimate.score.spreads));
  }
  const Eigen::Index length = (static_cast<Eigen::Index>(count) + chain_count - 1) / chain_count;
  const Eigen::Index warm_up = std::clamp<Eigen::Index>(
      length / (2 * warm_up_rounds), workshop.effort.moves_per_draw > 1 ? 50 : 4, longest_round);
  const Eigen::Index rounds = warm_up_rounds + (length + longest_round - 1) / longest_round;
  Draws result{Matrix(length * chain_count, estimate.best.point.size()),
               Matrix(length * chain_count, estimate.score.spreads.size())};
  std::vector<Stretch> last(chain_count);
  Eigen::RowVector2d tally = Eigen::RowVector2d::Zero();
  for (std::uint32_t round = 0; round < rounds; ++round) {
    const bool is_warm = round >= warm_up_rounds;
    const Eigen::Index first = is_warm ? (round - warm_up_rounds) * longest_round : 0;
    const Eigen::Index draws = is_warm ? std::min(longest_round, length - first) : warm_up;
    std::vector<std::string> keys;
    for (Eigen::Index chain = 0; chain < chain_count; ++chain)
      keys.push_back(
          key_of(fmt::format("round {} of chain {} for {} draws with seed {}", round, chain, count, seed),
                 estimate.best.point));
    const double share = std::lerp(shares_of_the_work.low, shares_of_the_work.high,
                                   (round + 1.0) / static_cast<double>(rounds));
    const std::vector<Numbers> found = workshop.crew.share_out(keys, share, [&](std::size_t chain) {
      std::mt19937_64 random = random_stream(seed, {round, static_cast<std::uint32_t>(chain)});
      const Posterior::State state =
          round == 0 ? first_state(posterior, proposal.hills[chain % proposal.hills.size()], random)
                     : posterior.at(last[chain].points.rightCols(1));
      const Stretch stretch =
          run_chain(posterior, proposal, state, {draws, workshop.effort.moves_per_draw}, random);
      return Parcel()
          .add_matrix(stretch.points)
          .add_matrix(stretch.spreads)
          .add_matrix(stretch.tally)
          .numbers();
    });
    for (Eigen::Index chain = 0; chain < chain_count; ++chain) {
      Parcel parcel(found[chain]);
      last[chain] = {parcel.take_matrix(), parcel.take_matrix(), parcel.take_matrix()};
      if (!is_warm) continue;
      result.points.middleRows(chain * length + first, draws) =
          last[chain].points.topRows(result.points.cols()).transpose();
      result.spreads.middleRows(chain * length + first, draws) = last[chain].spreads.transpose();
      tally += last[chain].tally.colwise().sum();
    }
    if (!is_warm) adapt(proposal, last);
  }
  result.acceptance = tally[1] / tally[0];
  return result;
}

} // namespace epifront
