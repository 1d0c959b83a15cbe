#include "inputs/sections.hpp"
#include "models/model_builder.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

using Kind = Boundary::Kind;

Boundary read_condition(const Value& value, const Model& model) {
  if (value.is_scalar())
    return {value.text == "open"       ? Kind::open
            : value.text == "periodic" ? Kind::periodic
                                       : Kind::no_flux,
            {0, value.where}};
  if (value.items.size() != 1) throw InputError(value.where, "give either 'value' or 'flux'");
  const Value& item = value.items[0];
  if (item.key == "flux") return {Kind::flux, parse_local(model, item, "a boundary's flux")};
  return {Kind::value, parse_coefficient(model, item, "a boundary's value")};
}

bool moves(const Species& species) {
  return !species.diffusion.expr.is(0) || !species.advection[0].expr.is(0) ||
         !species.advection[1].expr.is(0) || !species.taxis.empty();
}

/// Returns the side's condition for the species that it does not name.
Boundary read_side(const Value& side, const Value& fallback, std::size_t index, Case& result) {
  const Model& model = result.model;
  const bool is_one_condition =
      side.is_scalar() || side.find("value") != nullptr || side.find("flux") != nullptr;
  if (is_one_condition && side.items.size() > 1)
    throw InputError(side.where,
                     "give one 'value' or 'flux' for the side, or conditions by species with a 'default'");
  const Value* given = is_one_condition ? &side : side.find("default");
  Boundary common = read_condition(given != nullptr ? *given : fallback, model);
  for (std::size_t s = 0; s < model.species.size(); ++s)
    if (moves(model.species[s])) result.boundaries[s][index] = common;
  for (const Value& item : side.items) {
    if (is_one_condition || item.key == "default") continue;
    const std::size_t s = model.species_index(item.key, item.key_where);
    const Boundary own = read_condition(item, model);
    if (!moves(model.species[s]) && (own.kind == Kind::value || own.kind == Kind::flux))
      throw InputError(item.key_where,
                       "'" + item.key +
                           "' has no diffusion or advection, so nothing of it crosses a boundary");
    if ((own.kind == Kind::periodic) != (common.kind == Kind::periodic))
      throw InputError(item.where, "a side is periodic for all species or for none");
    result.boundaries[s][index] = own;
  }
  return common;
}

} // namespace

void read_boundaries(Value& document, Case& result) {
  result.boundaries.resize(result.model.species.size());
  const int dimension = result.grid.dimension;
  if (dimension == 0) {
    if (const Value* boundary = document.find("boundary"))
      throw InputError(boundary->key_where, "'boundary' needs a mesh, and this case has none");
    return;
  }
  const Value& boundary = document.set_default("boundary", Value::scalar("no-flux"));
  const Value fallback = boundary.is_scalar()              ? boundary
                         : boundary["default"].is_scalar() ? boundary["default"]
                                                           : Value::scalar("no-flux");
  for (int axis = 0; axis < 2; ++axis) {
    std::array<Boundary, 2> common;
    for (int end = 0; end < 2; ++end) {
      const std::size_t index = 2 * axis + end;
      const Value* side = boundary.find(side_names[index]);
      if (side != nullptr && axis >= dimension)
        throw InputError(side->key_where, "a 1-D mesh has only the sides left and right");
      if (axis < dimension) common[end] = read_side(boundary[side_names[index]], fallback, index, result);
    }
    const bool low_is_periodic = common[0].kind == Kind::periodic;
    const Location& where = common[low_is_periodic ? 0 : 1].formula.where;
    if (low_is_periodic != (common[1].kind == Kind::periodic))
      throw InputError(where, fmt::format("'periodic' pairs two sides: give it for both {} and {}",
                                          side_names[2 * axis], side_names[2 * axis + 1]));
    if (low_is_periodic && result.grid.axes[axis].cells < ghost_width)
      throw InputError(where, fmt::format("a periodic axis needs {} cells or more", ghost_width));
    result.grid.axes[axis].periodic = low_is_periodic;
  }
}

} // namespace epifront
