#include "meshes/geodata/vector_file.hpp"

#include "meshes/geodata/gdal_dataset.hpp"
#include "meshes/geodata/projections.hpp"
#include "text/csv.hpp"
#include "text/files.hpp"
#include "text/limits.hpp"
#include "text/row_choice.hpp"
#include "text/spelling.hpp"
#include "text/unicode.hpp"

#include <cmath>
#include <fmt/format.h>
#include <fstream>
#include <ogrsf_frmts.h>
#include <set>

namespace epifront {
namespace {

bool is_utf16(const std::string& path) {
  std::string start(2, ' ');
  return std::ifstream(path).read(start.data(), std::ssize(start)) &&
         (start == "\xFF\xFE" || start == "\xFE\xFF");
}

/// The folder with the archive's first shapefile, or else its first other file of ours.
std::string inside_archive(const std::string& archive) {
  const CPLStringList names(VSIReadDirRecursive(archive.c_str()));
  for (const std::string extension : {".shp", ".gpkg", ".geojson"}) {
    for (int k = 0; k < names.size(); ++k) {
      const std::filesystem::path name = names[k];
      if (lower_case(name.extension().string()) != extension || name.filename().string().starts_with('.'))
        continue;
      const std::string inside = (extension == ".shp" ? name.parent_path() : name).string();
      return inside.empty() ? archive : archive + "/" + inside;
    }
  }
  return archive;
}

std::string text_of_field(const OGRFeature& feature, int index, const std::string& file) {
  const OGRFieldDefn& field = *feature.GetFieldDefnRef(index);
  if (!feature.IsFieldSetAndNotNull(index)) return "";
  if (field.GetSubType() == OFSTBoolean) return feature.GetFieldAsInteger(index) != 0 ? "true" : "false";
  if (field.GetType() == OFTReal) return fmt::format("{}", feature.GetFieldAsDouble(index));
  return trimmed(decode_text(feature.GetFieldAsString(index), file));
}

std::optional<double> number_in_field(const std::string& text, char decimal) {
  return text == "true" ? 1 : text == "false" ? 0 : read_number(text, decimal);
}

Dataset open_vector(const VectorSource& source, const GdalMessages& messages) {
  std::string name = local_file(source.path, source.where);
  std::vector<const char*> drivers{"GeoJSON", "ESRI Shapefile", "GPKG"};
  if (lower_case(source.path.extension().string()) == ".zip") {
    name = inside_archive("/vsizip/{" + name + "}");
  } else if (is_utf16(name)) {
    name = decode_text(read_file(name, source.where), name); // This driver also takes the text itself.
    drivers = {"GeoJSON"};
    if (!trimmed(name).starts_with('{')) name.clear();
  }
  Dataset dataset = open_dataset(name, GDAL_OF_VECTOR, drivers);
  if (!dataset || !messages.failure().empty())
    throw InputError(source.where, fmt::format("cannot read {} as GeoJSON, a shapefile or a GeoPackage. {}",
                                               source.path.string(), messages.failure()));
  return dataset;
}

OGRLayer& chosen_layer(GDALDataset& dataset, const VectorSource& source) {
  std::vector<OGRLayer*> layers;
  std::vector<std::string> names;
  for (OGRLayer* layer : dataset.GetLayers()) {
    if (layer->GetGeomType() == wkbNone) continue;
    layers.push_back(layer);
    names.emplace_back(layer->GetName());
  }
  const std::string file = source.path.string();
  if (source.layer.is_null() && layers.size() == 1) return *layers[0];
  if (layers.empty()) throw InputError(source.where, file + " has no layer of borders or points");
  if (source.layer.is_null())
    throw InputError(source.where, fmt::format("{} holds several layers; choose one with the key 'layer': {}",
                                               file, joined(names)));
  const std::optional<std::size_t> index = find_name(names, source.layer.text);
  if (!index)
    throw InputError(source.layer.where, fmt::format("{} has no layer '{}'{}", file, source.layer.text,
                                                     suggestion(source.layer.text, names)));
  return *layers[*index];
}

/// The attributes of all features, as text.
class Attributes {
public:
  Attributes(OGRLayer& layer, const VectorSource& source) : file_(source.path.string()) {
    const OGRFeatureDefn& definition = *layer.GetLayerDefn();
    for (int k = 0; k < definition.GetFieldCount(); ++k)
      names_.push_back(decode_text(definition.GetFieldDefn(k)->GetNameRef(), file_));
    columns_.resize(names_.size());
    for (const OGRFeatureUniquePtr& feature : layer) {
      if (++count_ * std::max<std::size_t>(1, names_.size()) > limits::table_cells)
        throw InputError(source.where, fmt::format("{} is over the limit of {} attributes; cut it down first",
                                                   file_, limits::table_cells));
      for (int k = 0; k < definition.GetFieldCount(); ++k)
        columns_[k].push_back(text_of_field(*feature, k, file_));
    }
  }

  [[nodiscard]] std::size_t count() const { return count_; }

  [[nodiscard]] const std::vector<std::string>& column(const Value& name) const {
    const std::optional<std::size_t> index = find_name(names_, name.text);
    if (!index)
      throw InputError(name.where, fmt::format("{} has no column '{}'{}", file_, name.text,
                                               suggestion(name.text, names_)));
    return columns_[*index];
  }

  void keep(const std::vector<bool>& is_kept) {
    for (std::vector<std::string>& texts : columns_) {
      std::size_t row = 0;
      std::erase_if(texts, [&](const std::string&) { return !is_kept[row++]; });
    }
  }

  /// Of the columns of text, that which tells the most features apart. One that is called a name comes first.
  [[nodiscard]] std::string likely_labels() const {
    std::string best;
    std::pair<bool, std::size_t> best_merit{false, 0};
    for (std::size_t k = 0; k < names_.size(); ++k) {
      const std::string name = folded_name(names_[k]);
      const bool is_called_name =
          std::ranges::any_of(std::array{"name", "nom", "district", "_en", "_fr", "_pt", "_es"},
                              [&](const char* word) { return name.find(word) != std::string::npos; });
      const bool is_second_name =
          name.starts_with("varname") || name.starts_with("nl_name") || name.starts_with("engtype");
      const std::pair merit(is_called_name && !is_second_name,
                            std::set(columns_[k].begin(), columns_[k].end()).size());
      if (has_text(columns_[k]) && merit >= best_merit)
        std::tie(best, best_merit) = std::pair(names_[k], merit);
    }
    return best;
  }

  [[nodiscard]] std::string distinct_column() const {
    for (std::size_t k = 0; k < names_.size(); ++k)
      if (has_text(columns_[k]) &&
          std::set(columns_[k].begin(), columns_[k].end()).size() == columns_[k].size())
        return names_[k];
    return "";
  }

  /// Whether it has words, and no number.
  static bool has_text(const std::vector<std::string>& texts) {
    return std::ranges::none_of(texts,
                                [](const std::string& text) {
                                  return number_in_field(text, '.') || number_in_field(text, ',');
                                }) &&
           std::ranges::any_of(texts, [](const std::string& text) { return !text.empty(); });
  }

private:
  std::string file_;
  std::size_t count_ = 0;
  std::vector<std::string> names_;
  std::vector<std::vector<std::string>> columns_;
};

void read_values(const std::vector<std::string>& texts, const VectorSource& source,
                 std::vector<StoredFeature>& features) {
  for (std::size_t k = 0; k < texts.size(); ++k) {
    if (!source.decimal && texts[k].find(',') != std::string::npos && is_number({texts[k]}))
      throw InputError(
          source.field.where,
          fmt::format("{} has '{}' in this column, whose comma may be a decimal sign or separate thousands; "
                      "say which with 'decimal: comma' or 'decimal: point' in the entry for '{}'",
                      source.path.string(), texts[k], source.name));
    const std::optional<double> number = number_in_field(texts[k], source.decimal.value_or('.'));
    if (!number && !is_mark_of_a_hole(texts[k]) && std::ranges::count(source.missing.words, texts[k]) == 0)
      throw InputError(source.field.where,
                       fmt::format("{0} has '{1}' in this column for {2}, which is not a number; if "
                                   "it marks a missing one, give '{3}' the key 'missing: {1}'",
                                   source.path.string(), texts[k], features[k].label, source.name));
    features[k].value = number && !source.missing.has_code(*number) ? *number : NAN;
  }
}

} // namespace

VectorFile::VectorFile(const VectorSource& source, Reading reading) {
  const GdalMessages messages;
  const Dataset dataset = open_vector(source, messages);
  OGRLayer& layer = chosen_layer(*GDALDataset::FromHandle(dataset.get()), source);
  wkt = coordinate_system(source, layer.GetSpatialRef());
  if (reading == Reading::coordinate_system) return;

  Attributes attributes(layer, source);
  const std::vector<bool> is_kept = chosen_rows(
      source.rows, attributes.count(), [&](const Value& name) { return attributes.column(name); },
      source.path.string());
  if (static_cast<std::size_t>(std::ranges::count(is_kept, true)) > limits::features)
    throw InputError(source.where,
                     fmt::format("{} is over the limit of {} features; choose some with the key 'rows'",
                                 source.path.string(), limits::features));
  attributes.keep(is_kept);
  std::size_t row = 0;
  for (const OGRFeatureUniquePtr& feature : layer)
    if (row < is_kept.size() && is_kept[row++])
      features.push_back({Geometry(feature->StealGeometry()), std::to_string(row)});
  if (!messages.failure().empty() || row != is_kept.size())
    throw InputError(source.where,
                     fmt::format("cannot read all of {}. {}", source.path.string(), messages.failure()));
  if (features.empty()) throw InputError(source.where, source.path.string() + " has no features");

  has_values = !source.field.is_null() && !Attributes::has_text(attributes.column(source.field));
  const bool field_has_names = !source.field.is_null() && !has_values;
  if (field_has_names)
    warnings.push_back(
        fmt::format("the column '{}' holds no numbers, so it only names the regions. In expressions, '{}' "
                    "is the share of each cell that the features cover",
                    source.field.text, source.name));
  const Value label = !source.label.is_null() ? source.label
                      : field_has_names       ? source.field
                                              : Value::scalar(attributes.likely_labels());
  label_column = label.text;
  distinct_column = attributes.distinct_column();
  for (std::size_t k = 0; k < features.size() && !label_column.empty(); ++k)
    if (const std::string& text = attributes.column(label)[k]; !text.empty()) features[k].label = text;
  if (has_values) read_values(attributes.column(source.field), source, features);
  messages.add_to(warnings, source.path);
}

bool has_coordinate_system(const VectorSource& source) {
  return !VectorFile(source, VectorFile::Reading::coordinate_system).wkt.empty();
}

} // namespace epifront
