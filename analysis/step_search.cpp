#include "analysis/step_search.hpp"

namespace epifront {
namespace {

class StepSearch {
public:
  StepSearch(BranchCurve& curve, const ParameterRange& range, Branch& branch, const CurveNode& a,
             const CurveNode& b)
      : curve_(curve), range_(range), branch_(branch), first_gap_(crossing_gap(a.modes, b.modes)),
        turns_(a.heading() * b.heading() < 0),
        // At a fold one eigenvalue changes sign. On the prongs of a pitchfork it only touches 0.
        is_pitchfork_(turns_ && a.modes.own() == b.modes.own() && a.modes.fading == b.modes.fading &&
                      first_gap_ == 0) {}

  void locate(const CurveNode& a, const CurveNode& b) {
    bisect(a, b, turns_ ? Turn::possible : Turn::ruled_out);
  }

private:
  enum class Turn : std::uint8_t { possible, ruled_out };
  static constexpr double same_place_within = 1e-6;

  /// Beside a branch point Newton's method can land on the other branch, which points elsewhere.
  std::optional<CurveNode> node_between(const CurveNode& a, const CurveNode& b) {
    constexpr double shortest_chord = 1e-9;
    constexpr double least_cosine = 0.98;
    const Vector chord = b.position - a.position;
    if (!(chord.norm() > shortest_chord)) return std::nullopt;
    for (const double share : {0.5, 0.3}) {
      std::optional<CurveNode> node = curve_.correct(a.position + share * chord, a.tangent);
      if (node && node->tangent.dot(a.tangent) > least_cosine &&
          (node->position - a.position).norm() < chord.norm() &&
          (node->position - b.position).norm() < chord.norm())
        return node;
    }
    return std::nullopt;
  }

  /// Halves wherever the branch turns back or an eigenvalue crosses the imaginary axis between two nodes.
  void bisect(const CurveNode& a, const CurveNode& b, Turn turn) {
    const bool turns = turn == Turn::possible && a.heading() * b.heading() < 0;
    if (!turns && !(first_gap_ > 0 && a.modes.differs_from(b.modes))) return;
    const std::optional<CurveNode> middle = node_between(a, b);
    if (!middle) {
      turns ? add_turn(a, b) : add_crossing(a, b);
      return;
    }
    const Turn in_halves = turns ? Turn::possible : Turn::ruled_out;
    bisect(a, *middle, in_halves);
    bisect(*middle, b, in_halves);
  }

  /// Whether the last point is a special one at the same place.
  [[nodiscard]] bool is_repeat(const CurveNode& node) const {
    const BranchPoint& last = branch_.points.back();
    const Vector& coordinates = node.point.equilibrium.coordinates;
    return last.kind != BranchPoint::Kind::regular &&
           std::abs(range_.coordinate(last.value) - range_.coordinate(node.point.value)) <
               same_place_within &&
           (last.equilibrium.coordinates - coordinates).isZero(std::sqrt(same_place_within));
  }

  void add_turn(const CurveNode& a, const CurveNode& b) {
    BranchPoint point = a.point;
    point.kind = is_pitchfork_ ? BranchPoint::Kind::branch : BranchPoint::Kind::fold;
    if (is_pitchfork_) point.details.meeting = PointDetails::Meeting::pitchfork;
    // A smooth branch is all but upright beside its fold.
    constexpr double least_heading_at_a_kink = 1e-5;
    point.details.is_kink = !is_pitchfork_ && std::abs(a.heading() - b.heading()) > least_heading_at_a_kink &&
                            !has_closed(crossing_gap(a.modes, b.modes), first_gap_);
    // The fold's own eigenvalue may have been seen to cross a trace before the turn.
    if (is_repeat(a)) branch_.points.pop_back();
    branch_.points.push_back(point);
  }

  void add_crossing(const CurveNode& a, const CurveNode& b) {
    if (is_repeat(a)) return;
    if (!has_closed(crossing_gap(a.modes, b.modes), first_gap_)) {
      if (!turns_ && a.is_unstable() != b.is_unstable()) branch_.stability_jumps.push_back(a.point.value);
      return;
    }
    BranchPoint point = a.point;
    const Subsystem& whole = curve_.whole_at((a.modes.growing > b.modes.growing ? a : b).point.value);
    const bool rises = a.heading() > 0;
    classify_crossing(point, whole, (rises ? a : b).modes, (rises ? b : a).modes);
    const bool is_the_folds_own = turns_ && point.kind == BranchPoint::Kind::branch &&
                                  point.details.meeting == PointDetails::Meeting::unknown;
    if (point.kind != BranchPoint::Kind::regular && !is_the_folds_own) branch_.points.push_back(point);
  }

  BranchCurve& curve_;
  const ParameterRange& range_;
  Branch& branch_;
  double first_gap_;
  bool turns_;
  bool is_pitchfork_;
};

} // namespace

void add_special_points(BranchCurve& curve, const ParameterRange& range, const CurveNode& from,
                        const CurveNode& to, Branch& branch) {
  StepSearch(curve, range, branch, from, to).locate(from, to);
}

} // namespace epifront
