#include <unistd.h>

#include "support/scales.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("read, tare and clear, with and without an echo") {
  for (const char* line : {"", "--echo --drip", "--pace 9600", "--address 1", "--address 1 --echo --drip"}) {
    CAPTURE(line);
    const SimulatedLine rig("indicator", strf("--weight 1.350 --tare 0.1 --unit-weight 2.500 {}", line));
    if (std::string_view(line).starts_with("--address")) rig.append("PARGAT.INI", "MODE=network\n");
    CHECK(rig.ok("indicator-read") == "01 1     1.250     0.100     1.350    2.500     500\n");
    rig.ok("indicator-tare");
    CHECK(rig.ok("indicator-read --format json") ==
          R"({"address":1,"stable":true,"weight":0.000,"tare":1.350,"gross":1.350,"unit_weight":2.500,"pieces":0})"
          "\n");
    rig.fails(6, "indicator-tare");
    rig.ok("indicator-cleartare");
    CHECK(rig.ok("indicator-read --field tare") == "0.000\n");
  }
}

TEST_CASE("repeater records, zero, and overload") {
  const SimulatedLine rig("indicator", "--record repeater --weight 0.020 --mode continuous");
  rig.append("PARGAT.INI", "MODE=continuous\n");
  CHECK(rig.ok("indicator-read --field gross") == "0.020\n");
  rig.fails(7, "indicator-read --field pieces");
  rig.ok("indicator-zero");
  CHECK(rig.ok("indicator-read --field weight") == "0.000\n");
  SimulatedLine("indicator", "--weight 31").fails(7, "indicator-read");
}

TEST_CASE("--stable waits for the load to settle, and automatic mode for the next weighing") {
  CHECK(SimulatedLine("indicator", "--weight 2.000 --settling 0.4").ok("indicator-read --stable --field weight") ==
        "2.000\n");
  CHECK(SimulatedLine("indicator", "--mode automatic --loads 0:0.1,3.500:0.2 --settling 0.05 --repeat")
            .ok("indicator-read --mode automatic --field weight") == "3.500\n");
}

TEST_CASE("32 scales on a line; a dead one costs only its own line") {
  const SimulatedLine rig("indicator", "--address 1-4,6-32 --foreign 10%");
  const Result result = rig.run("indicator-read --address 1-32 --timeout 0.9 --format csv");
  CHECK(result.code == 3);
  CHECK_HAS(result.err, "scale 5 sent nothing");
  const Strings lines = lines_of(result.out);
  REQUIRE(lines.size() == 32);
  CHECK(lines.back().starts_with("32,1,1.281,"));
}

TEST_CASE("the log has each load once, and goes on after an unplug") {
  const std::string options = "--mode continuous --settling 0.15 --repeat --loads 0:0.3,";
  SimulatedLine rig("indicator", options + "1.250:0.6,0:0.3,0.480:0.6");
  const auto logger = rig.start("indicator-log w.csv --mode continuous --settled");
  wait_until([&] { return rig.lines("w.csv").size() >= 3; });
  rig.simulator->stop();
  logger->wait_for("waiting for it");
  rig.plug_in("indicator", options + "7.000:0.6");
  wait_until([&] { return rig.read("w.csv").find(",7.000,") != std::string::npos; });
  CHECK(logger->stop().code == 0);
  const Strings lines = rig.lines("w.csv");
  CHECK(lines[0] == "time,address,stable,weight,tare,gross,unit_weight,pieces");
  const std::string pair = split(lines[1], ',')[3] + split(lines[2], ',')[3];
  CHECK((pair == "1.2500.480" || pair == "0.4801.250"));
  CHECK(!rig.exists("ORDENES.ERR"));
}

TEST_CASE("the log ends by count or by time") {
  const SimulatedLine rig("indicator");
  rig.ok("indicator-log w.txt --count 3 --interval 0");
  CHECK(rig.lines("w.txt").size() == 3);
  rig.ok("indicator-log w.txt --duration 1 --interval 5");
  CHECK(rig.lines("w.txt").size() == 4);
  rig.fails(3, "indicator-log w.txt --duration 0.2 --mode continuous");
}

TEST_CASE("labels are written and captured") {
  const SimulatedLine rig("indicator");
  rig.ok("indicator-label label.c4 --article 42");
  CHECK(rig.read("label.c4") == "FR\"FLY\"\n?\n1\n1.250\n0.000\n1.250\n0.000\n0\n42\n1\nP1\n");
  CHECK_HAS(rig.ok("indicator-label --capture --from label.c4 --format csv"), ",1,1,1.250,0.000,1.250,0.000,0,42,1\n");
  rig.fails(4, "indicator-label --layout \"A\nP9\"");
  rig.fails(4, "indicator-label --article \"1\nP9\"");
  for (const char* printer : {"c4", "ec301"}) {
    const SimulatedLine sender(
        "indicator", strf("--printer {} --article 7 --loads 0:0.05,2.500:0.1 --settling 0 --repeat", printer));
    CHECK_HAS(sender.ok("indicator-label --capture --count 2 --format json"),
              R"("weight":2.500,"tare":0.000,"gross":2.500,"unit_weight":0.000,"pieces":0,"article":7,)");
  }
}

TEST_CASE("pyserial reads the simulator") {
  const SimulatedLine rig("indicator", "--weight 1.350 --tare 0.1 --unit-weight 2.500");
  CHECK(rig.ok(strf("/usr/bin/python3 \"{}\" line", show(source_path("tests/clients/read_weight.py")))) == "1.250\n");
}

TEST_CASE("tcp:// and rfc2217:// through ser2net") {
  const SimulatedLine rig("indicator", "--address 19,32 --only-baud 19200");
  const std::string host = own_address(2);
  const std::string device = show(follow_link(rig.path("line")));
  Strings ports;
  std::string config;
  for (const bool telnet : {false, true}) {
    Endpoint endpoint{require_address("", host), 0};
    listen_for_client(endpoint);
    ports.push_back(strf("{}://{}", telnet ? "rfc2217" : "tcp", endpoint.str()));
    config += strf("connection: &c{}\n  accepter: {}tcp,{},{}\n  connector: serialdev(nouucplock),{},{}n81,local\n",
                   endpoint.port, telnet ? "telnet(rfc2217)," : "", host, endpoint.port, device, telnet ? 1200 : 19200);
  }
  rig.write("ser2net.yaml", config);
  auto server = rig.start("/usr/sbin/ser2net -n -c ser2net.yaml");
  for (const std::string& port : ports) {
    CAPTURE(port);
    const std::string command = strf("indicator-read --port {} --baud 19200 --address 19,32 --field weight", port);
    wait_until([&] { return rig.run(command).err.find("cannot connect") == std::string::npos; });
    const auto other = rig.start(command);
    CHECK(rig.ok(command) == "1.268\n1.281\n");
    CHECK(other->wait().out == "1.268\n1.281\n");
  }
  rig.fails(3, strf("indicator-read --port {} --baud 9600 --address 19 --timeout 0.2", ports[1]));
  server.reset();
  CHECK_HAS(rig.fails(1, "indicator-read --port " + ports[0]), "cannot connect");
}

TEST_CASE("--settled logs each parcel when the empty pan shows dashes, and in automatic mode") {
  for (const char* mode : {"continuous", "automatic"}) {
    const SimulatedLine rig(
        "indicator", strf("--mode {} --loads -0.010:0.4,1.250:0.4,-0.010:0.4,0.480:0.4 --settling 0 --repeat", mode));
    const std::string log = rig.ok(strf("indicator-log - --mode {} --settled --count 2", mode));
    CHECK(count_of(log, "1.250") > 0);
    CHECK(count_of(log, "0.480") > 0);
  }
}

TEST_CASE("SEND_CR=commands ends all but the request for the weight with CR") {
  for (const auto& [tool, bytes] :
       {std::pair("indicator-read", "81 24 81 24"), {"indicator-zero", "81 5A 0D 81 5A 0D"}}) {
    Wire wire;
    wire.write("PARGAT.INI", "[indicator]\nPORT=line ADDRESS=1 SEND_CR=commands TIMEOUT=0.6\n");
    const auto job = wire.start(tool);
    wire.expect(bytes);
  }
}

TEST_CASE("the simulator can end a record with ETX, as an Epelsa scale does") {
  const SimulatedLine rig("indicator", "--record epelsa --weight 0.000");
  rig.ok("indicator-read --trace trace");
  CHECK_HAS(rig.read("trace"), "< 02 49 20 20 30 2E 30 30 30 0D 03");
}

}  // namespace
}  // namespace shopwire::test
