#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_JPEG
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_NO_SIMD
#define STBI_NO_THREAD_LOCALS
#define STBI_MAX_DIMENSIONS 32768

#include "logo/picture.hpp"

#include <array>
#include <cerrno>
#include <cstdlib>
#include <memory>

// A small file can claim, or inflate to, gigabytes. Memory is cleared, so that no damage shows what it held before.
#define STBI_MALLOC(size) ((size) > (512U << 20) ? nullptr : std::calloc((size) + 1, 1))
#define STBI_REALLOC(block, size) ((size) > (512U << 20) ? nullptr : std::realloc(block, size))
#define STBI_FREE(block) std::free(block)
#include <stb_image.h>
#include <boost/crc.hpp>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

using Block = std::unique_ptr<void, void (*)(void*)>;

std::uint32_t picture_number(ByteView file, std::size_t at, std::size_t size, bool big_endian = true) {
  if (at > file.size() || size > file.size() - at) fail_picture("it is cut short");
  if (!big_endian) return little_endian(file.subspan(at, size));
  std::uint32_t number = 0;
  for (const std::uint8_t byte : file.subspan(at, size)) number = number << 8U | byte;
  return number;
}

std::uint32_t adler32(ByteView data) {
  constexpr std::uint32_t modulus = 65521;
  std::uint32_t low = 1;
  std::uint32_t high = 0;
  for (const std::uint8_t byte : data) {
    low = (low + byte) % modulus;
    high = (high + low) % modulus;
  }
  return high << 16U | low;
}

[[noreturn]] void fail_for_memory(const Picture& picture) {
  fail(Exit::output,
       strf("the machine has run out of memory for a picture of {} x {} pixels", picture.width, picture.height),
       "Save it smaller");
}

/// stb_image checks neither of a PNG's sums, so damage would come out as wrong dots.
void check_png(ByteView file, const Picture& picture) {
  Bytes packed;
  for (std::size_t at = 8;;) {
    const std::size_t length = picture_number(file, at, 4);
    if (length > file.size()) fail_picture("it is cut short");
    const std::uint32_t stated = picture_number(file, at + 8 + length, 4);
    const ByteView chunk = file.subspan(at + 4, 4 + length);
    boost::crc_32_type crc;
    crc.process_bytes(chunk.data(), chunk.size());
    if (crc.checksum() != stated) fail_picture("it is damaged");
    if (chars_of(chunk).starts_with("IEND")) break;
    if (chars_of(chunk).starts_with("IDAT")) packed.insert(packed.end(), chunk.begin() + 4, chunk.end());
    at += 12 + length;
  }
  if (packed.size() < 6) fail_picture("it is damaged");
  // Each row of each of the seven passes has a byte that names its filter, and may end in half a byte.
  constexpr std::array<std::size_t, 8> samples_of_colour_type{1, 4, 3, 1, 2, 4, 4, 4};
  const std::uint64_t bits = picture_number(file, 24, 1) * samples_of_colour_type.at(picture_number(file, 25, 1) % 8);
  const auto most = static_cast<std::size_t>(std::min<std::uint64_t>(bits, 64) * picture.width * picture.height / 8) +
                    14 * picture.height + 64;
  const Block data(STBI_MALLOC(most), stbi_image_free);
  if (!data) fail_for_memory(picture);
  const int size = stbi_zlib_decode_buffer(static_cast<char*>(data.get()), static_cast<int>(most),
                                           chars_of(packed).data(), static_cast<int>(packed.size()));
  if (size < 0 || adler32({static_cast<const std::uint8_t*>(data.get()), static_cast<std::size_t>(size)}) !=
                      picture_number(packed, packed.size() - 4, 4))
    fail_picture("it is damaged");
}

/// stb_image before 2.28 writes past the end of a Huffman table that claims more than 256 codes.
void check_huffman_tables(ByteView file, std::size_t at, std::size_t end) {
  constexpr std::size_t code_lengths = 16;
  while (at < end) {
    std::size_t codes = 0;
    for (std::size_t length = 1; length <= code_lengths; ++length) codes += picture_number(file, at + length, 1);
    if (codes > 256) fail_picture("it is damaged");
    at += 1 + code_lengths + codes;
  }
}

void check_jpeg(ByteView file) {
  constexpr std::uint8_t huffman_tables = 0xC4;
  constexpr std::uint8_t end_of_image = 0xD9;
  for (std::size_t at = 0; at + 4 <= file.size();) {
    const std::uint8_t marker = file[at + 1];
    if (file[at] == 0xFF && marker == end_of_image) return;
    const bool has_length = file[at] == 0xFF && marker != 0 && marker != 0xFF && (marker < 0xD0 || marker > 0xD8);
    const std::size_t end = has_length ? at + 2 + picture_number(file, at + 2, 2) : at + 1;
    if (has_length && marker == huffman_tables) check_huffman_tables(file, at + 4, end);
    at = end;
  }
}

/// How a camera held a JPEG, as EXIF's number from 1 to 8.
std::uint32_t orientation_of(ByteView file) {
  constexpr std::uint32_t orientation_tag = 0x112;
  const std::size_t mark = chars_of(file).substr(0, 4096).find(std::string_view("Exif\0\0", 6));
  if (mark == std::string_view::npos) return 1;
  const ByteView exif = file.subspan(mark + 6);
  const auto number = [&](std::size_t at, std::size_t size) {
    return picture_number(exif, at, size, chars_of(exif).starts_with("MM"));
  };
  try {
    const std::size_t list = number(4, 4);
    for (std::size_t entry = 0; entry < number(list, 2); ++entry) {
      if (number(list + 2 + 12 * entry, 2) == orientation_tag) return number(list + 10 + 12 * entry, 2);
    }
  } catch (const Error&) {
    return 1;  // The picture itself may be whole.
  }
  return 1;
}

Picture upright(Picture picture, std::uint32_t orientation) {
  if (orientation < 2 || orientation > 8) return picture;
  const bool turned = orientation > 4;
  const bool mirror_x = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
  const bool mirror_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  Picture result{turned ? picture.height : picture.width, turned ? picture.width : picture.height};
  result.pixels.reserve(picture.pixels.size());
  for (std::size_t i = 0; i < picture.width * picture.height; ++i) {
    const std::size_t x = turned ? i / result.width : i % result.width;
    const std::size_t y = turned ? i % result.width : i / result.width;
    const ByteView pixel = picture.at(mirror_x ? picture.width - 1 - x : x, mirror_y ? picture.height - 1 - y : y);
    result.pixels.insert(result.pixels.end(), pixel.begin(), pixel.end());
  }
  return result;
}

}  // namespace

void fail_picture(std::string_view reason) {
  fail(Exit::usage, strf("it is not a BMP, PNG or JPEG picture that can be read: {}", reason), "Save it again as PNG");
}

void Picture::check_size(std::int64_t width, std::int64_t height) {
  constexpr std::int64_t most_pixels = 50'000'000;
  if (width < 1 || height < 1) fail_picture("it has no pixels");
  if (width > most_pixels / height)
    fail(Exit::usage,
         strf("the picture has {} x {} pixels, which is more than the limit of {}", width, height, most_pixels),
         "Save it smaller");
}

Picture decode_picture(ByteView file) {
  if (chars_of(file).starts_with("BM")) return decode_bmp(file);
  if (chars_of(file).starts_with("\xFF")) check_jpeg(file);
  const auto size = static_cast<int>(file.size());
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(file.data(), size, &width, &height, &channels) == 0)
    fail_picture("its header is unknown, or it is far too large");
  Picture::check_size(width, height);
  Picture picture{static_cast<std::size_t>(width), static_cast<std::size_t>(height)};
  const bool is_png = chars_of(file).starts_with("\x89PNG");
  if (is_png) check_png(file, picture);
  errno = 0;
  const Block loaded(stbi_load_from_memory(file.data(), size, &width, &height, &channels, Picture::pixel_size),
                     stbi_image_free);
  if (!loaded && errno == ENOMEM) fail_for_memory(picture);
  if (!loaded) fail_picture("it is damaged");
  const auto* const first = static_cast<const std::uint8_t*>(loaded.get());
  picture.pixels.assign(first, first + picture.width * picture.height * Picture::pixel_size);
  return upright(std::move(picture), is_png ? 1 : orientation_of(file));
}

}  // namespace shopwire::maxima
