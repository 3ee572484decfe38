#include "formula/poller.hpp"

#include "formula/send.hpp"
#include "sim/formula/sysnet.hpp"
#include "store/journal.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

using namespace formula;

/// For how long satellite 101 is on the air in two minutes of a fake clock, and which terminals were called absent.
std::pair<Duration, std::set<int>> air_time(int empty_cradles) {
  const Sandbox box;
  Warnings warnings;
  sim::Sysnet network({.device = {}, .addresses = {101, 102}, .groups = {}, .given_records = {}});
  ModelLine model(network);
  Duration total{};
  std::optional<Instant> since;
  model.hook = [&](Direction direction, std::string& frame) {
    if (direction == Direction::sent && frame.starts_with(raw("02 65 1B 33"))) since = model.clock.now();
    if (direction == Direction::sent && frame.starts_with(raw("02 65 1B 34")) && since)
      total += model.clock.now() - *std::exchange(since, {});
  };
  Journal journal(box.path("out"), {"", "\n"}, {}, warnings);
  std::vector<Member> members;
  for (int address = 1; address <= empty_cradles; ++address) members.push_back({{.address = address}, "out", &journal});
  for (const int group : {1, 2})
    members.push_back({.collect = {.address = 100 + group}, .file = "out", .journal = &journal, .group = group});
  Exchange exchange(model.line, {});
  std::set<int> absent;
  const PollEvents events{{}, [&](int address, const Error&) { absent.insert(address); }, [](int, DeviceState) {}};
  Poller(exchange, members, {}, events, warnings).run(model.clock.now() + 2min, false);
  return {total, absent};
}

TEST_CASE("empty cradles take little of a satellite's time on the air, and are all reported") {
  const auto without = air_time(0);
  const auto with_eight = air_time(8);
  CHECK(without.first > 30s);
  CHECK(with_eight.first >= without.first * 8 / 10);
  CHECK(with_eight.second.size() == 8);
}

/// Two groups of satellites, and a terminal with 200 scans that are not erased. A frame takes 25 ms.
struct Warehouse : Sandbox {
  Warehouse() {
    model.hook = [this](Direction direction, std::string& frame) {
      if (is_lifted && frame.starts_with(raw("02 01"))) frame.clear();
      if (direction == Direction::received) return;
      downloads += frame.starts_with(raw("02 01 1B 30 2A")) ? 1 : 0;
      if (network.device_at(101)->on_the_air() || network.device_at(102)->on_the_air()) return model.clock.sleep(25ms);
      frames_without_radio += frame.starts_with(raw("02 01")) ? 1 : 0;
    };
  }

  sim::Sysnet network{{.device = {}, .addresses = {1, 101, 102}, .groups = {}, .given_records = {}}};
  ModelLine model{network};
  int downloads = 0;
  int frames_without_radio = 0;
  bool is_lifted = false;
};

TEST_CASE_FIXTURE(Warehouse, "a cradle is read beside a radio, and not again until its terminal has been away") {
  for (int scan = 0; scan < 200; ++scan) network.device_at(1)->scan(strf("A{}|1", scan), 1);
  Warnings warnings;
  Journal journal(path("out"), {"", "\n"}, {}, warnings);
  std::vector<Member> members{{{.address = 1, .saved = [](const Record&) {}}, "out", &journal}};
  for (const int group : {1, 2})
    members.push_back({.collect = {.address = 100 + group}, .file = "out", .journal = &journal, .group = group});
  Exchange exchange(model.line, {});
  const PollEvents events{[](int, std::size_t) {}, [](int, const Error&) {}, [](int, DeviceState) {}};
  PollOptions options;
  const Instant start = model.clock.now();
  int downloads_at_rest = 0;
  options.lending.wanted = [&] {
    const bool was_lifted =
        std::exchange(is_lifted, model.clock.now() > start + 60s && model.clock.now() < start + 70s);
    if (is_lifted && !was_lifted) downloads_at_rest = downloads;
    if (was_lifted && !is_lifted) network.device_at(1)->scan("LAST|1", 1);
    return false;
  };
  Poller(exchange, members, options, events, warnings).run(start + 100s, false);
  CHECK(downloads_at_rest == 2);
  CHECK(frames_without_radio == 0);
  CHECK(lines("out").size() == 201);
}

TEST_CASE("a bare ACK is enough for a field's definition, but a refusal is none") {
  for (const bool refuses : {false, true}) {
    sim::FormulaOptions device;
    if (refuses) device.defining = sim::FormulaOptions::Defining::refuses_fields;
    sim::Sysnet network({.device = device, .addresses = {1}, .groups = {}, .given_records = {}});
    ModelLine model(network);
    model.hook = [&](Direction direction, std::string& frame) {
      if (direction == Direction::received && !refuses && model.sent.back().starts_with(raw("02 01 1B 46")))
        frame.resize(frame.starts_with('\x06') ? 1 : 0);
    };
    Exchange exchange(model.line, {});
    const Error error =
        error_of([&] { send_to_terminal(exchange, 1, {"12"}, Table::require("T", 0, "CODE:2"), no_reporter()); });
    CHECK(error.code == (refuses ? Exit::refused : Exit::done));
  }
}

}  // namespace
}  // namespace shopwire::test
