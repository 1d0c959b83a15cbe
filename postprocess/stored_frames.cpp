#include "postprocess/stored_frames.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>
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

namespace epifront {
namespace {

namespace fs = std::filesystem;
using Element = vtkSmartPointer<vtkXMLDataElement>;

constexpr const char* mask_array = "vtkGhostType";

bool is_file(const fs::path& path) {
  std::error_code unknown;
  return fs::is_regular_file(path, unknown);
}

/// The element of this name inside the root of an XML file, or null.
Element content_of(const fs::path& path, const char* name) {
  vtkObject::GlobalWarningDisplayOff();
  const Element root =
      is_file(path) ? Element::Take(vtkXMLUtilities::ReadElementFromFile(path.c_str())) : nullptr;
  return root != nullptr ? root->FindNestedElementWithName(name) : nullptr;
}

std::vector<vtkXMLDataElement*> elements_in(vtkXMLDataElement* parent, std::string_view name) {
  std::vector<vtkXMLDataElement*> found;
  for (int k = 0; parent != nullptr && k < parent->GetNumberOfNestedElements(); ++k)
    if (parent->GetNestedElement(k)->GetName() == name) found.push_back(parent->GetNestedElement(k));
  return found;
}

std::string attribute_of(vtkXMLDataElement* element, const char* name) {
  const char* value = element->GetAttribute(name);
  return value != nullptr ? value : "";
}

std::int64_t cells_in(const std::array<int, 6>& extent) {
  return std::int64_t{extent[1] - extent[0]} * (extent[3] - extent[2]);
}

bool has_sound_pieces(const ImageIndex& image) {
  std::int64_t cells = 0;
  for (const auto& [path, extent] : image.pieces) {
    for (const int axis : {0, 1})
      if (extent[2 * axis] < 0 || extent[2 * axis + 1] <= extent[2 * axis] ||
          extent[2 * axis + 1] > image.cells[axis])
        return false;
    cells += cells_in(extent);
  }
  return cells > 0 && cells == std::int64_t{image.cells[0]} * image.cells[1];
}

/// VTK's reader does not notice a file that ends within its values, and leaves the rest of them unset.
bool has_its_end(const fs::path& piece) {
  constexpr std::string_view end = "</VTKFile>\n";
  std::string found(end.size(), '\0');
  std::ifstream file(piece, std::ios::binary);
  file.seekg(-std::ssize(end), std::ios::end).read(found.data(), std::ssize(found));
  return found == end;
}

vtkSmartPointer<vtkImageData> read_arrays(const fs::path& path, const std::vector<std::string>& fields) {
  const vtkNew<vtkXMLImageDataReader> reader;
  reader->SetFileName(path.c_str());
  reader->UpdateInformation();
  reader->GetCellDataArraySelection()->DisableAllArrays();
  reader->SetCellArrayStatus(mask_array, 1);
  for (const std::string& name : fields)
    reader->SetCellArrayStatus(name.c_str(), 1);
  reader->Update();
  return reader->GetOutput();
}

/// Empty unless the piece has this array, with a value for each cell.
template <class Array>
std::span<const typename Array::ValueType> values_in(vtkImageData* piece, const std::string& name) {
  Array* array = Array::SafeDownCast(piece->GetCellData()->GetArray(name.c_str()));
  if (array == nullptr || array->GetNumberOfValues() != piece->GetNumberOfCells()) return {};
  return {array->GetPointer(0), static_cast<std::size_t>(array->GetNumberOfValues())};
}

} // namespace

std::optional<std::vector<ListedFrame>> read_frame_list(const fs::path& folder) {
  const Element collection = content_of(folder / "fields.pvd", "Collection");
  if (collection == nullptr) return std::nullopt;
  std::vector<ListedFrame> frames;
  for (vtkXMLDataElement* entry : elements_in(collection, "DataSet")) {
    const std::string time = attribute_of(entry, "timestep");
    frames.push_back({.index = folder / attribute_of(entry, "file")});
    if (std::from_chars(time.data(), time.data() + time.size(), frames.back().t).ec != std::errc())
      return std::nullopt;
  }
  return frames;
}

std::optional<ImageIndex> read_image_index(const fs::path& path) {
  const Element element = content_of(path, "PImageData");
  ImageIndex image;
  std::array<int, 6> whole{};
  if (element == nullptr || element->GetVectorAttribute("WholeExtent", 6, whole.data()) != 6 ||
      element->GetVectorAttribute("Origin", 3, image.origin.data()) != 3 ||
      element->GetVectorAttribute("Spacing", 3, image.spacing.data()) != 3)
    return std::nullopt;
  image.cells = {whole[1], whole[3]};
  for (vtkXMLDataElement* array : elements_in(element->FindNestedElementWithName("PCellData"), "PDataArray"))
    image.fields.push_back(attribute_of(array, "Name"));
  image.has_mask = std::erase(image.fields, mask_array) > 0;
  for (vtkXMLDataElement* piece : elements_in(element, "Piece")) {
    image.pieces.push_back({.path = path.parent_path() / attribute_of(piece, "Source")});
    piece->GetVectorAttribute("Extent", 6, image.pieces.back().extent.data());
  }
  return has_sound_pieces(image) ? std::optional(image) : std::nullopt;
}

bool read_piece(const ImageIndex& image, const ImageIndex::Piece& piece,
                const std::vector<std::string>& fields, const std::function<void(const PieceRow&)>& use) {
  if (!is_file(piece.path) || !has_its_end(piece.path)) return false;
  const vtkSmartPointer<vtkImageData> data = read_arrays(piece.path, fields);
  const std::array<int, 6>& extent = piece.extent;
  if (data == nullptr || !std::equal(extent.begin(), extent.end(), data->GetExtent())) return false;
  std::vector<std::span<const double>> arrays;
  for (const std::string& name : fields)
    if (arrays.emplace_back(values_in<vtkDoubleArray>(data, name)).empty()) return false;
  const std::span<const unsigned char> hidden = values_in<vtkUnsignedCharArray>(data, mask_array);
  if (image.has_mask == hidden.empty()) return false;

  const std::size_t columns = extent[1] - extent[0];
  PieceRow row{.first_column = extent[0], .row = extent[2], .fields = arrays, .hidden = {}};
  for (std::size_t first = 0; row.row < extent[3]; ++row.row, first += columns) {
    for (std::size_t k = 0; k < arrays.size(); ++k)
      row.fields[k] = arrays[k].subspan(first, columns);
    if (image.has_mask) row.hidden = hidden.subspan(first, columns);
    use(row);
  }
  return true;
}

} // namespace epifront
