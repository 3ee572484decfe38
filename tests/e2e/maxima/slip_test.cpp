#include "support/closes.hpp"
#include "support/scales.hpp"

namespace shopwire::test {
namespace {

constexpr std::string_view slip_addresses = "IP_DESTI=127.0.0.2 PORT_DESTI=2003 IP_LOCAL=127.0.0.1\n";

TEST_CASE("a shop's day runs over SLIP, on a serial port and through a device server") {
  for (const bool local : {true, false}) {
    SimulatedShop shop(
        strf("--ledger ledger --plus 20 --sell 5 {}", local ? "--pty line" : "--slip-listen 127.0.0.1:0"));
    const std::string port =
        local ? "line" : strf("tcp://{}", words(lines_of(shop.simulator->wait_for("ready")).at(1)).back());
    shop.write("PARGAT.INI", strf("{}SLIP_PORT={} SLIP_BAUD=19200\n", slip_addresses, port));
    // In the scale's encoding, these two letters are the bytes that SLIP must escape.
    shop.write("prices.csv", "plu;name;price\n1;À Û;2,50\n");
    shop.ok("wmsync S 0 prices.csv");
    CHECK_HAS(shop.ok("wmplr S 0 1 1 - --format csv"), "À Û,250");
    shop.ok("wmclose S 0 closes");
    CHECK(difference_from_ledger(shop, shop.lines("ledger")) == "");
  }
}

TEST_CASE("SLIP needs IP_LOCAL, and a port that is there") {
  const Sandbox box;
  box.write("PARGAT.INI", "IP_DESTI=127.0.0.2 PORT_DESTI=2003 SLIP_PORT=line\n");
  CHECK_HAS(box.fails(4, "wmcar"), "IP_LOCAL");
  box.append("PARGAT.INI", "IP_LOCAL=127.0.0.1\n");
  CHECK_HAS(box.fails(1, "wmcar"), "line");
}

TEST_CASE("the kernel takes our packets and we take its, inside a network namespace of its own") {
  const Sandbox box;
  if (box.run("/usr/bin/unshare -rn /bin/sh -c \"exec 3<>/dev/net/tun\"").code != 0) {
    MESSAGE("not run: this machine allows no network namespace with a TUN device");
    return;
  }
  box.write("PARGAT.INI", "IP_DESTI=198.51.100.1 PORT_DESTI=2003 IP_LOCAL=198.51.100.2 SLIP_PORT=line\n");
  box.write("job.sh", strf(R"(PATH={}:/usr/sbin:/usr/bin:/sbin:/bin
mkfifo ready
python3 "{}" line 198.51.100.1/24 >ready &
bridge=$!
read -r line <ready
maxima-sim --listen 198.51.100.1:2003 --own-port >ready &
read -r line <ready
echo 'S 00 00 À Û' | wmcaw - && echo 'S 00 00000001 000192' | wmprplw - && wmcar S 0 0 0 - --format csv && wmprplr S 0 1 1 -
kill $! $bridge
)",
                           show(built_path("")), show(source_path("tests/clients/slip_to_tun.py"))));
  CHECK_HAS(replace_all(box.ok("/usr/bin/unshare -rn /bin/sh job.sh"), "\r", ""), "S,0,0,À Û\nS 00 00000001 000192\n");
}

}  // namespace
}  // namespace shopwire::test
