#include "logo/logo_file.hpp"

#include <algorithm>

#include "support/sandbox.hpp"

namespace shopwire::test {
namespace {

using namespace maxima;

// Each picture is white or transparent, with black at x 0-9, y 0-1 and at the last pixel.
TEST_CASE("every kind of BMP and PNG gives the same logo") {
  Bytes expected(logo_row_size * 96);
  expected[0] = expected[logo_row_size] = 0xFF;
  expected[1] = expected[logo_row_size + 1] = 0xC0;
  expected.back() = 0x01;
  const Strings names = list_folder(source_path("tests/data/logos"));
  REQUIRE(names.size() >= 8);
  for (const std::string& name : names) {
    CAPTURE(name);
    const std::string file = read_file(source_path("tests/data/logos") / name);
    CHECK(picture_to_logo(top_logo, bytes_of(file)) == expected);
    const Bytes centred = picture_to_logo(bottom_logo, bytes_of(file));
    CHECK(std::equal(expected.begin(), expected.end(), centred.begin() + (512 - 96) / 2 * logo_row_size));
    CHECK_FAILS(picture_to_logo(top_logo, bytes_of(file).first(file.size() / 2)), Exit::usage, "can be read");
  }
  CHECK(picture_to_logo(top_logo, logo_to_bmp(top_logo, expected)) == expected);
}

std::string shop_picture(std::string_view name) { return read_file(source_path("tests/data/shop-files") / name); }

/// The corners of the black dots, and whether they fill that rectangle.
std::string outline_of(const Bytes& rows) {
  std::size_t left = logo_width;
  std::size_t right = 0;
  std::vector<std::size_t> dots;
  for (std::size_t dot = 0; dot < rows.size() * 8; ++dot) {
    if ((rows[dot / 8] << dot % 8 & 0x80) == 0) continue;
    dots.push_back(dot);
    left = std::min(left, dot % logo_width);
    right = std::max(right, dot % logo_width);
  }
  const std::size_t top = dots.at(0) / logo_width;
  const std::size_t bottom = dots.back() / logo_width;
  return strf("{}-{} {}-{} {}", left, right, top, bottom,
              dots.size() == (right - left + 1) * (bottom - top + 1) ? "solid" : "open");
}

std::string outline_of(std::string_view name) {
  return outline_of(picture_to_logo(top_logo, bytes_of(shop_picture(name))));
}

TEST_CASE("a shape prints whatever its colour, size and format") {
  for (const char* name :
       {"shape-white-on-clear.png", "shape-red-on-green.png", "shape-pale.png", "shape-large.jpg", "shape-turned.jpg"})
    CHECK_MESSAGE(outline_of(name) == "108-323 24-71 solid", std::string(name));
  CHECK(outline_of("shape-lettered.png") == "108-323 24-71 open");
  CHECK(outline_of("logo-v3-565.bmp") == "0-215 0-95 solid");
  CHECK(outline_of("logo-orange.png") == "0-215 0-95 solid");
  CHECK(outline_of("logo-384x96.png") == "24-215 0-95 solid");
}

TEST_CASE("a picture that would print blank is refused, but a backup's blank logo is not") {
  CHECK_FAILS(outline_of("blank.png"), Exit::usage, "blank");
  const Bytes blank(logo_row_size * 96);
  CHECK(picture_to_logo(top_logo, logo_to_bmp(top_logo, blank)) == blank);
}

TEST_CASE("a PNG with any damaged byte is refused, and so is a JPEG that is cut short") {
  const std::string file = shop_picture("shape-pale.png");
  for (std::size_t at = 0; at < file.size(); ++at) {
    std::string damaged = file;
    damaged[at] = static_cast<char>(damaged[at] ^ 0x06);
    CHECK_MESSAGE(error_of([&] { picture_to_logo(top_logo, bytes_of(damaged)); }).code == Exit::usage, at);
  }
  CHECK_FAILS(picture_to_logo(top_logo, bytes_of(shop_picture("shape-large.jpg").substr(0, 2000))), Exit::usage,
              "can be read");
}

}  // namespace
}  // namespace shopwire::test
