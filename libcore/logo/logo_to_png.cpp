#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

#include "logo/logo_file.hpp"

namespace shopwire::maxima {

Bytes logo_to_png(const LogoType& type, ByteView rows) {
  Bytes grey;
  for (std::size_t dot = 0; dot < rows.size() * 8; ++dot)
    grey.push_back((rows[dot / 8] << dot % 8 & 0x80) != 0 ? 0 : 0xFF);
  Bytes file;
  const auto keep = [](void* into, void* data, int size) {
    const auto* const first = static_cast<const std::uint8_t*>(data);
    static_cast<Bytes*>(into)->assign(first, first + size);
  };
  if (stbi_write_png_to_func(keep, &file, logo_width, type.rows, 1, grey.data(), logo_width) == 0)
    throw std::bad_alloc();
  return file;
}

}  // namespace shopwire::maxima
