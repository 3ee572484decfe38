#include <asm/termbits.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>

#include "support/wire.hpp"

// What goes wrong with serial scales in the field, through the built tools. Every tool here runs with an empty
// environment and no terminal.

namespace shopwire::test {
namespace {

constexpr std::string_view read_weight = "indicator-read --port line --field weight";

std::string base(std::string_view weight, char status = '2') {
  return strf("1{}  0.000{:>7}  0.000      0\r", status, weight);
}

/// Runs a request, and answers each "$" with `reply`.
Result answered(Wire& wire, const std::string& reply, std::string_view options = {}, int times = 1) {
  const auto tool = wire.start(strf("{} {}", read_weight, options));
  for (int i = 0; i < times; ++i) {
    wire.expect("24");
    wire.say(reply);
  }
  return tool->wait();
}

termios2 port_mode(const Wire& wire, const std::function<void(termios2&)>& change = {}) {
  const int port = open(wire.path("line").c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC);
  termios2 mode{};
  ioctl(port, TCGETS2, &mode);
  if (change) {
    change(mode);
    ioctl(port, TCSETS2, &mode);
  }
  close(port);
  return mode;
}

TEST_CASE("an old weight in the port's buffer is not reported") {
  Wire wire;
  wire.say(repeat(base("9.999"), 20));
  CHECK(answered(wire, base("1.250")).out == "1.250\n");
  for (const char* mode : {"continuous", "automatic"}) {
    wire.say(repeat(base("9.999"), 20));
    const Result result = wire.run(strf("{} --mode {} --timeout 0.1", read_weight, mode));
    CHECK(result.code == 3);
    CHECK(result.out.empty());
  }
}

TEST_CASE("nor is one that a device server sends when its client connects") {
  Endpoint endpoint{loopback_address, 0};
  const auto server = listen_for_client(endpoint);
  const Sandbox box;
  box.write("PARGAT.INI", "[indicator]\nSETTLE=1\n");
  const auto tool = box.start(strf("indicator-read --port tcp://{} --field weight", endpoint.str()));
  while (server->read(real_clock().now() + 10ms).empty()) server->write(base("9.999"));
  server->write(base("1.250"));
  CHECK(tool->wait().out == "1.250\n");
}

TEST_CASE("a logger that was held up skips to the present") {
  Wire wire;
  const auto logger = wire.start("indicator-log - --port line --mode continuous --count 2");
  logger->wait_for("logging from");
  wire.say(base("1.000"));
  logger->wait_for("1.000");
  logger->signal(SIGSTOP);
  const Instant stale = real_clock().now() + 800ms;  // The age of a record is what is being tested.
  wait_until([&] { return real_clock().now() > stale; });
  wire.say(repeat(base("9.999"), 50));
  logger->signal(SIGCONT);
  wire.say_and_wait("");
  std::atomic<bool> running = true;
  std::thread stream([&] {
    while (running) wire.say(base("2.000")), real_clock().sleep(100ms);
  });
  const Strings lines = lines_of(logger->wait().out);
  running = false;
  stream.join();
  REQUIRE(lines.size() == 2);
  CHECK_HAS(lines[1].substr(23), " 2.000 ");
}

TEST_CASE("a stream opened at every byte offset gives no weight from a tail") {
  for (const std::string& record :
       {base("-19.999"), std::string("\002A -19.999\r"), std::string("\002A-19.999\r\x03")}) {
    Wire wire;
    for (std::size_t offset = 1; offset < record.size(); ++offset) {
      const auto tool = wire.start("indicator-log - --port line --mode continuous --count 1 --format csv");
      tool->wait_for("logging from");
      wire.say(record.substr(offset) + base("1.250"));
      CHECK(split(lines_of(tool->wait().out).at(1), ',').at(3) == "1.250");
      const auto reader = wire.start(read_weight);
      wire.expect("24");
      wire.say(record.substr(offset) + base("1.250"));
      CHECK(reader->wait().out == "1.250\n");
    }
  }
}

TEST_CASE("a reply split at every position, or doubled, gives the weight") {
  Wire wire;
  for (const bool network : {false, true}) {
    const std::string reply = network ? "\x81$12  0.100  1.250  2.500    500\0033C\r" : base("1.250");
    for (std::size_t cut = 1; cut < reply.size(); ++cut) {
      const auto tool = wire.start(strf("{} --timeout 30 {}", read_weight, network ? "--address 1" : ""));
      wire.expect(network ? "81 24" : "24");
      wire.say_and_wait(reply.substr(0, cut));
      wire.say(reply.substr(cut));
      CHECK(tool->wait().out == "1.250\n");
    }
  }
  CHECK(answered(wire, base("1.000") + base("1.250")).out == "1.250\n");
}

TEST_CASE("the sign is kept, and no failure prints a weight") {
  Wire wire;
  CHECK(answered(wire, base("- 0.450")).out == "-0.450\n");
  const auto fails = [](const Result& result, int code) { return result.code == code && result.out.empty(); };
  CHECK(fails(answered(wire, base("-------")), 7));
  CHECK(fails(answered(wire, "\x15\r"), 6));
  CHECK(fails(answered(wire, base("1.2x0"), "", 3), 8));
  CHECK(fails(answered(wire, base("1.250", '0'), "--stable --timeout 0.6"), 7));
  CHECK(fails(answered(wire, "", "--timeout 0.1"), 3));
}

TEST_CASE("a locale with a decimal comma changes nothing") {
  Wire wire;
  wire.ok("/usr/bin/localedef -i es_ES -f ISO-8859-1 ./comma");
  wire.environment = {"LOCPATH=" + show(wire.path("")), "LC_ALL=comma"};
  REQUIRE(wire.ok("/usr/bin/locale decimal_point") == ",\n");
  CHECK(answered(wire, base("1,250"), "--timeout 2,5").out == "1.250\n");
}

TEST_CASE("the last program's settings are all undone") {
  Wire wire;
  port_mode(wire, [](termios2& mode) {
    mode.c_iflag = ICRNL | ISTRIP | IXON | IXOFF;
    mode.c_oflag = OPOST | OCRNL;
    mode.c_lflag = ICANON | ECHO | ISIG;
    mode.c_cflag |= CMSPAR | CRTSCTS | CSTOPB;
  });
  const auto tool = wire.start(strf("{} --address 19 --baud 14400", read_weight));
  wire.expect("93 24");
  wire.say("\x93$12  0.100  1.250  2.500    500\0033C\r");
  CHECK(tool->wait().out == "1.250\n");
  const termios2 mode = port_mode(wire);
  CHECK((mode.c_cflag & (CMSPAR | CRTSCTS | CSTOPB)) == 0);
  CHECK(mode.c_ospeed == 14400);
}

TEST_CASE("every speed and parity can be set, twice") {
  Wire wire;
  for (const int baud : {110, 300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 38400, 56000, 57600, 115200, 128000}) {
    CHECK(answered(wire, base("1.250"), strf("--baud {}", baud)).code == 0);
    CHECK(port_mode(wire).c_ospeed == static_cast<speed_t>(baud));
  }
  for (const std::string parity : {"none", "odd", "even", "even", "mark", "mark", "space"}) {
    CHECK(answered(wire, base("1.250"), "--data-bits 7 --parity " + parity).code == 0);
    CHECK((port_mode(wire).c_cflag & (CMSPAR | PARODD)) == (parity == "mark"    ? CMSPAR | PARODD
                                                            : parity == "space" ? CMSPAR
                                                            : parity == "odd"   ? PARODD
                                                                                : 0));
  }
}

TEST_CASE("a second job waits, names the first, and leaves its settings alone") {
  Wire wire;
  wire.write("hasty.ini", "LOCK_WAIT=0.05");
  const auto first = wire.start(strf("{} --baud 19200 --timeout 90", read_weight));
  wire.expect("24");
  CHECK_HAS(wire.fails(1, strf("{} --baud 300 --ini hasty.ini", read_weight)),
            strf("held by process {} (indicator-read)", first->id()));
  CHECK(port_mode(wire).c_ospeed == 19200);
  const auto second = wire.start(read_weight);
  wire.say(base("1.000"));
  CHECK(first->wait().out == "1.000\n");
  wire.expect("24");
  wire.say(base("2.000"));
  CHECK(second->wait().out == "2.000\n");
}

TEST_CASE("an unplugged port ends the wait with code 1") {
  Wire wire;
  const auto tool = wire.start(strf("{} --timeout 1000", read_weight));
  wire.expect("24");
  wire.device.reset();
  const Result result = tool->wait();
  CHECK(result.code == 1);
  CHECK(result.out.empty());
  CHECK_HAS(result.err, "vanished");
}

TEST_CASE("a port that will not open says why") {
  const Wire wire;
  const std::string missing = wire.fails(1, "indicator-read --port ttyUSB9");
  CHECK_HAS(missing, "does not exist");
  CHECK_HAS(missing, "Ports on this machine:");
  wire.write("plain", "");
  CHECK_HAS(wire.fails(1, "indicator-read --port plain"), "not a serial port");
  CHECK_HAS(wire.fails(4, "indicator-read"), "Pass --port");
  std::filesystem::permissions(wire.path("line"), std::filesystem::perms::none);
  const std::string without_root =
      geteuid() == 0 ? "/usr/bin/setpriv --bounding-set=-dac_override,-dac_read_search " : "";
  CHECK_HAS(wire.fails(1, strf("{}\"{}\" --port line", without_root, show(built_path("indicator-read")))),
            "usermod -aG");
}

TEST_CASE("a label has left whole when the tool ends") {
  Wire wire;
  wire.ok("indicator-label --net 1.250 --tare 0.1 --article 7 --printer ec301 --to line");
  CHECK(wire.rest() == "LAYOUT RUN \"FLY.LAY\"\r\0021\r1.350\r0.100\r1.250\r0\r0\r007\r1\r\004PF1\r");
}

TEST_CASE("a scheduler's job finds its INI from another folder, and logs where it runs") {
  const SimulatedLine site("indicator");
  site.write("site.ini", strf("[indicator]\nPORT={}\n", show(site.path("line"))));
  Sandbox elsewhere;
  elsewhere.environment = {"SHOPWIRE_INI=" + show(site.path("SITE.INI"))};
  const Result result = elsewhere.run("indicator-read --field weight");
  CHECK(result.out == "1.250\n");
  CHECK(result.err.empty());
  elsewhere.fails(6, "indicator-zero");
  CHECK(elsewhere.exists("ORDENES.ERR"));
}

TEST_CASE("tare is sent once, and zero again") {
  Wire wire;
  wire.fails(9, "indicator-tare --port line --timeout 0.2");
  CHECK(wire.rest() == "T");
  wire.write("PARGAT.INI", "[indicator]\nSEND_CR=1\n");
  wire.fails(3, "indicator-zero --port line --timeout 0.2");
  CHECK(wire.rest() == "Z\rZ\rZ\r");
}

TEST_CASE("a reply that is still due is not left for the next job") {
  Wire wire;
  const auto tool = wire.start(read_weight);
  wire.expect("24 24");
  wire.say_and_wait(base("1.000"));
  wire.say(base("1.250"));
  CHECK(tool->wait().out == "1.250\n");
}

TEST_CASE("another scale's reply is not this one's weight") {
  Wire wire;
  const auto tool = wire.start(strf("{} --address 2 --timeout 0.3", read_weight));
  wire.expect("82 24");
  wire.say("\x81$12  0.100  1.250  2.500    500\0033C\r");
  CHECK(tool->wait().code == 3);
}

}  // namespace
}  // namespace shopwire::test
