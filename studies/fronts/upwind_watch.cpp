#include "studies/fronts/upwind_watch.hpp"

#include "postprocess/frame.hpp"
#include "studies/fronts/side_inspector.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr int looks_in_a_run = 64;
/// A species has reached a side where it has this share of its highest mean so far. Its present mean would
/// count the last traces of an outbreak that has left, and its highest value a heap against a downwind wall.
constexpr double reached_share = 1e-3;
constexpr const char* means_list_name = "highest_means";

/// The list in a checkpoint. It is there only for a side that has fed something.
std::string fed_list_name(int side) {
  return fmt::format("fed_by_{}", side_names[side]);
}

std::string feeding_warning(const char* side, const std::vector<std::string>& species) {
  return fmt::format("warning: the open {0} side feeds the outbreak. The wind blows in there faster than the "
                     "outbreak spreads against it, and `open` lets it bring in as much {1} as the edge "
                     "holds. For a wind that brings none in, so that the outbreak can blow away, use "
                     "`value: 0` (or no-flux) there, as in "
                     "`{0}: {{{2}: {{value: 0}}, default: open}}` under `boundary`",
                     side, joined(species, " and "), joined(species, ": {value: 0}, "));
}

} // namespace

UpwindWatch::UpwindWatch(const Case& problem, const Domain& domain)
    : problem_(problem), domain_(domain), highest_means_(problem.model.species.size()) {
  if (domain.dimension() == 0) return;
  const Model model = outbreak_model(problem);
  infected_ = model.infected();
  for (int side = 0; side < 2 * domain.dimension(); ++side)
    for (const std::size_t species : infected_)
      if (might_feed(problem, model, side, species)) suspects_[side].push_back(species);
  if (!std::ranges::all_of(suspects_, &Indices::empty))
    inspector_ = std::make_unique<SideInspector>(problem, domain, model);
}

UpwindWatch::~UpwindWatch() = default;

int UpwindWatch::looks_due_by(double t) const {
  return static_cast<int>((t - problem_.start) / (problem_.end.value_or(INFINITY) - problem_.start) *
                          looks_in_a_run);
}

void UpwindWatch::update_highest_means(const Simulation& simulation) {
  std::vector<Field> fields(infected_.size());
  for (std::size_t k = 0; k < fields.size(); ++k)
    fields[k] = {"", &simulation.state(), infected_[k]};
  const std::vector<double> present = means(domain_, fields);
  for (std::size_t k = 0; k < fields.size(); ++k)
    highest_means_[infected_[k]] = std::max(highest_means_[infected_[k]], present[k]);
}

void UpwindWatch::observe(Simulation& simulation) {
  if (!inspector_ || looks_due_by(simulation.time()) == looks_) return;
  looks_ = looks_due_by(simulation.time());
  update_highest_means(simulation);
  for (int side = 0; side < std::ssize(suspects_); ++side) {
    for (const std::size_t species : suspects_[side]) {
      if (fed_[side].contains(species)) continue;
      const double least = reached_share * highest_means_[species];
      // Changing the side for only some of a disease's carriers would leave the others to bring it in.
      for (const std::size_t carrier : inspector_->fed_with(side, species, least, simulation))
        if (std::ranges::count(suspects_[side], carrier) > 0) fed_[side].insert(carrier);
    }
  }
}

std::vector<std::string> UpwindWatch::warnings() const {
  std::vector<std::string> found;
  for (std::size_t side = 0; side < fed_.size(); ++side) {
    std::vector<std::string> names;
    for (const std::size_t species : fed_[side])
      names.push_back(problem_.model.species.at(species).name);
    if (!names.empty()) found.push_back(feeding_warning(side_names[side], names));
  }
  return found;
}

void UpwindWatch::save(CheckpointHeader& header) const {
  if (inspector_) header.numbers[means_list_name] = highest_means_;
  for (int side = 0; side < std::ssize(fed_); ++side)
    if (!fed_[side].empty()) header.numbers[fed_list_name(side)].assign(fed_[side].begin(), fed_[side].end());
}

void UpwindWatch::restore(const CheckpointHeader& header, double t) {
  looks_ = looks_due_by(t);
  if (const auto list = header.numbers.find(means_list_name); list != header.numbers.end())
    highest_means_ = list->second;
  for (int side = 0; side < std::ssize(fed_); ++side) {
    fed_[side].clear();
    if (const auto list = header.numbers.find(fed_list_name(side)); list != header.numbers.end())
      for (const double species : list->second)
        fed_[side].insert(static_cast<std::size_t>(species));
  }
}

} // namespace epifront
