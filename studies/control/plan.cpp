#include "studies/control/plan.hpp"

namespace epifront {

Patches::Patches(const Domain& domain, std::array<int, 2> cells_a_side) : cells_a_side_(cells_a_side) {
  for (const int axis : {0, 1})
    counts_[axis] = (domain.grid().axes[axis].cells - 1) / cells_a_side[axis] + 1;
  for (int i = 0; i < domain.columns(); ++i)
    of_column_.push_back((domain.extent(0).first + i) / cells_a_side[0]);
  for (int j = 0; j < domain.rows(); ++j)
    first_of_row_.push_back((domain.extent(1).first + j) / cells_a_side[1] * counts_[0]);
  shares_.resize(counts_[0] * counts_[1]);
  for (int j = 0; j < domain.rows(); ++j)
    for (int i = 0; i < domain.columns(); ++i)
      if (domain.is_active(i, j)) ++shares_[of_cell(i, j)];
  domain.ranks().sum(shares_);
  for (double& share : shares_)
    share /= static_cast<double>(domain.active_cells());
}

Plan::Plan(const std::vector<Control>& controls, const Patches& patches, std::vector<double> knots,
           std::span<const double> levels)
    : controls_(&controls), patches_(&patches), knots_(std::move(knots)), firsts_{0} {
  for (std::size_t k = 0; k < controls.size(); ++k)
    firsts_.push_back(firsts_.back() + static_cast<Eigen::Index>(times_of(k) * places_of(k)));
  values = spread(levels);
}

Eigen::Index Plan::index(std::size_t control, std::size_t knot, std::size_t patch) const {
  const Control& each = controls()[control];
  return firsts_[control] + static_cast<Eigen::Index>((each.varies_in_time ? knot * places_of(control) : 0) +
                                                      (each.varies_in_space ? patch : 0));
}

Vector Plan::spread(std::span<const double> levels) const {
  Vector all(firsts_.back());
  for (std::size_t k = 0; k < levels.size(); ++k)
    part_of(all, k).setConstant(levels[k]);
  return all;
}

Vector Plan::shares() const {
  Vector all(values.size());
  const double duration = knots_.back() - knots_.front();
  for (std::size_t k = 0; k < controls().size(); ++k) {
    for (std::size_t knot = 0; knot < times_of(k); ++knot) {
      const double between_neighbours =
          knots_[std::min(knot + 1, knots_.size() - 1)] - knots_[std::max<std::size_t>(knot, 1) - 1];
      const double of_time = controls()[k].varies_in_time ? between_neighbours / (2 * duration) : 1;
      for (std::size_t patch = 0; patch < places_of(k); ++patch)
        all[index(k, knot, patch)] = of_time * (controls()[k].varies_in_space ? patches_->share(patch) : 1);
    }
  }
  return all;
}

std::size_t Plan::knot_before(double t) const {
  return std::upper_bound(knots_.begin() + 1, knots_.end() - 1, t) - knots_.begin() - 1;
}

double Plan::value(std::size_t control, double t, std::size_t patch) const {
  const std::size_t knot = knot_before(t);
  return std::lerp(values[index(control, knot, patch)], values[index(control, knot + 1, patch)],
                   (t - knots_[knot]) / (knots_[knot + 1] - knots_[knot]));
}

double Plan::mean(std::size_t control, double t) const {
  if (!controls()[control].varies_in_space) return value(control, t, 0);
  double sum = 0;
  for (std::size_t patch = 0; patch < patches_->count(); ++patch)
    sum += patches_->share(patch) * value(control, t, patch);
  return sum;
}

Plan Plan::on_knots(std::vector<double> knots) const {
  Plan other(*controls_, *patches_, std::move(knots), {});
  for (std::size_t k = 0; k < controls().size(); ++k)
    for (std::size_t knot = 0; knot < other.times_of(k); ++knot)
      for (std::size_t patch = 0; patch < places_of(k); ++patch)
        other.values[other.index(k, knot, patch)] = value(k, other.knots_[knot], patch);
  return other;
}

/// The change of slope at a knot, as a mean of its size over the domain. The ends take their neighbours'.
double Plan::bend(std::size_t control, std::size_t knot) const {
  knot = std::clamp<std::size_t>(knot, 1, knots_.size() - 2);
  double sum = 0;
  for (std::size_t patch = 0; patch < places_of(control); ++patch) {
    const auto slope_after = [&](std::size_t from) {
      return (values[index(control, from + 1, patch)] - values[index(control, from, patch)]) /
             (knots_[from + 1] - knots_[from]);
    };
    sum += std::abs(slope_after(knot) - slope_after(knot - 1)) *
           (controls()[control].varies_in_space ? patches_->share(patch) : 1);
  }
  return sum;
}

std::vector<double> Plan::finer_knots(std::span<const double> allowed) const {
  constexpr double sag_of_a_parabola = 1.0 / 8; // Times the change of slope and the width.
  if (knots_.size() < 3) return knots_;
  std::vector<double> finer{knots_.front()};
  for (std::size_t knot = 0; knot + 1 < knots_.size(); ++knot) {
    const double width = knots_[knot + 1] - knots_[knot];
    bool strays = false;
    for (std::size_t k = 0; k < controls().size(); ++k)
      strays = strays || sag_of_a_parabola * width * std::max(bend(k, knot), bend(k, knot + 1)) > allowed[k];
    if (strays) finer.push_back(knots_[knot] + width / 2);
    finer.push_back(knots_[knot + 1]);
  }
  return finer;
}

} // namespace epifront
