#include "tests/support/workspace.hpp"

#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLPImageDataReader.h>
#include <vtkXMLUtilities.h>

namespace epifront {

std::vector<Image> Workspace::frames(const std::string& output_folder) const {
  const auto root = vtkSmartPointer<vtkXMLDataElement>::Take(
      vtkXMLUtilities::ReadElementFromFile(path(output_folder + "/fields.pvd").c_str()));
  if (root == nullptr) throw std::runtime_error("fields.pvd is not valid XML");
  vtkXMLDataElement* collection = root->FindNestedElementWithName("Collection");
  std::vector<Image> images;
  for (int k = 0; k < collection->GetNumberOfNestedElements(); ++k) {
    vtkXMLDataElement* entry = collection->GetNestedElement(k);
    const vtkNew<vtkXMLPImageDataReader> reader;
    reader->SetFileName(path(output_folder + "/" + entry->GetAttribute("file")).c_str());
    reader->Update();
    vtkImageData* data = reader->GetOutput();
    Image image{std::stod(entry->GetAttribute("timestep")),
                {data->GetDimensions()[0] - 1, data->GetDimensions()[1] - 1},
                {data->GetOrigin()[0], data->GetOrigin()[1]},
                {data->GetSpacing()[0], data->GetSpacing()[1]},
                {}};
    for (int a = 0; a < data->GetCellData()->GetNumberOfArrays(); ++a) {
      vtkDataArray* array = data->GetCellData()->GetArray(a);
      std::vector<double>& values = image.arrays[array->GetName()];
      for (vtkIdType cell = 0; cell < array->GetNumberOfTuples(); ++cell)
        values.push_back(array->GetTuple1(cell));
    }
    images.push_back(std::move(image));
  }
  return images;
}

} // namespace epifront
