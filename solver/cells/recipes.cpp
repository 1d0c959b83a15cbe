#include "solver/cells/recipes.hpp"

#include "models/form.hpp"

#include <algorithm>
#include <list>

namespace epifront {
namespace {

/// A case with its pilots has up to about ten.
constexpr std::size_t most_forms_remembered = 32;

struct CompiledForm {
  Recipe recipe;
  std::vector<std::uint64_t> key;
  std::vector<CellCode> codes;
};

std::list<CompiledForm> remembered_forms; ///< The latest to be used comes first.
std::int64_t compilation_count = 0;

std::vector<CellCode> compile_recipe(Recipe recipe, ExprLists ingredients, const Form& form) {
  Rewriter generalise = form.generaliser();
  for (std::vector<Expr>& list : ingredients)
    list = generalise(list);
  std::vector<CellCode> codes;
  for (const std::vector<Expr>& outputs : recipe(ingredients))
    codes.emplace_back(outputs);
  ++compilation_count;
  return codes;
}

const std::vector<CellCode>& codes_for(Recipe recipe, const ExprLists& ingredients, const Form& form) {
  std::vector<std::uint64_t> key = form.key();
  for (const std::vector<Expr>& list : ingredients)
    key.push_back(list.size());
  const auto known = std::ranges::find_if(
      remembered_forms, [&](const CompiledForm& each) { return each.recipe == recipe && each.key == key; });
  if (known != remembered_forms.end())
    remembered_forms.splice(remembered_forms.begin(), remembered_forms, known);
  else
    remembered_forms.push_front({recipe, std::move(key), compile_recipe(recipe, ingredients, form)});
  if (remembered_forms.size() > most_forms_remembered) remembered_forms.pop_back();
  return remembered_forms.front().codes;
}

} // namespace

std::vector<CellProgram> programs_from(Recipe recipe, const ExprLists& ingredients,
                                       const Environment& environment) {
  std::vector<Expr> all;
  for (const std::vector<Expr>& list : ingredients)
    all.insert(all.end(), list.begin(), list.end());
  const Form form(all);
  std::vector<CellProgram> programs;
  for (const CellCode& code : codes_for(recipe, ingredients, form))
    programs.emplace_back(environment, code.with_numbers(form.numbers()));
  return programs;
}

std::int64_t recipes_compiled() {
  return compilation_count;
}

} // namespace epifront
