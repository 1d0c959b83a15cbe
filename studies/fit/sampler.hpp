// Draws from the posterior, by Metropolis and Hastings' method.
//
// Each unknown's prior is flat within its range. A normal or lognormal spread has the prior 1/sigma, which
// integrates out to the likelihood at the likeliest spread. A negative binomial's has a flat one, and is a
// coordinate of the chains.
#pragma once

#include "studies/fit/search.hpp"

namespace epifront {

constexpr Eigen::Index chain_count = 4;

struct Draws {
  Matrix points;  ///< A row for each draw, one chain after another.
  Matrix spreads; ///< For each observation.
  double acceptance = 0;
};

/// At least `count` draws, after a warm-up. Jumps also go to the `other_places`, and some chains start there.
/// Collective.
Draws sample_posterior(const BestFit& estimate, const std::vector<Vector>& other_places, Workshop& workshop,
                       std::size_t count, std::uint64_t seed);

/// The same numbers on every machine, and other ones for any other words.
std::mt19937_64 random_stream(std::uint64_t seed, std::initializer_list<std::uint32_t> words);

} // namespace epifront
