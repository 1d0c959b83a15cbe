#include "solver/checkpoints/hdf5_file.hpp"

namespace epifront {
namespace {

template <class Type>
hid_t type_of() {
  return std::is_same_v<Type, char>     ? H5T_NATIVE_CHAR
         : std::is_same_v<Type, double> ? H5T_NATIVE_DOUBLE
                                        : H5T_NATIVE_UINT64;
}

} // namespace

class Hdf5File::Handle {
public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

private:
  hid_t id_;
};

Hdf5File::Hdf5File(const std::filesystem::path& path, Mode mode) {
  // Large arrays start on a page of their own, so that two nodes' caches never both hold a whole page.
  constexpr hsize_t page_bytes = 65536;
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // From this version on its own records have checksums.
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  // The output folder has its own lock.
  H5Pset_file_locking(access, /*use_file_locking=*/false, /*ignore_when_disabled=*/true);
  H5Pset_alignment(access, page_bytes, page_bytes);
  errno = 0;
  file_ = checked(mode == Mode::create ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)
                                       : H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

bool Hdf5File::close() {
  if (file_ >= 0) checked(H5Fclose(std::exchange(file_, -1)));
  return ok_;
}

hid_t Hdf5File::create(const std::string& name, hid_t type, std::span<const hsize_t> shape) {
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Handle links(H5Pcreate(H5P_LINK_CREATE));
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_create_intermediate_group(links, 1);
  H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER);
  return checked(H5Dcreate2(file_, name.c_str(), type, space, links, layout, H5P_DEFAULT));
}

template <class Type>
void Hdf5File::write_list(const std::string& name, std::span<const Type> values) {
  const Handle dataset(create(name, type_of<Type>(), std::array<hsize_t, 1>{values.size()}));
  if (!values.empty())
    checked(H5Dwrite(dataset, type_of<Type>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
}

template <class Type>
std::vector<Type> Hdf5File::read_list(const std::string& name) {
  const Handle dataset(checked(H5Dopen2(file_, name.c_str(), H5P_DEFAULT)));
  const Handle space(H5Dget_space(dataset));
  std::vector<Type> values(std::max<hssize_t>(checked(H5Sget_simple_extent_npoints(space)), 0));
  if (!values.empty())
    checked(H5Dread(dataset, type_of<Type>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

template void Hdf5File::write_list(const std::string&, std::span<const char>);
template void Hdf5File::write_list(const std::string&, std::span<const double>);
template void Hdf5File::write_list(const std::string&, std::span<const std::uint64_t>);
template std::vector<char> Hdf5File::read_list(const std::string&);
template std::vector<double> Hdf5File::read_list(const std::string&);
template std::vector<std::uint64_t> Hdf5File::read_list(const std::string&);

std::uint64_t Hdf5File::reserve_array(const std::string& name, const Grid& grid, std::size_t planes) {
  const std::array<hsize_t, 3> shape{planes, static_cast<hsize_t>(grid.axes[1].cells),
                                     static_cast<hsize_t>(grid.axes[0].cells)};
  const Handle dataset(create(name, H5T_IEEE_F64LE, shape));
  const haddr_t start = H5Dget_offset(dataset);
  checked(start == HADDR_UNDEF ? -1 : 0);
  return start;
}

void Hdf5File::read_array(const std::string& name, const Domain& domain, Planes& planes) {
  const Handle dataset(checked(H5Dopen2(file_, name.c_str(), H5P_DEFAULT)));
  const Handle in_file(H5Dget_space(dataset));
  const std::array<hsize_t, 3> shape{1, static_cast<hsize_t>(domain.rows()),
                                     static_cast<hsize_t>(domain.columns())};
  const Handle in_memory(H5Screate_simple(3, shape.data(), nullptr));
  std::vector<double> packed(shape[1] * shape[2]);
  for (std::size_t plane = 0; plane < planes.count(); ++plane) {
    const std::array<hsize_t, 3> first{plane, static_cast<hsize_t>(domain.extent(1).first),
                                       static_cast<hsize_t>(domain.extent(0).first)};
    checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, first.data(), nullptr, shape.data(), nullptr));
    checked(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, packed.data()));
    for (int j = 0; j < domain.rows(); ++j)
      std::copy_n(packed.data() + j * shape[2], shape[2], planes.row(plane, j));
  }
}

} // namespace epifront
