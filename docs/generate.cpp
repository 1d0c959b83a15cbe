// Rewrites the parts of the manual that come from the code: the tables of keys, the models' equations and
// parameters, and the schemas. With --check it only fails if they are out of date.
//
// Such a part stands between `<!-- generated: WHAT -->` and `<!-- end -->`, where WHAT is `keys case`,
// `keys model` or a catalogue name.
#include "inputs/case_shape.hpp"
#include "models/model_file.hpp"
#include "text/json_schema.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

namespace fs = std::filesystem;

void add_key_rows(const Shape& shape, const std::string& prefix, std::string& rows) {
  for (const Key& key : shape.keys) {
    rows += fmt::format("| `{}{}` | {} | {} |\n", prefix, key.name, key.shape.describe(), key.description);
    const bool is_described_elsewhere = key.name == "model" || (prefix == "boundary." && key.name != "left");
    if (!is_described_elsewhere) add_key_rows(key.shape, prefix + key.name + ".", rows);
  }
  if (shape.other && shape.keys.empty()) add_key_rows(*shape.other, prefix + "NAME.", rows);
  if (shape.item) add_key_rows(*shape.item, prefix + "N.", rows);
}

std::string key_table(const Shape& shape) {
  std::string rows = "| Key | Value | Meaning |\n|---|---|---|\n";
  add_key_rows(shape, "", rows);
  return rows;
}

std::string movement_text(const Value& model) {
  const bool has_taxis = std::ranges::any_of(model["species"].items,
                                             [](const Value& item) { return item.find("taxis") != nullptr; });
  if (!has_taxis) return "Species that move also diffuse with `D` and drift with `K` and `K_y`.";
  std::string text = "| Species | Diffusion | Drift | Taxis |\n|---|---|---|---|";
  for (const Value& item : model["species"].items) {
    std::vector<std::string> drifts;
    std::vector<std::string> pulls;
    for (const Value& each : item["advection"].items)
      drifts.push_back("`" + each.text + "`");
    for (const Value& each : item["taxis"].items)
      pulls.push_back(fmt::format("`{}` up `{}`", each.text, each.key));
    if (item.find("diffusion") != nullptr)
      text += fmt::format("\n| `{}` | `{}` | {} | {} |", item.key, item["diffusion"].text, joined(drifts),
                          joined(pulls));
  }
  return text;
}

std::string model_tables(const std::string& name) {
  const Value model = load_model(Value::scalar(name), read_file);
  std::string text = fmt::format("{}\n\nSource: {}.\n\n## Equations\n\n```\n", model["description"].text,
                                 model["source"].text);
  for (const Value& item : model["definitions"].items)
    text += fmt::format("{} = {}\n", item.key, item.text);
  for (const Value& item : model["species"].items)
    text += fmt::format("d{}/dt = {}\n", item.key, model["equations"][item.key].text);
  text += "```\n\n" + movement_text(model) +
          "\n\n"
          "| Species | Start | Unit | Meaning | Role | New infections |\n|---|---|---|---|---|---|\n";
  for (const Value& item : model["species"].items) {
    std::vector<std::string> roles;
    if (says_true(item["infected"])) roles.emplace_back("infected");
    if (item.find("diffusion") != nullptr) roles.emplace_back("moves");
    const Value* cases = model["new_infections"].find(item.key);
    text +=
        fmt::format("| `{}` | {} | {} | {} | {} | {} |\n", item.key,
                    item.find("initial") != nullptr ? item["initial"].text : "0", item["unit"].text,
                    item["description"].text, joined(roles), cases != nullptr ? "`" + cases->text + "`" : "");
  }
  text += "\n## Parameters\n\n| Parameter | Value | Unit | Range | Meaning |\n|---|---|---|---|---|\n";
  for (const Value& item : model["parameters"].items) {
    const std::vector<Value>& range = item["range"].items;
    text += fmt::format("| `{}` | {} | {} | {} | {} |\n", item.key, item["value"].text, item["unit"].text,
                        range[0].text == "-.inf"
                            ? "any"
                            : range[0].text + (range[1].text == ".inf" ? " or more" : " to " + range[1].text),
                        item["description"].text);
  }
  return text;
}

std::string regenerated(std::string page) {
  constexpr std::string_view opening = "<!-- generated: ";
  for (std::size_t at = page.find(opening); at != std::string::npos; at = page.find(opening, at + 1)) {
    const std::string what = page.substr(at + opening.size(), page.find(" -->", at) - at - opening.size());
    const std::size_t start = page.find('\n', at) + 1;
    page.replace(start, page.find("<!-- end -->", start) - start,
                 what == "keys case"    ? key_table(case_shape())
                 : what == "keys model" ? key_table(model_shape())
                                        : model_tables(what));
  }
  return page;
}

int update(const fs::path& docs, bool only_checks) {
  std::vector<std::pair<fs::path, std::string>> files{
      {docs / "schemas/case.json", json_schema(case_shape(), "epifront case")},
      {docs / "schemas/model.json", json_schema(model_shape(), "epifront model")}};
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(docs))
    if (entry.path().extension() == ".md")
      files.emplace_back(entry.path(), regenerated(read_file(entry.path())));
  int status = 0;
  for (const auto& [path, text] : files) {
    if (fs::exists(path) && read_file(path) == text) continue;
    fmt::print("{} {}\n", only_checks ? "out of date; build the target `docs`:" : "wrote", path.string());
    if (only_checks)
      status = 1;
    else
      write_file(path, text);
  }
  return status;
}

} // namespace
} // namespace epifront

int main(int argc, char** /*argv*/) { // NOLINT(bugprone-exception-escape): its message is the report.
  return epifront::update(EPIFRONT_DOCS, argc > 1);
}
