#include "solver/transport/cell_terms.hpp"

#include "models/tape.hpp"

namespace epifront {

CellTerms::Term CellTerms::add(const Expr& expr) {
  const auto known =
      std::ranges::find_if(exprs_, [&](const Expr& each) { return same_expression(each, expr); });
  if (known != exprs_.end()) return known - exprs_.begin();
  exprs_.push_back(expr);
  return exprs_.size() - 1;
}

void CellTerms::compile(Environment& environment) {
  domain_ = &environment.domain();
  constants_ = Planes(exprs_.size(), domain_->columns(), 1);
  std::vector<Expr> varying;
  for (const Expr& expr : exprs_) {
    if (expr.is_constant())
      std::fill_n(constants_.row(planes_.size(), 0) - 1, domain_->columns() + 2, expr.constant());
    planes_.push_back(expr.is_constant() ? std::nullopt
                                         : std::optional(all_planes_.emplace_back(varying.size())));
    if (!expr.is_constant()) varying.push_back(expr);
  }
  if (varying.empty()) return;
  program_.emplace(environment, environment.masked(environment.hoist(varying)));
  values_ = domain_->make_planes(varying.size());
}

void CellTerms::compute(const Planes& state) {
  if (!program_) return;
  program_->fill(values_, &state);
  domain_->exchange_ghosts(values_, all_planes_, 1);
}

} // namespace epifront
