#include "logo/logo_file.hpp"

namespace shopwire::maxima {

Bytes logo_to_bmp(const LogoType& type, ByteView rows) {
  constexpr std::int64_t pixels_at = 62;
  constexpr std::int64_t stride = (logo_row_size + 3) / 4 * 4;
  constexpr std::int64_t dots_per_metre = 8000;
  constexpr std::int64_t one_plane_one_bit = 0x00010001;
  constexpr std::int64_t black = 0;
  constexpr std::int64_t white = 0xFFFFFF;
  const std::int64_t pixel_bytes = stride * type.rows;
  Bytes file{'B', 'M'};
  for (const std::int64_t word : std::initializer_list<std::int64_t>{
           pixels_at + pixel_bytes, 0, pixels_at, 40, logo_width, type.rows, one_plane_one_bit, 0, pixel_bytes,
           dots_per_metre, dots_per_metre, 2, 2, black, white}) {
    for (int shift = 0; shift < 32; shift += 8) file.push_back(low_byte(word >> shift));
  }
  for (auto row = static_cast<std::size_t>(type.rows); row-- > 0;) {
    for (const std::uint8_t byte : rows.subspan(row * logo_row_size, logo_row_size)) file.push_back(low_byte(~byte));
    file.resize(file.size() + stride - logo_row_size);
  }
  return file;
}

}  // namespace shopwire::maxima
