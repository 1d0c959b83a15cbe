// A landscape without seasons: the principal eigenvalue of L + F - V, and the spectral radius of F (V -
// L)^-1.
#include "studies/settings/case_edits.hpp"
#include "studies/settings/landscape_sensitivity.hpp"

namespace epifront {
namespace {

class SteadyLandscape : public Medium {
public:
  SteadyLandscape(const Case& problem, const Indices& part, const Venue& venue)
      : Medium(problem, part, venue),
        steady_(problem, venue, healthy_start(problem, infection(), venue, HealthyStart::at_local_rest)),
        run_(problem, infection(), venue, steady_.values(), {}), system_(run_, part),
        jacobian_(run_.evaluate(infection().jacobian)), births_(run_.evaluate(infection().births)) {
    require_cooperation();
  }

  DiseaseFreeCycle disease_free() override {
    CycleTally tally(*this);
    tally.look(run_);
    return tally.result();
  }

  double growth(double birth_share, const Decay& tail) override {
    const bool is_plain = birth_share == 1 && tail == Decay{};
    if (is_plain && growth_mode_) return -growth_mode_->value;
    constexpr double first_margin = 1e-2;
    const CellValues losses = losses_with(birth_share);
    CellValues identity(losses.size());
    for (std::size_t k = 0; k < identity.size(); ++k)
      identity[k] = is_diagonal(k) ? 1 : 0;
    const double size = std::max(largest_magnitude(venue().ranks(), losses), slowest_movement());
    const double shift = -highest_column_sum(losses) - first_margin * size;
    const auto mode = principal_mode(system_, {losses, identity, tail}, shift, size, venue());
    if (!mode) throw NoAnswer("the principal eigenvalue did not converge");
    if (is_plain) growth_mode_ = mode;
    return -mode->value;
  }

  double reproduction_number(double /*growth_rate*/) override {
    const CellValues losses = losses_with(0);
    r0_mode_ = principal_mode(system_, {losses, births_, {}}, 0, 0, venue());
    if (!r0_mode_)
      throw NoAnswer("the infection does not fade even without new infections, so R0 is not finite");
    return 1 / r0_mode_->value;
  }

  [[nodiscard]] std::vector<double> difference_steps() const override {
    constexpr double step = 1e-4;
    return {step, -step};
  }

  std::unique_ptr<Medium> nearby(Case changed) override {
    return std::make_unique<SteadyLandscape>(changed, infection().species, venue());
  }

  std::optional<Vector> quick_indices(std::vector<NamedMap>* maps) override {
    // The adjoint has no terms for how the healthy species move the fluxes.
    if (!r0_mode_ || moves_by_healthy_species(problem())) return std::nullopt;
    return landscape_indices(*this, steady_, *r0_mode_, births_, maps);
  }

  std::vector<NamedMap> infection_maps() override {
    growth(1, {});
    return growth_mode_ ? maps_of(growth_mode_->right) : std::vector<NamedMap>();
  }

  bool has_upwind_fluxes() override { return any_upwind_fluxes(run_); }

private:
  [[nodiscard]] bool is_diagonal(std::size_t entry) const {
    const std::size_t width = system_.width();
    return entry % (width * width) % (width + 1) == 0;
  }

  /// Each cell's V - birth_share F. Where a term cancels, what is left is round-off.
  [[nodiscard]] CellValues losses_with(double birth_share) const {
    constexpr double round_off = 1e-14;
    CellValues losses(jacobian_.size());
    for (std::size_t k = 0; k < losses.size(); ++k) {
      const double v = births_[k] - jacobian_[k];
      losses[k] = (std::abs(v) <= round_off * births_[k] ? 0 : v) - birth_share * births_[k];
    }
    return losses;
  }

  /// The most that any infected species adds to all of them together, which bounds the growth without wind.
  [[nodiscard]] double highest_column_sum(const CellValues& losses) const {
    const std::size_t width = system_.width();
    double highest = -INFINITY;
    for (const double sum :
         block_product(losses, CellValues(losses.size() / width, 1), width, Orientation::transposed))
      highest = std::max(highest, -sum);
    return venue().ranks().max(highest);
  }

  /// About the rate at which movement crosses the whole mesh.
  [[nodiscard]] double slowest_movement() const {
    const auto& [x, y] = problem().grid.axes;
    const double cells = std::max(x.cells, y.cells);
    return std::max(std::ranges::max(system_.leaving_rates()) / (cells * cells),
                    std::numeric_limits<double>::epsilon());
  }

  void require_cooperation() const {
    const Ranks& ranks = venue().ranks();
    if (std::isinf(largest_magnitude(ranks, jacobian_)) || std::isinf(largest_magnitude(ranks, births_)))
      throw NoAnswer("the equations have no finite derivative at the disease-free state");
    const CellValues losses = losses_with(0);
    bool is_sound = true;
    for (std::size_t k = 0; k < losses.size(); ++k)
      is_sound = is_sound && births_[k] >= 0 && (is_diagonal(k) || losses[k] <= 0);
    if (ranks.any(!is_sound))
      throw NoAnswer(
          "in some cell an infected species takes from another, or its 'new_infections' are negative or "
          "more than its equation has");
  }

  SteadyState steady_;
  LinearRun run_;
  CellSystem system_;
  CellValues jacobian_;
  CellValues births_;
  std::optional<PrincipalMode> growth_mode_;
  std::optional<PrincipalMode> r0_mode_;
};

} // namespace

std::unique_ptr<Medium> make_steady_landscape(const Case& problem, const Indices& part, const Venue& venue) {
  return std::make_unique<SteadyLandscape>(problem, part, venue);
}

} // namespace epifront
