#include "tests/fuzz/targets.hpp"

#include "inputs/case_difference.hpp"
#include "inputs/case_reader.hpp"
#include "inputs/series_reader.hpp"
#include "models/parser.hpp"
#include "models/strip_compiler.hpp"
#include "text/dates.hpp"
#include "text/durations.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {
namespace {

template <class Work>
bool accepts(const Work& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    if (error.exit_status() != exit_bad_input) throw std::logic_error(error.what());
    return false;
  }
}

Location source_of(const std::string& bytes) {
  return location_of("input", decode_text(bytes, "input"));
}

std::string no_files(const std::filesystem::path& /*path*/, const Location& where) {
  throw InputError(where, "there are no files");
}

} // namespace

bool try_expression(const std::string& bytes) {
  return accepts([&] {
    const Location where = source_of(bytes);
    const std::vector<Symbol> variables{Symbol::array(0), Symbol::scalar(0)};
    std::vector exprs{parse_expression(Value::scalar(where.source->text, where),
                                       [&](const std::string& name, const Location& at) {
                                         if (name.size() > 3) throw InputError(at, "unknown name");
                                         return Expr(variables[name[0] & 1]);
                                       })};
    exprs.push_back(derivatives(exprs, variables[0])[0]);
    Tape(exprs, variables)(std::vector{0.5, 2.0});
    strip::compile(exprs, {variables.data(), 1});
  });
}

bool try_case(const std::string& bytes) {
  // GDAL has its own fuzzers, and must not be sent to whatever path the input names.
  std::string record;
  const bool is_valid = accepts([&] {
    const Location start = source_of(bytes);
    if (to_yaml(parse_yaml(start)).find("raster") != std::string::npos)
      throw InputError("rasters are not tried");
    record = CaseDraft(start, {}, no_files).finish().record;
  });
  if (!is_valid) return false;
  std::string again;
  if (!accepts([&] { again = CaseDraft(source_of(record), {}, no_files).finish().record; }) ||
      case_difference(record, again))
    throw std::logic_error("the record of a valid case does not read back as that case:\n" + record);
  return true;
}

bool try_series(const std::string& bytes) {
  read_date(bytes);
  accepts([&] { read_duration(bytes, {}); });
  Value entry = Value::map();
  if (bytes.size() % 2 == 0) entry.set("column", Value::scalar("rain"));
  return accepts([&] {
    std::vector<std::string> warnings;
    const std::vector<Series::Row> rows = read_series_rows(source_of(bytes), entry, 19'000, warnings);
    if (rows.empty() || !std::ranges::is_sorted(rows, {}, &Series::Row::t) ||
        !std::ranges::all_of(
            rows, [](const Series::Row& row) { return std::isfinite(row.t) && std::isfinite(row.value); }))
      throw std::logic_error("an accepted series is empty, out of order or not finite");
  });
}

} // namespace epifront
