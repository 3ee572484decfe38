#include "support/scales.hpp"
#include "support/xgatdll_checks.hpp"

namespace shopwire::test {
namespace {

std::string buffer_of(std::string_view bytes) { return 'x' + to_hex(bytes_of(bytes), ""); }

std::string opening_calls(const Endpoint& scale) {
  return strf("opensocket {0} 0 {1} 3\nAddIPRelTableEntry 100 100 2 {0}\n", buffer_of(address_text(scale.address)),
              scale.port);
}

}  // namespace

void check_xgatdll3_recorded_calls(const std::string& client, const Strings& environment) {
  // A call's line is followed by its result after "=", and by each request and its reply after ">".
  std::string calls;
  Strings expected;
  std::vector<Strings> exchanges;
  for (const std::string& line : lines_of(read_file(source_path("tests/data/xgatdll3-calls.txt")))) {
    if (line.starts_with("= ")) {
      expected.push_back(line.substr(2));
    } else if (line.starts_with("> ")) {
      exchanges.push_back(split(line.substr(2), ' '));
    } else {
      calls += line + '\n';
    }
  }
  std::size_t next = 0;
  MockScale scale([&](const std::string& request) {
    const auto is_it = [&](std::size_t i) { return i < exchanges.size() && hex(exchanges[i][0]) == hex(request); };
    if (is_it(next)) return Strings{exchanges[next++][1]};
    // A refusal that names no request is checked by asking again.
    return is_it(next - 1) ? Strings{exchanges[next - 1][1]} : Strings{};
  });
  Sandbox box;
  box.environment = environment;
  const Strings results = lines_of(box.ok(client, opening_calls(scale.endpoint()) + calls));
  REQUIRE(results.size() == expected.size() + 2);
  for (std::size_t i = 0; i < expected.size(); ++i) CHECK_MESSAGE(results[i + 2] == expected[i], lines_of(calls)[i]);
  const auto paused = scale.pause();
  CHECK(next == exchanges.size());
}

void check_xgatdll3_session(const std::string& client, const Strings& environment) {
  SimulatedShop shop("--sell 3 --ledger ledger");
  shop.environment = environment;
  const std::string address = buffer_of(address_text(shop.endpoint.address));
  const std::string label = raw("001D00011F262D343B424950575E656C737A81888F969DA4ABB2CCE9C7");
  shop.write("good", label);
  shop.write("crc", label.substr(0, 28) + "x");
  shop.write("kind", raw("001D000B") + label.substr(4));
  shop.write("long", raw("0401") + label);
  shop.write("short", raw("001C") + label);
  const auto lines = static_cast<int>(shop.lines("ledger").size());
  const std::vector<std::pair<std::string, std::string>> steps{
      {"car 83 0 0 0 x", "1 "},
      {strf("opensocket x 0 {} 3", shop.endpoint.port), "0 "},
      {"opensocket x 0 1 3", "11111 "},
      {"car 83 0 0 0 x", "34 "},
      {"AddIPRelTableEntry 1 0 1 " + address, "0 "},
      {"AddIPRelTableEntry 1 5 1 " + address, "31 "},
      {"closesockets", "0 "},
      {strf("opensocket x 0 {} 3", shop.endpoint.port), "0 "},
      {"ConfigNumIngre x 0", "0 x03"},
      {"ConfigNumIngre x 2", "35 "},
      {"labelr 83 0 2 " + buffer_of("copy"), "14 "},
      {"labelw 83 0 2 " + buffer_of("crc"), "15 "},
      {"labelw 83 0 2 " + buffer_of("kind"), "16 "},
      {"labelw 83 0 2 " + buffer_of("long"), "18 "},
      {"labelw 83 0 2 " + buffer_of("short"), "19 "},
      {"labelw 83 0 2 " + buffer_of("none"), "23 "},
      {"labelw 83 0 2 " + buffer_of("good"), "0 "},
      {"labelr 83 0 2 " + buffer_of("copy"), "0 "},
      {"label_er 83 0 2", "0 "},
      {"labelr 83 0 2 " + buffer_of("copy"), "14 "},
      {"ivar 83 0 0 45 x", "0 "},
      {"prplw 83 0 1 2 " + buffer_of("S 00 00000003 000100\r\nS 01 0000E001 000100\r\n"), "0 "},
      {"prplw 83 0 1 2 " + buffer_of("S 00 0000E001 000100\r\n"), "4 "},
      {"prplw 83 0 1 2 " + buffer_of("S 00 000000010000100\r\n"), "4 "},
      {"prplw 83 0 2 2 " + buffer_of("S 00 00000001 000111S 00 00000002 000222"), "0 "},
      {"prplr 83 0 2 2 x", "0 " + buffer_of("S 00 00000002 000222")},
      {"vnw 83 0 0 1 " + buffer_of("S 00 00 AnaS 00 01 Luis"), "4 "},
      {"plr 83 0 1 1 x 1", "0 "},
      {"totikt 83 0 0 0 x 0", "0 "},
      {"logor 83 0 null", "0 "},
      {"logow 83 0 " + buffer_of("wmlogor.bmp"), "0 "},
      {strf("NLinVolcToRead 83 0 x"), strf("0 x{:02X}", lines)},
      {strf("totik 83 0 0 {} x 0", lines - 1), "0 " + buffer_of(strf("S 00 {:06} ", lines - 1))},
      {"totik 83 0 0 20000 x 0", "8 x"},
      {"bloq 83 0", "0 "},
      {"totik 83 0 0 0 null 1", "0 "},
      {"totik 83 0 0 0 x 0", "8 x"},
      {"totikt 83 0 0 0 null 1", "0 "},
      {"clrgt 83 0 7", "0 "},
      {"AddIPRelTableEntry 0 0 0 " + buffer_of("0.0.0.0"), "0 "},
      {"car 83 0 0 0 x", "34 "},
  };
  std::string calls;
  for (const auto& step : steps) calls += step.first + '\n';
  const Strings results = lines_of(shop.ok(client, calls));
  REQUIRE(results.size() == steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    CHECK_MESSAGE(results[i].starts_with(steps[i].second), steps[i].first, ": ", results[i]);
    if (steps[i].first.starts_with("totik ")) CHECK(results[i].size() <= 3 + 2 * 114);
  }
  CHECK(shop.read("copy") == label);
  CHECK(as_ledger(shop.lines("XGATDLL-TICKETS.ASC")) == shop.lines("ledger"));
  CHECK(shop.tell("status") == "S 0: selling, no tickets, 1 grand total\n");
}

void check_xgatdll3_exports(const std::string& client, bool by_ordinal, const Strings& environment) {
  // Each line has an ordinal, its name, and how many arguments the maker's function pops.
  const Strings exports = lines_of(read_file(source_path("tests/data/xgatdll3-exports.txt")));
  const std::string header = read_file(source_path("xgatdll/xgatdll3.h"));
  std::string calls;
  for (const std::string& line : exports) {
    const Strings parts = split(line, ' ');
    calls += (by_ordinal ? '#' + parts[0] : parts[1]) + repeat(" 0", std::stoi(parts[2])) + '\n';
  }
  Sandbox box;
  box.environment = environment;
  const Strings results = lines_of(box.ok(client, calls));
  REQUIRE(results.size() == 114);
  for (std::size_t i = 0; i < results.size(); ++i) {
    const std::string name = split(exports[i], ' ')[1];
    const bool is_declared = count_of(header, strf("API {}(", name)) + count_of(header, strf("X({},", name)) > 0;
    CHECK_MESSAGE((results[i] == "-1 x") == !is_declared, name);
    CHECK_MESSAGE(!results[i].starts_with("stack"), name);
  }
}

}  // namespace shopwire::test
