#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_BMP
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_NO_THREAD_LOCALS
#define STBI_MAX_DIMENSIONS 16384

#include <cstdlib>

// A small file can claim, or inflate to, gigabytes. The largest logo needs under 2 MiB.
#define STBI_MALLOC(size) ((size) > (32U << 20) ? nullptr : std::malloc(size))
#define STBI_REALLOC(block, size) ((size) > (32U << 20) ? nullptr : std::realloc(block, size))
#define STBI_FREE(block) std::free(block)
#include <stb_image.h>

#include "base/format.hpp"
#include "maxima/picture.hpp"

namespace shopwire::maxima {
namespace {

/// Grey and opacity, two bytes a pixel, from the top row down.
using Pixels = Bytes;

[[noreturn]] void fail_picture(std::string_view reason) {
  fail(Exit::usage, strf("it is not a BMP or PNG picture that can be read: {}", reason), "Save it again as PNG");
}

void require_size(const LogoType& type, std::int64_t width, std::int64_t height) {
  if (width != logo_width || height != type.rows) {
    fail(Exit::usage, strf("the picture has {} x {} pixels, but the {} has {} x {}", width, height, type.title,
                           logo_width, type.rows));
  }
}

/// The BMP files that stb_image gets wrong or refuses: those with a palette, which may be run-length coded or have the
/// old short header. It also takes a file that is cut short for a black one, so that is checked here for all.
class Bmp {
 public:
  explicit Bmp(ByteView file) : file_(file) {}

  bool has_palette() const { return bits() <= 8; }

  void check(const LogoType& type) const {
    require_size(type, number(18, old_header() ? 2 : 4), std::abs(height()));
    if (bits() == 0 || bits() > 32 || (has_palette() && 8 % bits() != 0)) fail_picture("its colour depth is unknown");
    if (!run_length())
      number(number(10, 4) + stride() * (static_cast<std::size_t>(type.rows) - 1) + logo_width * bits() / 8 - 1, 1);
  }

  Pixels pixels(std::size_t rows) const {
    const Bytes indices = run_length() ? expand_runs(rows) : unpack(rows);
    Pixels result;
    for (std::size_t i = 0; i < indices.size(); ++i) {
      const std::size_t row = height() < 0 ? i / logo_width : rows - 1 - i / logo_width;
      const std::size_t colour = number(
          14 + number(14, 4) + std::size_t{indices[row * logo_width + i % logo_width]} * (old_header() ? 3 : 4), 3);
      result.push_back(
          static_cast<std::uint8_t>(((colour >> 16) * 77 + (colour >> 8 & 0xFF) * 150 + (colour & 0xFF) * 29) >> 8));
      result.push_back(0xFF);
    }
    return result;
  }

 private:
  std::uint32_t number(std::size_t at, std::size_t size) const {
    if (at > file_.size() || size > file_.size() - at) fail_picture("it is cut short");
    return little_endian(file_.subspan(at, size));
  }

  bool old_header() const { return number(14, 4) == 12; }
  std::int64_t height() const { return static_cast<std::int32_t>(old_header() ? number(20, 2) : number(22, 4)); }
  std::size_t bits() const { return number(old_header() ? 24 : 28, 2); }
  bool run_length() const { return !old_header() && has_palette() && number(30, 4) != 0; }
  std::size_t stride() const { return (logo_width * bits() + 31) / 32 * 4; }

  std::uint8_t index_at(std::size_t start, std::size_t pixel) const {
    const std::size_t bit = pixel * bits();
    return low_byte(number(start + bit / 8, 1) >> (8 - bits() - bit % 8) & ((1U << bits()) - 1));
  }

  Bytes unpack(std::size_t rows) const {
    Bytes indices(rows * logo_width);
    for (std::size_t i = 0; i < indices.size(); ++i)
      indices[i] = index_at(number(10, 4) + i / logo_width * stride(), i % logo_width);
    return indices;
  }

  Bytes expand_runs(std::size_t rows) const {
    Bytes indices(rows * logo_width);
    std::size_t x = 0;
    for (std::size_t at = number(10, 4), y = 0; y < rows; at += 2) {
      const std::size_t count = number(at, 1);
      const std::size_t code = number(at + 1, 1);
      const auto put = [&](std::uint8_t index) {
        if (x < logo_width) indices[y * logo_width + x++] = index;
      };
      if (count > 0) {
        for (std::size_t i = 0; i < count; ++i) put(index_at(at + 1, i % (8 / bits())));
      } else if (code <= 1) {  // The end of a row, or of the picture.
        x = 0;
        y = code == 0 ? y + 1 : rows;
      } else if (code == 2) {  // A jump.
        x += number(at + 2, 1);
        y += number(at + 3, 1);
        at += 2;
      } else {  // Literal pixels, padded to a word.
        for (std::size_t i = 0; i < code; ++i) put(index_at(at + 2, i));
        at += (code * bits() + 15) / 16 * 2;
      }
    }
    return indices;
  }

  ByteView file_;
};

Pixels load_pixels(const LogoType& type, ByteView file) {
  if (chars_of(file).starts_with("BM")) {
    const Bmp bmp(file);
    bmp.check(type);
    if (bmp.has_palette()) return bmp.pixels(static_cast<std::size_t>(type.rows));
  }
  const auto size = static_cast<int>(file.size());
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(file.data(), size, &width, &height, &channels) == 0)
    fail_picture("its header is unknown, or it is far too large");
  require_size(type, width, std::abs(height));
  const std::unique_ptr<stbi_uc, void (*)(void*)> loaded(
      stbi_load_from_memory(file.data(), size, &width, &height, &channels, 2), stbi_image_free);
  if (!loaded) fail_picture(stbi_failure_reason());
  return {loaded.get(), loaded.get() + std::ptrdiff_t{2} * width * height};
}

}  // namespace

Bytes picture_to_logo(const LogoType& type, ByteView file) {
  const Pixels pixels = load_pixels(type, file);
  Bytes rows(pixels.size() / 2 / 8);
  for (std::size_t i = 0; i < pixels.size() / 2; ++i) {
    const int darkness = (0xFF - pixels[2 * i]) * pixels[2 * i + 1] / 0xFF;
    if (darkness >= 0x80) rows[i / 8] |= low_byte(0x80 >> i % 8);
  }
  return rows;
}

}  // namespace shopwire::maxima
