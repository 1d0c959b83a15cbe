#include "inputs/sections.hpp"
#include "models/infection_routes.hpp"
#include "models/model_builder.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

/// Expands the values' use of each other. In a species' own value, its name stands for `own`.
std::vector<Expr> expand(std::vector<Formula> values, const std::vector<Expr>& own, const Model& model) {
  for (std::size_t s = 0; s < values.size(); ++s) {
    std::vector<Expr> meanings;
    for (std::size_t other = 0; other < values.size(); ++other)
      meanings.push_back(other == s ? own[s] : Expr(Symbol::scalar(other)));
    values[s].expr = Rewriter(Symbol::Kind::species, meanings)(values[s].expr);
  }
  return expand_references(values, Symbol::Kind::scalar, model.species_names());
}

/// The model's starting values, still in terms of each other.
std::vector<Expr> model_values(const Model& model) {
  std::vector<Expr> references;
  std::vector<Expr> values;
  for (const Species& species : model.species) {
    references.emplace_back(Symbol::scalar(values.size()));
    values.push_back(species.initial.expr);
  }
  return Rewriter(Symbol::Kind::species, references)(values);
}

/// The symbols of an expression that pass a test.
std::set<Symbol> symbols_where(const Expr& expr, const std::function<bool(Symbol)>& test) {
  std::set<Symbol> symbols = symbols_in({&expr, 1});
  std::erase_if(symbols, std::not_fn(test));
  return symbols;
}

/// For each infected species, the healthy ones that infection moves into its population.
std::vector<std::set<std::size_t>> susceptible_classes(const Model& model) {
  std::vector<std::set<std::size_t>> classes(model.species.size());
  for (const InfectionRoute& route : infection_routes(model))
    classes[route.infected].insert(route.susceptible);
  return classes;
}

/// The starts from which the analysis and the base are worked out.
///
/// The analysis counts the infected as susceptible. So both must come from the same source: the model's
/// I = 10 belongs with its S = 990, and neither with the case's S = 1000 nor on top of a base.
class AnalysisStart {
public:
  /// In `given`, a species' own symbol stands for its base value.
  AnalysisStart(const Model& model, const std::vector<Formula>& given, const InitialState& initial)
      : model_(model), given_(given), initial_(initial), from_model_(model_values(model)),
        susceptibles_(susceptible_classes(model)), chosen_(given) {
    for (std::size_t s = 0; s < given.size(); ++s)
      if (is_from_base(s)) leave_to_model(chosen_, s);
    for (const std::size_t s : model.infected()) {
      // A seed of infection in one place leaves the rest of the land with none.
      if (!is_from_base(s) && varies(initial.values[s].expr)) chosen_[s].expr = 0;
      if (initial.base != InitialState::Base::disease_free || susceptibles_[s].empty()) continue;
      if (std::ranges::all_of(susceptibles_[s], [&](std::size_t k) { return is_from_base(k); }))
        leave_to_model(chosen_, s);
      else if (is_from_base(s))
        chosen_[s].expr = 0;
    }
    drop_varying_seeds(chosen_);
  }

  /// With the model's values in place of those that vary in space.
  [[nodiscard]] std::vector<Expr> uniform() const {
    const std::vector<Expr> values = expanded(chosen_);
    const auto is_varying = [&](std::size_t s) { return varies(values[s]); };
    std::vector<Formula> start = chosen_;
    for (std::size_t s = 0; s < start.size(); ++s)
      if (is_varying(s) || std::ranges::any_of(susceptibles_[s], is_varying)) leave_to_model(start, s);
    drop_varying_seeds(start);
    return expanded(start);
  }

  /// With each cell's own values. A seed in one place counts where its susceptibles vary with the same
  /// things, as they do when it is taken out of them.
  [[nodiscard]] std::vector<Expr> local() const {
    const std::vector<Expr> values = expanded(chosen_);
    std::vector<Formula> start = chosen_;
    for (const std::size_t s : model_.infected()) {
      const std::set<Symbol> own = places_in(initial_.values[s].expr);
      const auto varies_alike = [&](std::size_t k) {
        return std::ranges::includes(places_in(values[k]), own);
      };
      if (!own.empty() && !is_from_base(s) && std::ranges::any_of(susceptibles_[s], varies_alike))
        start[s] = given_[s];
    }
    return expanded(start);
  }

private:
  static void leave_to_model(std::vector<Formula>& start, std::size_t s) {
    start[s].expr = Symbol::species(s);
  }

  [[nodiscard]] bool is_from_base(std::size_t s) const {
    return initial_.base != InitialState::Base::model &&
           symbols_in({&given_[s].expr, 1}).contains(Symbol::species(s));
  }
  [[nodiscard]] std::vector<Expr> expanded(const std::vector<Formula>& start) const {
    return expand(start, from_model_, model_);
  }
  [[nodiscard]] std::set<Symbol> places_in(const Expr& value) const {
    return symbols_where(model_.binder()(value),
                         [](Symbol symbol) { return Expr(symbol).varies_in_space(); });
  }
  [[nodiscard]] bool varies(const Expr& value) const { return !places_in(value).empty(); }

  void drop_varying_seeds(std::vector<Formula>& start) const {
    const std::vector<Expr> values = expanded(start);
    for (const std::size_t s : model_.infected())
      if (varies(values[s])) start[s].expr = 0;
  }

  const Model& model_;
  const std::vector<Formula>& given_;
  const InitialState& initial_;
  std::vector<Expr> from_model_;
  std::vector<std::set<std::size_t>> susceptibles_;
  std::vector<Formula> chosen_;
};

} // namespace

void read_initial(Value& document, Case& result) {
  const Model& model = result.model;
  const std::size_t count = model.species.size();
  InitialState& initial = result.initial;
  Value& section = document.set_default("initial", Value::map());
  const Value base = section.set_default("base", Value::scalar("model"));
  initial.base_where = base.where;
  if (base.text != "model")
    initial.base = base.text == "endemic" ? InitialState::Base::endemic : InitialState::Base::disease_free;

  // A species that the case does not name is "itself": its value in the base.
  const std::vector<Expr> from_model = model_values(model);
  std::vector<Expr> symbols;
  std::vector<Formula> given;
  for (std::size_t s = 0; s < count; ++s) {
    symbols.emplace_back(Symbol::species(s));
    given.push_back({symbols.back(), model.species[s].initial.where});
  }
  for (const Value& item : section.items)
    if (item.key != "base")
      given[model.species_index(item.key, item.key_where)] = parse_local(model, item, "an initial value");
  const bool is_settled = initial.base != InitialState::Base::model;
  if (is_settled && result.has_mask() && has_integral(model.rates()))
    throw InputError(initial.base_where, "with an integral over a masked domain, a base state cannot be "
                                         "worked out cell by cell; give the species their values");
  const std::vector<Expr> values = expand(given, is_settled ? symbols : from_model, model);

  Rewriter bind = model.binder();
  for (std::size_t s = 0; s < count; ++s) {
    initial.values.push_back({values[s], given[s].where});
    const Expr value = bind(values[s]);
    const Species& species = model.species[s];
    if (value.is_constant() && !std::isfinite(value.constant()))
      throw InputError(given[s].where, fmt::format("{} starts at {}, which is not a finite number",
                                                   species.name, value.constant()));
    constexpr double round_off = 1e-15;
    if (value.is_constant() && value.constant() < -round_off && species.nonnegative)
      throw InputError(
          given[s].where,
          fmt::format("{} starts at {}; give it 'nonnegative: false' in the model if it may be negative",
                      species.name, value.constant()));
  }
  Rewriter at_start = result.at_time(result.start);
  const AnalysisStart start(model, given, initial);
  Rewriter without_noise(
      [](const Expr& part) { return part.op() == Op::noise ? std::optional<Expr>(0) : std::nullopt; });
  initial.seed = at_start(without_noise(start.uniform()));
  initial.local_seed = at_start(without_noise(start.local()));
}

} // namespace epifront
