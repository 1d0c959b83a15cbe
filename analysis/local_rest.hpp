// The resting state of each cell of a landscape, for that cell's own parameters.
//
// Following the equations in time takes tens of microseconds, too long for millions of cells. So cells are
// sorted into boxes of similar inputs. Once Newton's method from one state in a box has given the true state
// at all the box's corners, it serves the rest of that box.
#pragma once

#include "analysis/dynamics.hpp"

namespace epifront {

class LocalRest {
public:
  enum class Kind : std::uint8_t { disease_free, endemic };

  /// `start` is in terms of the dynamics' inputs.
  LocalRest(Dynamics& dynamics, const std::vector<Expr>& start, Kind kind);

  /// The inputs that vary and that the state depends on.
  [[nodiscard]] const Indices& varying() const { return varying_; }

  /// At the dynamics' present inputs. Throws NoAnswer.
  Vector operator()();

private:
  struct Box {
    std::map<std::vector<double>, Vector> known; ///< The first few results, by their inputs.
    std::optional<bool> newton_serves;
  };

  [[nodiscard]] Vector start() const;
  [[nodiscard]] Vector followed() const;
  [[nodiscard]] std::optional<Vector> newton(Vector state) const;
  bool serves_corners(const std::vector<int>& box, const Vector& anchor);

  Dynamics& dynamics_;
  Dynamics::Function start_;
  Kind kind_;
  Indices varying_;
  std::map<std::vector<int>, Box> boxes_;
};

} // namespace epifront
