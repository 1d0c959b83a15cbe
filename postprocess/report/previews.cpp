// Reads frames back a piece at a time, so that the whole grid is never in memory.
#include "postprocess/report/parts.hpp"

#include <vtkBase64Utilities.h>
#include <vtkCellData.h>
#include <vtkDataArraySelection.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkUnsignedCharArray.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLImageDataReader.h>
#include <vtkXMLUtilities.h>

namespace epifront::report {
namespace {

namespace fs = std::filesystem;
using Element = vtkSmartPointer<vtkXMLDataElement>;

constexpr double most_values = 1.9e6;     // 5 MB of the page.
constexpr double most_cells_read = 2.5e7; // Keeps the report a small part of a large run.
constexpr int most_side = 128;
constexpr int most_length = 500;

/// The element inside the root of an XML file, or null.
Element content_of(const fs::path& path) {
  vtkObject::GlobalWarningDisplayOff();
  const Element root =
      fs::exists(path) ? Element::Take(vtkXMLUtilities::ReadElementFromFile(path.c_str())) : nullptr;
  return root != nullptr && root->GetNumberOfNestedElements() > 0 ? root->GetNestedElement(0) : nullptr;
}

std::vector<std::string> attributes_in(vtkXMLDataElement* parent, const char* attribute) {
  std::vector<std::string> values;
  for (int k = 0; parent != nullptr && k < parent->GetNumberOfNestedElements(); ++k)
    if (const char* value = parent->GetNestedElement(k)->GetAttribute(attribute)) values.emplace_back(value);
  return values;
}

std::vector<std::string> arrays_of(const Element& image) {
  std::vector<std::string> names =
      attributes_in(image != nullptr ? image->FindNestedElementWithName("PCellData") : nullptr, "Name");
  std::erase(names, "vtkGhostType");
  return names;
}

/// Blocks of a whole number of cells, so that even blocks show no pattern of their own.
struct Blocks {
  explicit Blocks(const Element& image) {
    image->GetVectorAttribute("WholeExtent", 6, extent.data());
    for (const int axis : {0, 1}) {
      size[axis] = 1 + (extent[2 * axis + 1] - 1) / (extent[3] > 1 ? most_side : most_length);
      count[axis] = 1 + (extent[2 * axis + 1] - 1) / size[axis];
    }
  }
  std::array<int, 6> extent{0, 1, 0, 1, 0, 0};
  std::array<int, 2> size{};
  std::array<int, 2> count{};
};

/// Sums and counts, for each block, of the values that are numbers and not hidden.
void add_piece(vtkImageData* piece, const std::string& name, const Blocks& blocks,
               std::vector<std::pair<double, int>>& sums) {
  auto* array = vtkDoubleArray::SafeDownCast(piece->GetCellData()->GetArray(name.c_str()));
  const int* extent = piece->GetExtent();
  if (array == nullptr || array->GetNumberOfValues() != piece->GetNumberOfCells() || extent[0] < 0 ||
      extent[2] < 0 || extent[1] > blocks.extent[1] || extent[3] > blocks.extent[3])
    return;
  const double* value = array->GetPointer(0);
  const unsigned char* hidden =
      piece->GetCellGhostArray() != nullptr ? piece->GetCellGhostArray()->GetPointer(0) : nullptr;
  for (int j = extent[2]; j < extent[3]; ++j) {
    auto* row = sums.data() + static_cast<std::ptrdiff_t>(j / blocks.size[1]) * blocks.count[0];
    for (int i = extent[0]; i < extent[1];) {
      auto& block = row[i / blocks.size[0]];
      auto [sum, count] = block;
      for (const int end = std::min(extent[1], (i / blocks.size[0] + 1) * blocks.size[0]); i < end;
           ++i, ++value) {
        if ((hidden != nullptr && *hidden++ != 0) || !std::isfinite(*value)) continue;
        sum += *value;
        ++count;
      }
      block = {sum, count};
    }
  }
}

/// Adds one image's block means to each field's list. A piece that cannot be read leaves a gap.
void add_image(const fs::path& path, const std::vector<std::string>& names, const Blocks& blocks,
               std::vector<std::vector<double>>& means) {
  std::vector sums(names.size(), std::vector<std::pair<double, int>>(
                                     static_cast<std::size_t>(blocks.count[0]) * blocks.count[1]));
  for (const std::string& source : attributes_in(content_of(path), "Source")) {
    const vtkNew<vtkXMLImageDataReader> reader;
    reader->SetFileName((path.parent_path() / source).c_str());
    reader->UpdateInformation();
    reader->GetCellDataArraySelection()->DisableAllArrays();
    reader->SetCellArrayStatus("vtkGhostType", 1);
    for (const std::string& name : names)
      reader->SetCellArrayStatus(name.c_str(), 1);
    reader->Update();
    for (std::size_t k = 0; k < names.size(); ++k)
      add_piece(reader->GetOutput(), names[k], blocks, sums[k]);
  }
  for (std::size_t k = 0; k < names.size(); ++k)
    for (const auto& [sum, count] : sums[k])
      means[k].push_back(count > 0 ? sum / count : NAN);
}

/// 0 to 65534 from the lowest value to the highest, and 65535 for none.
Json packed(const std::string& name, const std::vector<double>& values) {
  double low = INFINITY;
  double high = -INFINITY;
  for (const double value : values)
    std::tie(low, high) = std::pair(std::fmin(low, value), std::fmax(high, value));
  std::vector<unsigned char> bytes;
  for (const double value : values) {
    const long code = std::isnan(value) ? 65535
                      : high > low      ? std::lround(65534 * (value - low) / (high - low))
                                        : 0;
    bytes.insert(bytes.end(),
                 {static_cast<unsigned char>(code & 255), static_cast<unsigned char>(code >> 8)});
  }
  std::string text(bytes.size() * 4 / 3 + 4, '\0');
  text.resize(
      vtkBase64Utilities::Encode(bytes.data(), bytes.size(), reinterpret_cast<unsigned char*>(text.data())));
  return {{"name", name}, {"low", low}, {"high", high}, {"data", text}};
}

Json read_fields(const std::vector<fs::path>& images, const std::vector<std::string>& names,
                 const Blocks& blocks) {
  std::vector<std::vector<double>> means(names.size());
  for (const fs::path& path : images)
    add_image(path, names, blocks, means);
  Json fields = Json::array();
  for (std::size_t k = 0; k < names.size(); ++k)
    fields.push_back(packed(names[k], means[k]));
  return fields;
}

} // namespace

Json read_previews(const fs::path& folder, const std::vector<std::string>& names) {
  const Element collection = content_of(folder / "fields.pvd");
  const std::vector<std::string> files = attributes_in(collection, "file");
  const Element first = files.empty() ? nullptr : content_of(folder / files.front());
  if (first == nullptr) return nullptr;
  const Blocks blocks(first);
  const double images = std::min(most_values / blocks.count[0] / blocks.count[1],
                                 most_cells_read / blocks.extent[1] / blocks.extent[3]);
  const auto available = static_cast<double>(files.size());

  std::vector<std::string> fields = arrays_of(first);
  std::ranges::stable_sort(
      fields, {}, [&](const std::string& name) { return std::ranges::find(names, name) - names.begin(); });
  fields.resize(
      std::min(fields.size(), static_cast<std::size_t>(std::max(1.0, images / std::min(available, 11.0)))));
  const auto count = static_cast<std::size_t>(
      std::min(available, std::clamp(images / static_cast<double>(fields.size()), 2.0, 201.0)));
  std::vector<fs::path> paths;
  std::vector<double> times;
  for (std::size_t k = 0; k < count; ++k) {
    const int frame = count == 1 ? 0
                                 : static_cast<int>(std::lround(static_cast<double>(k) * (available - 1) /
                                                                static_cast<double>(count - 1)));
    paths.push_back(folder / files[frame]);
    collection->GetNestedElement(frame)->GetScalarAttribute("timestep", times.emplace_back());
  }

  std::array<double, 3> origin{};
  std::array<double, 3> spacing{};
  first->GetVectorAttribute("Origin", 3, origin.data());
  first->GetVectorAttribute("Spacing", 3, spacing.data());
  const auto ends = [&](int axis) {
    return std::array{origin[axis], origin[axis] + spacing[axis] * blocks.count[axis] * blocks.size[axis]};
  };
  const fs::path maps = folder / "fields/maps.pvti";
  return {{"x", ends(0)},
          {"y", ends(1)},
          {"columns", blocks.count[0]},
          {"rows", blocks.count[1]},
          {"block", blocks.size},
          {"times", times},
          {"fields", read_fields(paths, fields, blocks)},
          {"maps", read_fields({maps}, arrays_of(content_of(maps)), blocks)}};
}

} // namespace epifront::report
