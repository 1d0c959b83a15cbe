#include "models/terms.hpp"

namespace epifront {
namespace {

class Splitter {
public:
  const std::vector<Expr>& operator()(const Expr& expr) {
    if (const auto known = known_.find(expr.identity()); known != known_.end()) return known->second;
    return known_[expr.identity()] = split(expr);
  }

private:
  std::vector<Expr> split(const Expr& expr) {
    constexpr std::size_t most_in_product = 64;
    constexpr std::size_t most_in_sum = 1024;
    const Op op = expr.op();
    if (op != Op::negate && (op < Op::add || op > Op::divide)) return {expr};
    const Expr& last = expr.operands().back();
    const std::vector<Expr> left = op == Op::negate ? std::vector<Expr>() : (*this)(expr.operands().front());
    const std::vector<Expr> right = op == Op::divide ? std::vector{last} : (*this)(last);
    std::vector<Expr> terms;
    if (op == Op::multiply || op == Op::divide) {
      if (left.size() * right.size() > most_in_product) return {expr};
      for (const Expr& a : left)
        for (const Expr& b : right)
          terms.push_back(Expr::make(op, {a, b}));
      return terms;
    }
    if (left.size() + right.size() > most_in_sum) return {expr};
    terms = left;
    for (const Expr& b : right)
      terms.push_back(op == Op::add ? b : -b);
    return terms;
  }

  std::unordered_map<const void*, std::vector<Expr>> known_;
};

} // namespace

std::vector<Expr> additive_terms(const Expr& expr) {
  return Splitter()(expr);
}

} // namespace epifront
