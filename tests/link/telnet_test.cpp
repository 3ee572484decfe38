#include "link/telnet.hpp"

#include "support/checks.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("line settings are RFC 2217's bytes") {
  const std::string sent = hex_of(Telnet().set_line({9600, 8, Parity::mark}));
  CHECK_HAS(sent, "FF FA 2C 01 00 00 25 80 FF F0");
  CHECK_HAS(sent, "FF FA 2C 02 08 FF F0 FF FA 2C 03 04 FF F0");
}

TEST_CASE("data and commands are told apart, however they are cut") {
  std::string all;
  for (int byte = 0; byte < 256; ++byte) all += static_cast<char>(byte);
  const std::string stream = raw("FF FD 2C FF FB 01") + Telnet::escape(all) + raw("FF FA 2C 65 00 00 25 80 FF F0 41");
  for (std::size_t cut = 0; cut < stream.size(); ++cut) {
    Telnet telnet;
    telnet.greeting();
    const std::string first = telnet.decode(stream.substr(0, cut));
    CHECK(first + telnet.decode(stream.substr(cut)) == all + 'A');
    CHECK(hex_of(telnet.take_answers()) == "FF FE 01");
    CHECK(telnet.port_control() == true);
    CHECK(telnet.confirmed_baud() == 9600);
  }
}

}  // namespace
}  // namespace shopwire::test
