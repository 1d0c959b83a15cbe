// The sections `output` and `front`.
#include "inputs/sections.hpp"
#include "models/parser.hpp"
#include "text/limits.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <utility>

namespace epifront {
namespace {

/// The least of 1, 2, 5, 10, ... (or 0.1, ...) that is at least `value`.
double round_up(double value) {
  for (int exponent = static_cast<int>(std::floor(std::log10(value)));; ++exponent)
    for (const int digit : {1, 2, 5})
      if (const double round = rounded(digit * std::pow(10.0, exponent), 1); round >= value) return round;
}

std::vector<double> regular_times(const Value& every, double start, double end, std::size_t most) {
  const double interval = positive_value(every);
  const double count = std::ceil((end - start) / interval * (1 - 1e-12));
  if (count > static_cast<double>(most))
    throw InputError(every.where,
                     fmt::format("this gives {:.0f} outputs, over the limit of {}", count, most));
  std::vector<double> times;
  for (std::size_t k = 1; k < static_cast<std::size_t>(count); ++k)
    times.push_back(rounded(start + static_cast<double>(k) * interval, 15, start));
  return times;
}

std::vector<double> listed_times(const Value& list, double end, std::size_t most, Case& result) {
  if (list.items.size() > most)
    throw InputError(list.where, fmt::format("the list is over the limit of {} outputs", most));
  std::vector<double> times;
  bool warned = false;
  for (const Value& item : list.items) {
    const double time = constant_value(item);
    if (time >= result.start && time <= end)
      times.push_back(time);
    else if (!std::exchange(warned, true))
      result.warnings.push_back(
          diagnostic(item.where, "warning", "output times outside the run are not written"));
  }
  return times;
}

void read_fields(Value& section, Case& result) {
  const std::vector<std::string> names = result.model.species_names();
  Value all = Value::list();
  if (result.grid.dimension > 0)
    for (const std::string& name : names)
      all.items.push_back(Value::scalar(name));
  for (const Value& item : section.set_default("fields", all).items) {
    if (std::ranges::count(names, item.text) == 0)
      throw InputError(item.where, "unknown field '" + item.text + "'" + suggestion(item.text, names));
    if (std::ranges::count(result.output.fields, item.text) > 0)
      throw InputError(item.where, "'" + item.text + "' is listed twice");
    result.output.fields.push_back(item.text);
  }
}

std::size_t default_front_species(const Case& result, const Location& where) {
  const std::vector<std::size_t> infected = result.model.infected();
  if (infected.empty()) {
    if (result.model.species.size() == 1) return 0;
    throw InputError(where, "'front' needs the key 'species', since no species is marked 'infected'");
  }
  Rewriter bind = result.model.binder();
  const auto seeded = std::ranges::find_if(
      infected, [&](std::size_t s) { return bind(result.initial.values[s].expr).varies_in_space(); });
  return seeded != infected.end() ? *seeded : infected.front();
}

} // namespace

void read_output(Value& document, Case& result) {
  Value& section = document.set_default("output", Value::map());
  read_fields(section, result);
  if (section.find("every") != nullptr && section.find("times") != nullptr)
    throw InputError(section["times"].key_where, "give either 'every' or 'times'");
  if (!result.end) return;
  const double end = *result.end;
  const std::size_t most = result.output.fields.empty() ? limits::outputs : limits::frames;
  constexpr std::array most_by_default{500, 100, 20};
  std::vector<double>& times = result.output.times;
  if (const Value* list = section.find("times"))
    times = listed_times(*list, end, most, result);
  else
    times = regular_times(
        section.set_default(
            "every", Value::number(round_up((end - result.start) / most_by_default[result.grid.dimension]))),
        result.start, end, most);
  times.insert(times.end(), {result.start, end});
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
}

void read_front(Value& document, Case& result) {
  Value* section = document.find("front");
  if (section == nullptr) return;
  if (result.grid.dimension == 0)
    throw InputError(section->key_where, "'front' needs a mesh, and this case has none");
  FrontSettings front;
  front.where = section->key_where;
  if (const Value* species = section->find("species"))
    front.species = result.model.species_index(species->text, species->where);
  else
    front.species = default_front_species(result, front.where);
  section->set_default("species", Value::scalar(result.model.species[front.species].name));
  if (const Value* level = section->find("level")) front.level = positive_value(*level);
  if (const Value* origin = section->find("origin")) front.origin = read_point(*origin, result.grid);
  result.front = front;
}

} // namespace epifront
