#include "maxima/picture.hpp"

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
    CHECK_FAILS(picture_to_logo(bottom_logo, bytes_of(file)), Exit::usage, "has 432 x 96 pixels");
    CHECK_FAILS(picture_to_logo(top_logo, bytes_of(file).first(file.size() / 2)), Exit::usage, "can be read");
  }
  CHECK(picture_to_logo(top_logo, logo_to_bmp(top_logo, expected)) == expected);
}

}  // namespace
}  // namespace shopwire::test
