#include "models/switches.hpp"

#include "models/influence.hpp"
#include "models/tape.hpp"

#include <algorithm>

namespace epifront {
namespace {

using Kind = Symbol::Kind;

/// Gives each distinct comparison of the state a symbol. I > c and I <= c are one switch, seen from two
/// sides.
/// One of both time and place counts too, since each cell meets it at a time of its own.
class ComparisonFinder {
public:
  std::vector<Expr> with_symbols(std::span<const Expr> rates) {
    return Rewriter([&](const Expr& part) -> std::optional<Expr> {
      if (!part.uses(Kind::species) && !(part.varies_in_time() && part.varies_in_space())) return part;
      if (!is_inequality(part.op())) return std::nullopt;
      // a <= b is the opposite of b < a.
      const Expr& a = part.operands()[0];
      const Expr& b = part.operands()[1];
      return part.op() == Op::less ? symbol_for(a, b) : 1 - symbol_for(b, a);
    })(rates);
  }

  /// Switch k is on where gaps[k] > 0.
  std::vector<Expr> gaps;

private:
  Expr symbol_for(const Expr& low, const Expr& high) {
    const Expr gap = high - low;
    const auto known =
        std::ranges::find_if(gaps, [&](const Expr& each) { return same_expression(each, gap); });
    const auto index = static_cast<std::size_t>(known - gaps.begin());
    if (known == gaps.end()) gaps.push_back(gap);
    return Symbol::switch_value(index);
  }
};

std::set<Symbol> switches_in(const Expr& expr) {
  std::set<Symbol> symbols = symbols_in({&expr, 1});
  std::erase_if(symbols, [](Symbol symbol) { return symbol.kind != Kind::switch_value; });
  return symbols;
}

Expr with_switch_at(const Expr& expr, Symbol which, double value) {
  return Rewriter([&](const Expr& part) -> std::optional<Expr> {
    if (!part.uses(Kind::switch_value)) return part;
    if (part.op() == Op::symbol) return part.symbol() == which ? Expr(value) : part;
    return std::nullopt;
  })(expr);
}

/// A side that has no share in the mixture may be NaN, as in if(N > 0, I/N, 0).
Expr mixture(const Expr& share, const Expr& on, const Expr& off) {
  return select(share, select(share - 1, off + share * (on - off), on), off);
}

/// Whether the operation is linear in each switch, if its operands are.
bool keeps_switches_linear(const Expr& expr) {
  const std::vector<Expr>& operands = expr.operands();
  switch (expr.op()) {
  case Op::symbol:
  case Op::negate:
  case Op::add:
  case Op::subtract: return true;
  case Op::divide: return !operands[1].uses(Kind::switch_value);
  case Op::select: return !operands[0].uses(Kind::switch_value);
  case Op::multiply: {
    const std::set<Symbol> in_first = switches_in(operands[0]);
    return std::ranges::none_of(switches_in(operands[1]),
                                [&](Symbol each) { return in_first.contains(each); });
  }
  default: return false;
  }
}

/// if(switch, a, b), where neither a nor b has that switch.
bool is_plain_choice(const Expr& expr) {
  const std::vector<Expr>& operands = expr.operands();
  return expr.op() == Op::select && operands[0].op() == Op::symbol &&
         !symbols_in({&operands[1], 2}).contains(operands[0].symbol());
}

/// Expressions that agree with `exprs` where each switch is 0 or 1, and are linear in each between.
/// Each split doubles the work, so past `splits` of them the switches' values are put in as they are.
std::vector<Expr> linear_in_switches(std::span<const Expr> exprs, int splits) {
  Rewriter mix([&](const Expr& part) -> std::optional<Expr> {
    if (!part.uses(Kind::switch_value)) return part;
    if (keeps_switches_linear(part)) return std::nullopt;
    const std::vector<Expr>& operands = part.operands();
    if (is_plain_choice(part)) return mixture(operands[0], mix(operands[1]), mix(operands[2]));
    if (splits == 0) return std::nullopt;
    const Symbol which = *switches_in(part.op() == Op::select ? operands[0] : part).begin();
    const std::vector<Expr> sides = linear_in_switches(
        std::array{with_switch_at(part, which, 1), with_switch_at(part, which, 0)}, splits - 1);
    return mixture(which, sides[0], sides[1]);
  });
  return mix(exprs);
}

class LayerBuilder {
public:
  LayerBuilder(std::span<const Expr> rates, const std::vector<Expr>& with_symbols,
               const std::vector<Expr>& gaps)
      : influence_(rates), with_symbols_(with_symbols), gaps_(gaps) {
    for (const Expr& gap : gaps)
      sharp_.push_back(is_below(0, gap));
  }

  [[nodiscard]] Switch build(std::size_t k, const LayerThickness& layers) const {
    const Expr& gap = gaps_[k];
    if (!acts_on_its_cause(k)) return {.depth = gap, .thickness = 0, .value = sharp_[k], .feedback = 0};
    const auto [feedback, round_off] = effect_on_rate_of(gap, k);
    const Expr holds_back = is_below(feedback, -round_off);
    const Expr size = species_leverage(gap);
    // A switch that speeds the state on its way is passed at once, and needs no layer.
    const Expr thickness = Expr::make(
        Op::frozen, {select(holds_back, layers.direct_share * size - layers.direct_time * feedback,
                            select(is_below(round_off, feedback), 0, layers.indirect_share * size))});
    // A direct layer lies to one side: that of S > 0 for a comparison with zero, so that S never has to go
    // below zero to turn the switch. An indirect one lies astride of the switch, so that crossing takes the
    // right time.
    const bool is_on_below_zero = gap.op() == Op::negate;
    const Expr depth =
        gap + select(holds_back, is_on_below_zero ? thickness : 0, thickness * (0.5 + lead(k, thickness)));
    const Expr is_inside = is_below(0, depth) * is_below(depth, thickness);
    return {.depth = depth,
            .thickness = thickness,
            .value = select(is_inside, depth / thickness, is_below(0, depth)),
            .feedback = select(holds_back, feedback, 0)};
  }

private:
  [[nodiscard]] bool acts_on_its_cause(std::size_t k) const {
    const std::vector<std::size_t> compared = species_in(gaps_[k]);
    for (std::size_t s = 0; s < with_symbols_.size(); ++s)
      if (is_switched(s, k) && std::ranges::any_of(compared, [&](std::size_t each) {
            return each == s || influence_.reaches(s, each);
          }))
        return true;
    return false;
  }

  [[nodiscard]] std::vector<Expr> rates_with(std::size_t k, double value) const {
    std::vector<Expr> values = sharp_;
    values[k] = value;
    return Rewriter(Kind::switch_value, values)(with_symbols_);
  }

  /// What turning switch k on adds to the rate of `expr`. With it comes its round-off, for where its terms
  /// cancel, as they do for a share I/N of a constant N.
  [[nodiscard]] std::pair<Expr, Expr> effect_on_rate_of(const Expr& expr, std::size_t k) const {
    constexpr double cancellation = 1e-10;
    const std::vector<Expr> on = rates_with(k, 1);
    const std::vector<Expr> off = rates_with(k, 0);
    Expr sum = 0;
    Expr sizes = 0;
    for (const std::size_t s : species_in(expr)) {
      if (!is_switched(s, k)) continue;
      const Expr slope = derivatives({&expr, 1}, Symbol::species(s))[0];
      sum = sum + slope * (on[s] - off[s]);
      sizes = sizes + magnitude(slope) * (magnitude(on[s]) + magnitude(off[s]));
    }
    return {finite_or_zero(sum), finite_or_zero(cancellation * sizes)};
  }

  /// In an indirect layer the switch is a spring, and the state would ring on it for thousands of steps. So
  /// the layer looks ahead, by this share of its thickness, which damps a swing that fits it within one turn.
  /// For a state that passes through at speed the share is 0.
  [[nodiscard]] Expr lead(std::size_t k, const Expr& thickness) const {
    constexpr double damping = 1;
    constexpr double fastest_damped = 2; // In units of the speed of a swing that just fits.
    const std::vector<std::size_t> compared = species_in(gaps_[k]);
    if (compared.size() == 1 && is_switched(compared[0], k)) return 0; // It is direct wherever it acts.
    const std::vector<Expr> off = rates_with(k, 0);
    Expr velocity = 0;
    for (const std::size_t s : compared)
      velocity = velocity + derivatives({&gaps_[k], 1}, Symbol::species(s))[0] * off[s];
    const Expr spring = greatest(-effect_on_rate_of(velocity, k).first, 0);
    const Expr ringing_speed = Expr::make(Op::frozen, {Expr::make(Op::sqrt, {spring * thickness})});
    const Expr pace = velocity / ringing_speed;
    const Expr fading = 1 - pace * pace / (fastest_damped * fastest_damped);
    const Expr is_slow = finite_or_zero(is_below(magnitude(velocity), fastest_damped * ringing_speed));
    return select(is_slow, damping * pace * fading * fading, 0);
  }

  [[nodiscard]] bool is_switched(std::size_t species, std::size_t k) const {
    return switches_in(with_symbols_[species]).contains(Symbol::switch_value(k));
  }

  Influence influence_;
  const std::vector<Expr>& with_symbols_;
  const std::vector<Expr>& gaps_;
  std::vector<Expr> sharp_;
};

} // namespace

SwitchedRates::SwitchedRates(std::span<const Expr> rates, const LayerThickness& layers) {
  constexpr int most_splits = 8;
  ComparisonFinder finder;
  const std::vector<Expr> with_symbols = finder.with_symbols(rates);
  if (finder.gaps.empty()) {
    mixtures.assign(rates.begin(), rates.end());
    return;
  }
  mixtures = linear_in_switches(with_symbols, most_splits);
  const LayerBuilder builder(rates, with_symbols, finder.gaps);
  for (std::size_t k = 0; k < finder.gaps.size(); ++k)
    switches.push_back(builder.build(k, layers));
}

std::vector<Expr> SwitchedRates::at(std::vector<Expr> values) const {
  return Rewriter(Kind::switch_value, std::move(values))(mixtures);
}

std::vector<Expr> SwitchedRates::rates() const {
  std::vector<Expr> values(switches.size());
  std::ranges::transform(switches, values.begin(), &Switch::value);
  return at(values);
}

} // namespace epifront
