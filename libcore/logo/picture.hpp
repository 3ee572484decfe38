#pragma once

#include "base/bytes.hpp"

// Picture files as pixels.

namespace shopwire::maxima {

struct Picture {
  static constexpr std::size_t pixel_size = 4;

  std::size_t width = 0;
  std::size_t height = 0;
  Bytes pixels{};  ///< Red, green, blue and opacity, from the top row down.

  /// A usage error if a picture of that size would take too much memory.
  static void check_size(std::int64_t width, std::int64_t height);
  ByteView at(std::size_t x, std::size_t y) const {
    return ByteView(pixels).subspan((y * width + x) * pixel_size, pixel_size);
  }
};

[[noreturn]] void fail_picture(std::string_view reason);

/// BMP, PNG or JPEG. A file that is damaged or cut short is a usage error.
Picture decode_picture(ByteView file);
Picture decode_bmp(ByteView file);

/// Whether this is a BMP file of one bit a pixel.
bool is_bitonal_bmp(ByteView file);

}  // namespace shopwire::maxima
