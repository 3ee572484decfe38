#include "support/xgatdll_checks.hpp"

#include "support/scales.hpp"

namespace shopwire::test {
namespace {

std::string as_buffer(std::string_view text) { return to_hex(bytes_of(encode_text(text, Charset::windows1252)), ""); }

Strings run_calls(Sandbox& box, const Endpoint& scale, const std::string& client, const Strings& environment,
                  const std::string& calls) {
  box.environment = environment;
  return lines_of(box.ok(strf("{} {} {}", client, address_text(scale.address), scale.port), calls));
}

}  // namespace

void check_xgatdll_vectors(const std::string& client, const Strings& environment) {
  std::string calls;
  Strings expected;
  Strings requests;
  std::vector<std::pair<std::string, std::string>> exchanges;
  for (Vector vector : recorded_vectors()) {
    if (vector.tool == "wmlabeler") vector.input = strf("S {} {}", vector.arguments[1], vector.arguments[2]);
    vector.arguments.resize(4, "0");
    calls += strf("{} {} 0 3 {}\n", vector.tool.substr(2), join(vector.arguments, " "),
                  vector.input ? as_buffer(*vector.input + "\r\n") : "-");
    expected.push_back("0 " + (vector.input || vector.output
                                   ? as_buffer(vector.input.value_or(vector.output.value_or("")) + "\r\n")
                                   : ""));
    exchanges.insert(exchanges.end(), vector.exchanges.begin(), vector.exchanges.end());
    for (const auto& exchange : vector.exchanges) requests.push_back(exchange.first);
  }
  std::size_t next = 0;
  MockScale scale([&](const std::string& request) {
    return next < exchanges.size() && exchanges[next].first == request ? Strings{exchanges[next++].second} : Strings{};
  });
  Sandbox box;
  CHECK(join(run_calls(box, scale.endpoint(), client, environment, calls), "\n") == join(expected, "\n"));
  Strings sent = scale.take_requests();
  sent.erase(std::unique(sent.begin(), sent.end()), sent.end());  // A busy machine may cause a resend.
  CHECK(sent == requests);
}

void check_xgatdll_other_functions(const std::string& client, const Strings& environment) {
  SimulatedShop shop("--sell 3 --password 77 --ledger ledger");
  shop.write("label02.bin", "\x01\x50" + repeat("x", 334) + std::string(688, '\0'));
  struct Call {
    std::string call;
    std::string buffer;
    int result;
    std::optional<std::string> afterwards{};
  };
  const std::vector<Call> steps{
      {"car S 0 0 0 0", "", 6},
      {"pass S 0 0 0 0", "77", 0},
      {"bobw S 0 1 2 2", "S 00 01 UNO\r\nS 00 02 AÑO\r\nS 00 03 NO\r\n", 0},
      {"slar S 0 1 3 0", "", 0, "S 00 01 UNO         \r\nS 00 02 AÑO         \r\nS 00 03             \r\n"},
      {"bobr S 0 15 99 0", "", 0, "S 00 15             \r\n"},
      {"bobr S 0 0 0 4", "", 4},
      {"pliw S 0 1 1 0", "S 00 00000001 " + repeat("a", 24) + "b", 0},
      {"delplu S 0 1 1 1", "", 0},
      {"plr S 0 1 1 1", "", 0, strf("S 00 00000001 {:24}\r\n", "")},
      {"plr S 0 1 1 2", "", 0, strf("S 00 00000001 {:24}\r\n", "b")},
      {"labelw S 0 0 0 0", "S 00 02 label02.bin", 0},
      {"labelr S 0 0 0 0", "S 00 02 copy of it.bin", 0},
      {"label_er S 0 0 0 0", "S 00 02", 0},
      {"labelr S 0 0 0 0", "S 00 02", 7},
      {"logor S 0 0 0 0", "S 00 top.bmp", 0},
      {"logow S 0 0 0 0", "top.bmp", 0},
      {"formw S 0 0 0 0", "S 00 none.bmp", 2},
      {"formr S 0 0 0 0", "", 0},
      {"clrcmd S 0 1 0 0", "", 0},
      {"clrmerm S 0 0 0 0", "", 0},
      {"prplw S 0 1 2 0", "S 00 00000001 000111S 00 00000002 000222", 0},
      {"prplr S 0 2 2 0", "", 0, "S 00 00000002 000222\r\n"},
      {"vnw S 0 0 1 0", "S 00 00 AnaS 00 01 Luis", 4},
      {"plw S 0 1 1 0", "nonsense", 4},
      {"error S 0 19 0 0", "", 0, "the buffer, line 1"},
      {"null S 0 0 0 0", "", 4},
      {"closed S 0 0 0 0", "", 1},
      {"totik S 0 0 20000 1", "", 8},
      {"totik S 0 0 20000 0", "", 8, ""},
      {"settimeouts S 0 20 1 0", "", 0},
      {"route S 0 1 0 1", own_address(9), 0},
      {"car S 0 0 0 0", "", 3},
      {"settimeouts S 0 5000 1 0", "", 0},
      {"route S 0 0 0 0", "0.0.0.0", 0},
      {"car S 0 0 0 0", "", 0},
  };
  std::string calls;
  for (const Call& step : steps)
    calls += strf("{} 12 {}\n", step.call, step.buffer.empty() ? "-" : as_buffer(step.buffer));
  const Strings results = run_calls(shop, shop.endpoint, client, environment, calls);
  REQUIRE(results.size() == steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    CHECK_MESSAGE(results[i].starts_with(strf("{} ", steps[i].result)), steps[i].call, ": ", results[i]);
    if (steps[i].afterwards) CHECK(results[i].substr(2) == as_buffer(*steps[i].afterwards));
    if (steps[i].call == "totik S 0 0 20000 1")
      CHECK(as_ledger(lines_of(raw(results[i].substr(2)))) == shop.lines("ledger"));
  }
  CHECK(as_ledger(shop.lines("XGATDLL-TICKETS.ASC")) == shop.lines("ledger"));
  CHECK(shop.read("copy of it.bin") == shop.read("label02.bin"));
  CHECK(shop.exists("loginf.bmp"));
}

}  // namespace shopwire::test
