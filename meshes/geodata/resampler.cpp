#include "meshes/geodata/resampler.hpp"

#include "meshes/geodata/cell_blend.hpp"
#include "meshes/geodata/cell_weights.hpp"
#include "text/limits.hpp"

#include <cmath>
#include <fmt/format.h>
#include <map>

namespace epifront {
namespace {

bool lie_alike(const PixelGrid& a, const PixelGrid& b) {
  constexpr double round_off = 1e-3; // In pixels.
  const double pixel = std::hypot(a.transform[1], a.transform[4]);
  const auto agree_at = [&](int column, int row) {
    const Point first = a.position(column, row);
    const Point second = b.position(column, row);
    return std::hypot(first[0] - second[0], first[1] - second[1]) < round_off * pixel;
  };
  return a.columns == b.columns && a.rows == b.rows && a.wkt == b.wkt && agree_at(0, 0) &&
         agree_at(a.columns, 0) && agree_at(0, a.rows);
}

} // namespace

class Resampler::Parts {
public:
  Parts(RasterSource given, const Grid& grid, std::optional<Georeference> place,
        std::vector<GlobalCell> chosen)
      : source(std::move(given)), grid(grid), georeference(std::move(place)), cells(std::move(chosen)),
        file_(open_raster(source)), blend_(source.resample) {
    lay_out();
  }

  std::vector<double> read(std::size_t slice, const std::vector<bool>* matters, PixelFindings& findings) {
    const std::size_t time = turn_to(slice, findings);
    if (file_->has_bytes) findings.codes.expect_bytes();
    std::vector<double> values(cells.size());
    for (Block& block : blocks_) {
      if (block.weights.ends.empty()) block.weights = weights_of(block);
      const std::vector<double> stored = read_window(time, block.weights.window, findings);
      std::vector<double> pixels(stored.size());
      std::ranges::transform(stored, pixels.begin(),
                             [&](double each) { return file_->unpacked(each, source.missing); });
      std::vector<bool> is_used(matters != nullptr ? pixels.size() : 0);
      for (std::size_t k = 0; k < block.members.size(); ++k) {
        values[block.members[k]] = value_of(block.weights, k, pixels);
        if (matters == nullptr || !(*matters)[block.members[k]]) continue;
        findings.mixes_values = findings.mixes_values || blend_.is_mixed();
        for (const CellWeights::Pixel& pixel : block.weights.of(k))
          is_used[pixel.place] = true;
      }
      for (std::size_t k = 0; k < is_used.size(); ++k)
        if (is_used[k]) note_pixel(stored[k], pixels[k], findings);
      if (!source.slices) block.weights = {};
    }
    return values;
  }

  std::vector<double> shares_with_data() {
    PixelFindings unused;
    const std::size_t time = turn_to(0, unused);
    std::vector<double> shares(cells.size());
    for (const Block& block : blocks_) {
      const CellWeights weights = weights_of(block);
      const std::vector<double> stored = read_window(time, weights.window, unused);
      for (std::size_t k = 0; k < block.members.size(); ++k) {
        double with_data = 0;
        double without = weights.beyond_edge[k];
        for (const auto [place, weight] : weights.of(k))
          (std::isnan(file_->unpacked(stored[place], source.missing)) ? without : with_data) += weight;
        shares[block.members[k]] = with_data > 0 ? with_data / (with_data + without) : 0;
      }
    }
    return shares;
  }

  RasterSource source;
  Grid grid;
  std::optional<Georeference> georeference;
  std::vector<GlobalCell> cells;

private:
  struct Block {
    std::vector<std::size_t> members; ///< Places in `cells`.
    CellWeights weights;
  };

  /// Groups the cells into squares whose pixels take some tens of megabytes.
  void lay_out() {
    constexpr double pixels_across_a_block = 1024;
    constexpr double most_cells_across = 256;
    maker_.emplace(file_->pixels, grid, georeference);
    const double across = maker_->pixels_across_a_cell();
    const bool takes_areas =
        source.resample != Resampling::nearest && source.resample != Resampling::bilinear;
    if (takes_areas && std::min(across * across, 1.0 * file_->pixels.columns * file_->pixels.rows) >
                           limits::pixels_of_a_cell)
      throw InputError(source.where,
                       fmt::format("a cell is over the limit of {} pixels of {}; take smaller cells, or "
                                   "a coarser raster",
                                   limits::pixels_of_a_cell, source.path.string()));
    const auto side = static_cast<int>(std::clamp(pixels_across_a_block / across, 1.0, most_cells_across));
    std::map<GlobalCell, std::vector<std::size_t>> members;
    for (std::size_t k = 0; k < cells.size(); ++k)
      members[{cells[k][1] / side, cells[k][0] / side}].push_back(k);
    blocks_.clear();
    for (auto& entry : members)
      blocks_.push_back({std::move(entry.second), {}});
  }

  [[nodiscard]] CellWeights weights_of(const Block& block) const {
    std::vector<GlobalCell> own(block.members.size());
    std::ranges::transform(block.members, own.begin(), [&](std::size_t k) { return cells[k]; });
    CellWeights weights = maker_->weights(own, source.resample);
    weights.pixels.shrink_to_fit();
    return weights;
  }

  /// Opens the slice's file, and returns its place there. The files of a set may lie on different grids.
  std::size_t turn_to(std::size_t slice, PixelFindings& findings) {
    if (!source.slices) return 0;
    const auto [file, index] = source.slices->slices.at(slice);
    if (source.slices->files[file] == source.path) return index;
    RasterSource next = source;
    next.path = source.slices->files[file];
    std::unique_ptr<RasterFile> opened = open_raster(next);
    if (opened->pixels.wkt.empty() != file_->pixels.wkt.empty() || opened->facts.unit != file_->facts.unit)
      throw InputError(source.where,
                       fmt::format("{} and {} differ in their unit, or in having a coordinate system",
                                   source.path.string(), next.path.string()));
    const bool has_moved = !lie_alike(opened->pixels, file_->pixels);
    file_ = std::move(opened);
    source = std::move(next);
    if (findings.warnings.empty()) findings.warnings = file_->facts.warnings;
    if (has_moved) lay_out();
    return index;
  }

  /// A window that goes round the earth is read in pieces.
  std::vector<double> read_window(std::size_t time, const Window& window, PixelFindings& findings) {
    const GdalMessages messages;
    const int round = maker_->columns_round();
    std::vector<double> values(window.size());
    std::vector<double> piece_values;
    for (int done = 0; done < window.columns && !values.empty();) {
      const int first = round > 0 ? (window.first_column + done + round) % round : window.first_column;
      const Window piece{first, window.first_row,
                         round > 0 ? std::min(window.columns - done, round - first) : window.columns,
                         window.rows};
      piece_values.resize(piece.size());
      if (!file_->read(time, piece, piece_values))
        throw InputError(source.where,
                         fmt::format("cannot read {}: {}", source.path.string(), messages.failure()));
      for (std::ptrdiff_t row = 0; row < window.rows; ++row)
        std::copy_n(piece_values.begin() + row * piece.columns, piece.columns,
                    values.begin() + row * window.columns + done);
      done += piece.columns;
    }
    messages.add_to(findings.warnings, source.path);
    return values;
  }

  double value_of(const CellWeights& weights, std::size_t cell, const std::vector<double>& pixels) {
    const std::span<const CellWeights::Pixel> own = weights.of(cell);
    const double fill = source.fill.value_or(NAN);
    const double beyond = source.ends_with_mesh && !own.empty() ? 0 : weights.beyond_edge[cell];
    blend_.clear();
    if (own.empty() && (!source.fill || beyond == 0)) return source.fill.value_or(INFINITY);
    if (source.resample == Resampling::bilinear && std::isnan(pixels[own[0].place]) && !source.fill)
      return NAN;
    for (const auto [place, weight] : own)
      if (const double value = std::isnan(pixels[place]) ? fill : pixels[place]; !std::isnan(value))
        blend_.add(value, weight);
    if (source.fill && beyond > 0) blend_.add(fill, beyond);
    return blend_.value(grid.cell_size());
  }

  /// A code is put in before scaling, but after an offset the stored numbers say nothing.
  void note_pixel(double stored, double value, PixelFindings& findings) const {
    findings.reaches_any = true;
    findings.has_data = findings.has_data || !std::isnan(value);
    if (!std::isnan(value) && !source.missing.is_complete)
      findings.codes.see(file_->offset == 0 ? stored : value);
  }

  std::unique_ptr<RasterFile> file_;
  std::optional<WeightMaker> maker_;
  std::vector<Block> blocks_;
  CellBlend blend_;
};

Resampler::Resampler(const RasterSource& source, const Grid& grid,
                     const std::optional<Georeference>& georeference, std::vector<GlobalCell> cells)
    : parts_(std::make_unique<Parts>(source, grid, georeference, std::move(cells))) {}

Resampler::Resampler(Resampler&&) noexcept = default;
Resampler::~Resampler() = default;

Resampler Resampler::for_cells(std::vector<GlobalCell> cells) const {
  return {parts_->source, parts_->grid, parts_->georeference, std::move(cells)};
}

std::vector<double> Resampler::read(std::size_t slice, const std::vector<bool>& matters,
                                    PixelFindings& findings) {
  return parts_->read(slice, &matters, findings);
}

std::vector<double> Resampler::shares_with_data() {
  return parts_->shares_with_data();
}

std::vector<double> Resampler::read(std::size_t slice) {
  PixelFindings unused;
  return parts_->read(slice, nullptr, unused);
}

} // namespace epifront
