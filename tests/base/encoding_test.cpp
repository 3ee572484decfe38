#include "base/encoding.hpp"

#include "support/checks.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("however a file was saved, its text is the same") {
  for (const std::string& saved :
       {std::string("Ñ €\nb\n"), std::string("\xEF\xBB\xBFÑ €\r\nb\r\n"), std::string("\xD1 \x80\rb\r"),
        std::string("\xD1 \x80\r\r\nb\n\x1A"), std::string("N\u0303 €\nb\n"),
        raw("FF FE D1 00 20 00 AC 20 0A 00 62 00 0A 00"), raw("00 D1 00 20 20 AC 00 0A 00 62 00 0A")}) {
    CHECK(decode_file(saved) == "Ñ €\nb\n");
  }
  CHECK(decode_file("\xD1\nÑ\nCAF\xC9\xAE\n") == "Ñ\nÑ\nCAFÉ®\n");
  CHECK(decode_file("A\xF1o, pimentón y orégano") == "Año, pimentón y orégano");
  CHECK(decode_file("\xABIRM\xC3\xBB") == "«IRMÃ»");
  CHECK_FAILS(decode_file("PK\x03\x04"), Exit::usage, "workbook");
}

TEST_CASE("every byte of both code pages survives") {
  std::string all;
  for (int byte = 0; byte < 256; ++byte) all += static_cast<char>(byte);
  for (const Charset charset : {Charset::windows1252, Charset::cp850})
    CHECK(encode_text(decode_text(all, charset), charset) == all);
  CHECK(hex_of(encode_text("ÑñÓ½ß", Charset::cp850)) == "A5 A4 E0 AB E1");
  CHECK_FAILS(encode_text("1 €", Charset::cp850), Exit::usage, "'€'");
}

TEST_CASE("printable() lets no control character through") {
  CHECK(printable("a\x1B[2J\r\n\xC2\x9B\xFFñ") == "a\\x1B[2J\\x0D\\x0A\\x9B\\xFFñ");
}

}  // namespace
}  // namespace shopwire::test
