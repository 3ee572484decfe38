#include <thread>

#include "support/wire.hpp"

namespace shopwire::test {
namespace {

/// Runs a tool against an RFC 2217 server that confirms the speed 9615, and has neither parity nor, unless
/// `has_two_stop_bits`, a second stop bit.
Result with_plain_server(bool has_two_stop_bits) {
  Endpoint endpoint{loopback_address, 0};
  const auto stream = listen_for_client(endpoint);
  std::jthread server([&](const std::stop_token& stop) {
    for (std::string heard; !stop.stop_requested();) {
      heard += stream->read(real_clock().now() + 20ms);
      if (heard.ends_with(raw("FF FB 2C"))) stream->write(raw("FF FD 2C"));
      if (heard.ends_with(raw("25 80 FF F0"))) {
        const bool two = has_two_stop_bits && count_of(heard, raw("2C 04 02")) > 0;
        stream->write(
            raw(strf("FF FA 2C 66 08 FF F0 FF FA 2C 67 01 FF F0 FF FA 2C 68 0{} FF F0 FF FA 2C 65 00 00 25 8F FF F0",
                     two ? 2 : 1)));
      }
      if (heard.ends_with(raw("FF FB 2C")) || heard.ends_with(raw("25 80 FF F0"))) heard.clear();
    }
  });
  return Sandbox().run(strf("formula-cmd state --timeout 0.02 --port rfc2217://{}", endpoint.str()));
}

TEST_CASE("a server's speed may be a little off, but it must have mark parity or its equal") {
  CHECK_HAS(with_plain_server(true).err, "did not answer");
  CHECK_HAS(with_plain_server(false).err, "did not confirm 9600 8M1");
}

}  // namespace
}  // namespace shopwire::test
