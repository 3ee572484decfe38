#include <algorithm>
#include <array>
#include <bit>

#include "logo/picture.hpp"

// stb_image refuses or misreads several kinds of BMP that Windows programs write, and takes a file that is cut short
// for a black one. So we read them all here.

namespace shopwire::maxima {
namespace {

class Bmp {
 public:
  explicit Bmp(ByteView file)
      : file_(file),
        header_size_(number(14, 4)),
        old_header_(header_size_ == 12),
        bits_(number(old_header_ ? 24 : 28, 2)),
        compression_(header_size_ < 20 ? 0 : number(30, 4)),
        start_(number(10, 4)) {}

  std::size_t bits() const { return bits_; }

  Picture decode() const {
    const std::int64_t width = static_cast<std::int32_t>(number(18, old_header_ ? 2 : 4));
    const std::int64_t height = static_cast<std::int32_t>(old_header_ ? number(20, 2) : number(22, 4));
    Picture::check_size(width, std::max(height, -height));
    const bool run_length = (compression_ == 1 && bits_ == 8) || (compression_ == 2 && bits_ == 4);
    const bool known_depth = bits_ > 0 && bits_ <= 32 && (bits_ > 8 ? bits_ % 8 == 0 : 8 % bits_ == 0);
    if (!known_depth || (compression_ != 0 && !run_length && !has_masks()))
      fail_picture("its colour depth or compression is unknown");
    Picture picture{static_cast<std::size_t>(width), static_cast<std::size_t>(std::max(height, -height))};
    const std::size_t stride = (picture.width * bits_ + 31) / 32 * 4;
    if (!run_length) number(start_ + stride * (picture.height - 1) + (picture.width * bits_ - 1) / 8, 1);
    const Bytes runs = run_length ? expand_runs(picture.width, picture.height) : Bytes{};
    const std::array<std::uint32_t, 4> channels = masks();
    picture.pixels.reserve(picture.width * picture.height * Picture::pixel_size);
    for (std::size_t y = 0; y < picture.height; ++y) {
      const std::size_t row = height < 0 ? y : picture.height - 1 - y;
      for (std::size_t x = 0; x < picture.width; ++x) {
        const std::uint32_t colour =
            run_length ? from_palette(runs[row * picture.width + x]) : colour_at(start_ + row * stride, x);
        for (const std::uint32_t mask : channels) picture.pixels.push_back(channel(colour, mask));
      }
    }
    mend_opacity(picture);
    return picture;
  }

 private:
  std::uint32_t number(std::size_t at, std::size_t size) const {
    if (at > file_.size() || size > file_.size() - at) fail_picture("it is cut short");
    return little_endian(file_.subspan(at, size));
  }

  bool has_masks() const { return (compression_ == 3 || compression_ == 6) && bits_ > 8; }

  /// Where a colour has its red, green, blue and opacity.
  std::array<std::uint32_t, 4> masks() const {
    if (has_masks())
      return {number(54, 4), number(58, 4), number(62, 4), header_size_ >= 56 || compression_ == 6 ? number(66, 4) : 0};
    if (bits_ == 16) return {0x7C00, 0x03E0, 0x001F, 0};
    return {0xFF0000, 0xFF00, 0xFF, bits_ == 32 ? 0xFF000000 : 0};
  }

  static std::uint8_t channel(std::uint32_t colour, std::uint32_t mask) {
    if (mask == 0) return 0;
    const int shift = std::countr_zero(mask);
    return low_byte(std::int64_t{(colour & mask) >> shift} * 0xFF / (mask >> shift));
  }

  /// Most files have no opacity, or leave it at 0 throughout.
  static void mend_opacity(Picture& picture) {
    for (std::size_t at = 3; at < picture.pixels.size(); at += Picture::pixel_size) {
      if (picture.pixels[at] != 0) return;
    }
    for (std::size_t at = 3; at < picture.pixels.size(); at += Picture::pixel_size) picture.pixels[at] = 0xFF;
  }

  std::uint32_t from_palette(std::size_t index) const {
    return number(14 + header_size_ + index * (old_header_ ? 3 : 4), 3);
  }

  std::uint8_t index_at(std::size_t start, std::size_t pixel) const {
    const std::size_t bit = pixel * bits_;
    return low_byte(number(start + bit / 8, 1) >> (8 - bits_ - bit % 8) & ((1U << bits_) - 1));
  }

  std::uint32_t colour_at(std::size_t row_start, std::size_t x) const {
    return bits_ <= 8 ? from_palette(index_at(row_start, x)) : number(row_start + x * bits_ / 8, bits_ / 8);
  }

  Bytes expand_runs(std::size_t width, std::size_t rows) const {
    Bytes indices(rows * width);
    std::size_t x = 0;
    for (std::size_t at = start_, y = 0; y < rows; at += 2) {
      const std::size_t count = number(at, 1);
      const std::size_t code = number(at + 1, 1);
      const auto put = [&](std::uint8_t index) {
        if (x < width) indices[y * width + x++] = index;
      };
      if (count > 0) {
        for (std::size_t i = 0; i < count; ++i) put(index_at(at + 1, i % (8 / bits_)));
      } else if (code <= 1) {  // The end of a row, or of the picture.
        x = 0;
        y = code == 0 ? y + 1 : rows;
      } else if (code == 2) {  // A jump.
        x += number(at + 2, 1);
        y += number(at + 3, 1);
        at += 2;
      } else {  // Literal pixels, padded to a word.
        for (std::size_t i = 0; i < code; ++i) put(index_at(at + 2, i));
        at += (code * bits_ + 15) / 16 * 2;
      }
    }
    return indices;
  }

  ByteView file_;
  std::size_t header_size_;
  bool old_header_;
  std::size_t bits_;
  std::uint32_t compression_;
  std::size_t start_;
};

}  // namespace

Picture decode_bmp(ByteView file) { return Bmp(file).decode(); }

bool is_bitonal_bmp(ByteView file) { return chars_of(file).starts_with("BM") && Bmp(file).bits() == 1; }

}  // namespace shopwire::maxima
