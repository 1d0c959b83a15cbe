// A model with its starting values, asked about at any values of its parameters.
#pragma once

#include "analysis/pace.hpp"
#include "analysis/reproduction.hpp"
#include "analysis/settling.hpp"

namespace epifront {

/// A value, or the reason why there is none.
template <class Type>
class Answer {
public:
  /// Runs `work`, and keeps its result or the message of its NoAnswer.
  template <class Work>
  explicit Answer(const Work& work) {
    try {
      value_ = std::make_shared<const Type>(work());
    } catch (const NoAnswer& cause) {
      reason_ = cause.what();
    }
  }
  Answer() = default;

  explicit operator bool() const { return value_ != nullptr; }
  /// These throw the NoAnswer again.
  const Type& operator*() const { return value_ ? *value_ : throw NoAnswer(reason_); }
  const Type* operator->() const { return &**this; }
  [[nodiscard]] const std::string& reason() const { return reason_; }

private:
  std::shared_ptr<const Type> value_;
  std::string reason_;
};

/// The inputs of a Dynamics as a function of some parameters. Those defined by them follow.
class ParameterMap {
public:
  ParameterMap(const Dynamics& dynamics, const Indices& chosen);
  Vector operator()(std::span<const double> values);

private:
  Tape tape_;
};

/// Every question throws NoAnswer where it has none.
class Study {
public:
  /// The model must outlive it. `start` has each species' starting value, in terms of the parameters.
  Study(const Model& model, const std::vector<Expr>& start);

  Dynamics& dynamics() { return dynamics_; }
  [[nodiscard]] const Dynamics& dynamics() const { return dynamics_; }
  [[nodiscard]] const Model& model() const { return dynamics_.model(); }

  [[nodiscard]] Vector start() const;
  [[nodiscard]] Vector disease_free() const;
  /// The largest real part of the infected species' eigenvalues. It is 0 where R0 is 1 but for round-off.
  [[nodiscard]] double growth_rate(const Vector& disease_free) const;
  /// Against a small change in any species that keeps the conserved totals. It is unstable wherever the
  /// growth rate is above 0, however slow that is beside the model's other rates.
  [[nodiscard]] Stability stability(const Vector& disease_free) const;
  [[nodiscard]] NextGeneration next_generation(const Vector& disease_free) const {
    return reproduction_->at(disease_free);
  }
  /// The wave of the fastest disease. A curved one is that of an outbreak from a point in 2-D.
  [[nodiscard]] Wave wave(const Vector& disease_free, Direction direction,
                          FrontShape shape = FrontShape::straight) const {
    return pace(disease_free, direction, shape).wave;
  }
  /// The same with the speeds of the infection's parts.
  [[nodiscard]] Pace pace(const Vector& disease_free, Direction direction, FrontShape shape) const;

  /// Throws at once where the model has no R0 at any state.
  void require_r0() const { std::ignore = *reproduction_; }
  /// Throws unless the equations are the same at every place and time.
  void require_uniform_rates() const { std::ignore = *uniform_rates_; }

private:
  Dynamics dynamics_;
  Dynamics::Function start_;
  Answer<bool> uniform_rates_;
  Answer<bool> uniform_without_infection_;
  Answer<Reproduction> reproduction_;
  Answer<Linearisation> linearisation_;
  mutable DiseaseFreeMemory disease_free_{dynamics_};
};

/// Sets a study's inputs for a while.
class WithInputs {
public:
  WithInputs(Study& study, const Vector& inputs) : dynamics_(study.dynamics()), saved_(dynamics_.inputs()) {
    dynamics_.set_inputs(inputs);
  }
  WithInputs(const WithInputs&) = delete;
  WithInputs& operator=(const WithInputs&) = delete;
  ~WithInputs() { dynamics_.set_inputs(saved_); }

private:
  Dynamics& dynamics_;
  Vector saved_;
};

/// The number that `work` gives, or NaN where it has no answer.
template <class Work>
double or_nan(const Work& work) {
  try {
    return work();
  } catch (const NoAnswer&) {
    return NAN;
  }
}

} // namespace epifront
