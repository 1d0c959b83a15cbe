// The search for R0 = 1 along a parameter, in seasons and on landscapes.
#include "studies/run/site.hpp"
#include "studies/settings/landscape_sensitivity.hpp"
#include "studies/settings/setting_analysis.hpp"
#include "studies/settings/setting_study.hpp"

#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/format.h>

namespace epifront {
namespace {

constexpr int intervals_sampled = 12;
/// Stands for an infinite one, where an event wipes the infection out.
constexpr double fastest_fading = 1e6;
constexpr std::uintmax_t most_refinements = 40;

class ThresholdSearch {
public:
  ThresholdSearch(const std::function<Case(double)>& case_at, const Audience& audience, Diagram& diagram)
      : case_at_(case_at), audience_(audience), diagram_(diagram) {}

  void run() {
    const TaskReporter task(audience_, {.task = Progress::Task::analysis});
    std::map<double, double> growths;
    for (int k = 0; k <= intervals_sampled; ++k) {
      const double value = sample(static_cast<double>(k) / intervals_sampled);
      if (const double growth = add_row(value, BranchPoint::Kind::regular); !std::isnan(growth))
        growths[value] = growth;
      task.report({.task = Progress::Task::analysis, .share = 0.5 * k / intervals_sampled});
    }
    for (auto low = growths.begin(); low != growths.end() && std::next(low) != growths.end(); ++low)
      if (const auto high = std::next(low); (low->second > 0) != (high->second > 0)) locate(*low, *high);
    std::ranges::stable_sort(diagram_.rows, {}, &Diagram::Row::value);
  }

private:
  using Sample = std::pair<double, double>; ///< A value, and the growth rate there.

  /// Evenly in the logarithm over a range of several decades.
  [[nodiscard]] double sample(double share) const {
    constexpr double wide_ratio = 100;
    const double low = diagram_.low;
    const double high = diagram_.high;
    const bool is_wide = low > 0 && high > wide_ratio * low && share > 0 && share < 1;
    return is_wide ? low * std::pow(high / low, share) : std::lerp(low, high, share);
  }

  /// Calls `ask` on the ranks that have cells, and returns the growth rate on all, or NaN.
  double study_at(double value, const std::function<void(SettingStudy&)>& ask) {
    std::vector<double> growth{NAN};
    std::string reason;
    try {
      Setting setting(case_at_(value), audience_.ranks);
      if (setting.is_uniform()) setting = setting.as_steady_season(); // As at an amplitude of 0.
      reason = setting.obstacle;
      if (reason.empty())
        Site(setting.problem, audience_.ranks).work([&](const Landscape& landscape) {
          SettingStudy study(setting, {landscape, audience_.listener});
          reason = study.growth_rate().reason();
          if (!study.growth_rate()) return;
          growth[0] = std::max(*study.growth_rate(), -fastest_fading);
          if (ask) ask(study);
        });
    } catch (const InputError& error) { // As where a patch of no width has no cells.
      reason = error.cause();
    }
    audience_.ranks.broadcast(growth);
    if (std::isnan(growth[0]) && !std::exchange(has_gap_, true))
      diagram_.notes.push_back(
          fmt::format("the disease-free branch has a gap, first at {:.6g}: {}", value, reason));
    return growth[0];
  }

  double add_row(double value, BranchPoint::Kind kind) {
    return study_at(value, [&](SettingStudy& study) {
      const Answer<double> r0 = study.reproduction_number();
      Diagram::Row row;
      row.value = value;
      row.r0 = r0 ? *r0 : NAN;
      row.state = study.disease_free()->mean;
      row.is_stable = *study.growth_rate() <= 0;
      row.is_disease_free = true;
      row.kind = kind;
      diagram_.rows.push_back(row);
    });
  }

  void locate(Sample low, Sample high) {
    constexpr int bits = 26;
    constexpr double growth_left_at_a_jump = 1e-5;
    const auto growth = [&](double value) {
      const double rate = study_at(value, {});
      if (std::isnan(rate)) throw NoAnswer("a gap");
      return rate;
    };
    const Answer<double> value([&] {
      std::uintmax_t refinements = most_refinements;
      const auto [from, to] =
          boost::math::tools::toms748_solve(growth, low.first, high.first, low.second, high.second,
                                            boost::math::tools::eps_tolerance<double>(bits), refinements);
      return (from + to) / 2;
    });
    if (!value) return;
    Threshold& threshold = diagram_.thresholds.emplace_back();
    threshold.value = *value;
    threshold.direction = Threshold::unclassified;
    threshold.b = (high.second - low.second) / (high.first - low.first);
    if (std::abs(add_row(*value, BranchPoint::Kind::threshold)) >
        growth_left_at_a_jump * std::abs(high.second - low.second))
      diagram_.notes.push_back(
          fmt::format("R0 jumps past 1 at {:.6g}, as it does where an edge passes the centre of "
                      "a cell; the threshold is then good to a cell",
                      *value));
  }

  const std::function<Case(double)>& case_at_;
  const Audience& audience_;
  Diagram& diagram_;
  bool has_gap_ = false;
};

} // namespace

Diagram setting_diagram(const std::function<Case(double)>& case_at, std::size_t parameter, double low,
                        double high, const Audience& audience) {
  Diagram diagram;
  diagram.parameter = parameter;
  diagram.low = low;
  diagram.high = high;
  diagram.notes.push_back(
      fmt::format("with seasons or a landscape, the thresholds are searched between {} values, "
                  "and the disease-free state is its mean",
                  intervals_sampled + 1));
  ThresholdSearch(case_at, audience, diagram).run();
  return diagram;
}

} // namespace epifront
