#include "deviations/scale_rig.hpp"
#include "doctor/examined.hpp"
#include "maxima/settings.hpp"

namespace shopwire::test {
namespace {
namespace scales {

constexpr const char* usual_ini = "IP_DESTI=127.0.0.2 PORT_DESTI=2003\n";

/// The fake network, as a link that the doctor may open and close.
struct BorrowedLink : Datagrams {
  explicit BorrowedLink(Datagrams& own) : link(own) {}
  void send(const Endpoint& to, ByteView bytes) override { link.send(to, bytes); }
  std::optional<Datagram> receive(Instant deadline) override { return link.receive(deadline); }
  Datagrams& link;
};

Examined examine(ModelledShop& shop, const std::string& more_ini = "") {
  const Config config = config_of(usual_ini + more_ini);
  shop.sent.clear();
  shop.inbox.clear();
  const doctor::ScaleAccess access{[&](const maxima::Network&) { return std::make_unique<BorrowedLink>(shop); },
                                   shop.clock, shop.trace};
  Examined result(config, [&](doctor::Checkup& checkup) {
    doctor::examine_scales(config, maxima::read_network(config, no_reporter()), access, checkup);
  });
  for (const std::string& request : shop.sent) {
    const maxima::Command command = maxima::parse_request(hex(request)).value().request.command;
    if (command != maxima::Command::read && command != maxima::Command::password) FAIL("it has sent ", request);
  }
  return result;
}

/// Puts articles into the model, whatever it speaks, and sells them.
void stock(ModelledShop& shop, int plus, int tickets) {
  const auto tell = [&](const maxima::Request& request) {
    shop.shop.answer(encode_request(shop.options.dialect.value(), {.number = shop.options.scales[0].section}, request));
  };
  if (shop.options.password) tell(maxima::Request::password(*shop.options.password));
  const maxima::RecordType type = maxima::record_type("pl");
  for (int plu = 1; plu <= plus; ++plu) {
    const auto records =
        parse_records(type, {"line", plu_line(0, plu, strf("Article {}", plu), 800 + plu)}, Format::fixed, {}, {});
    tell({maxima::Command::write, maxima::Place::of(type.file, plu), records[0].data});
  }
  shop.shop.sell(tickets);
  shop.shop.restart();
}

constexpr auto diagnoses = std::to_array<Diagnosis>({
    {"long-replies", "right replies", "longer than their fields"},
    {"manual-dialect", "wrong dialect", "Set DIALECT=manual"},
    {"manual-files", "wrong files", "Set PLD_FILE=4 LOT_FILE=51"},
    {"hears-nothing", "wrong answers", "nothing answers at port 2003 or 2000"},
    {"silent-without-password", "wrong answers", "PASSWORD"},
    {"texts-in-cp850", "wrong code page", "'Carnicería' in cp850. Set SCALE_CHARSET=cp850"},
    {"short-plus", "wrong replies", "57 bytes, and 66 are needed. Set PLU_LENGTH=57"},
    {"refuses-version", "wrong tickets", "Set TICKET_VERSION=110"},
    {"clock-at-2000", "wrong clock", "wmrelw S 0 --now"},
    {"no-queue", "right queue", "it has no queue"},
    {"bare-refusals", "right refusals", "do not say what they refuse"},
    {"stray-refusals", "right refusals", "gave them at the next try"},
    {"few-plus", "right PLUs", "up to 999, and refuses"},
    {"zeros-past-end", "unknown PLUs", "zeros for the PLUs above 999"},
    {"silent-past-end", "right PLUs", "up to 999, and is silent"},
    {"ten-lines", "wrong ingredients", "Set INGREDIENTS=10"},
    {"drops-lines", "unknown ingredients", "also one that it may lack"},
    {"long-ingredients", "wrong ingredients", "Set INGREDIENTS=43"},
    {"other-ticket-layout", "wrong tickets", "Set TICKET_VERSION=110"},
    {"shifted-tickets", "wrong tickets", "No TICKET_VERSION fits"},
    {"short-tickets", "wrong tickets", "too short"},
    {"undated-tickets", "wrong tickets", "impossible dates"},
    {"vendors-from-one", "wrong totals", "Set FIRST_VENDOR=1"},
    {"discounts", "wrong sums", "discounts"},
    {"short-totals", "wrong replies", "totals of vendors have 10 bytes"},
    {"shifted-totals", "wrong totals", "begin 2 bytes later"},
    {"keeps-tickets keeps-totals keeps-plu-totals", "unknown clearing", "what an erase and a grand total clear"},
    {"counter-stands-still counter-counts-unblock counter-counts-erase", "unknown clearing", "what moves the counter"},
    {"sells-while-blocked", "unknown clearing", "whether blocking stops the vendors"},
});

TEST_CASE("the doctor names each deviation of a scale, or says that reading cannot show it") {
  for (const auto& deviation : sim::scale_deviations()) {
    for (const int tickets : {20, 400}) {
      INFO(deviation.name, " with ", tickets, " tickets");
      ScaleRig shop(std::string(deviation.name), 10'000);
      stock(shop, 12, tickets);
      const Examined result = examine(shop);
      check_diagnosis(diagnoses, deviation.name, result);
      if (result.code != Exit::silent) CHECK(shop.sent.size() < 500);
      if (result.line("wrong").find(". Set ") == std::string::npos || result.code == Exit::silent) continue;
      const Examined mended = examine(shop, result.settings);
      CHECK_MESSAGE(mended.code == Exit::done, mended.findings);
      CHECK(mended.settings == "");
    }
  }
}

TEST_CASE("the doctor finds nothing wrong with an ordinary scale, empty or full") {
  for (const int version : {109, 110}) {
    for (const auto& [plus, tickets] : {std::pair{0, 0}, {0, 5}, {3, 1}, {1099, 30}, {1099, 9000}}) {
      sim::ShopOptions options = with_plus(1100);
      options.scale.version = version;
      ModelledShop shop(options);
      stock(shop, plus, tickets);
      const Examined result = examine(shop);
      INFO(result.findings);
      CHECK(result.code == Exit::done);
      CHECK(result.settings == "LAST_PLU=1099\n");
      CHECK(shop.sent.size() < 500);
      if (tickets == 30) CHECK_HAS(result.findings, "right totals: they agree");
      if (tickets == 9000) CHECK_HAS(result.findings, "unknown memory: it holds 20000 ticket lines");
      if (plus > 0) CHECK_HAS(result.findings, "unknown article: plu 3 is 'Article 3' at 8.03");
    }
  }
}

TEST_CASE("a refusal, garbage or silence in place of any one reply changes no setting, and finds nothing wrong") {
  ModelledShop shop(with_plus(200));
  stock(shop, 5, 3);
  const Examined usual = examine(shop);
  const std::size_t requests = shop.sent.size();
  const std::vector<std::function<std::string(const std::string&, const std::string&)>> damages{
      [](const std::string& request, const std::string&) { return refusal_of(request); },
      [](const std::string&, const std::string& reply) { return reply.substr(0, 26); },
      [](const std::string&, const std::string&) { return "FF 00 13 37"; },
      [](const std::string&, const std::string& reply) { return reply.substr(0, 23) + repeat(" FE", 70); }};
  for (std::size_t damaged = 0; damaged < requests; ++damaged) {
    const auto& damage = damages[damaged % damages.size()];
    shop.alter = [&, count = std::size_t{0}](const std::string& request, std::string& reply) mutable {
      if (count++ == damaged) reply = damage(request, reply);
    };
    const Examined result = examine(shop);
    INFO("reply ", damaged, ": ", result.findings);
    CHECK(result.code == Exit::done);
    CHECK((result.settings == usual.settings || result.settings.empty()));
  }
}

TEST_CASE("the doctor finds a scale in another section, even if that only refuses") {
  sim::ShopOptions options = with_plus(100);
  options.scales = {{37, 4}};
  SUBCASE("as it is") {}
  SUBCASE("in the manual's dialect") { options.dialect = maxima::Dialect::manual; }
  SUBCASE("with refusals that name nothing") {
    options.password = 7;
    options.bare_refusals = true;
  }
  ModelledShop shop(options);
  const Examined result = examine(shop);
  CHECK_HAS(result.line("wrong section"), "commands need S 37 in place of S 0");
  CHECK_HAS(result.settings, "[table]\nIPASIG1=127.0.0.2\nMASTER1=1\nSEC1=37\nTERM1=4\n");
  CHECK(examine(shop, (options.password ? "PASSWORD=7\n" : "") + result.settings).code == Exit::done);
  CHECK_HAS(examine(shop, "[table]\nSEC1=2 TERM1=4 MASTER1=1 IPASIG1=127.0.0.2\n").settings, "[table]\nSEC1=37\n");
}

TEST_CASE("the doctor tries the scales' other port, and no third one") {
  ModelledShop shop;
  std::set<int> ports;
  shop.on_send = [&, answer = shop.on_send](const Endpoint& to, const std::string& request) {
    ports.insert(to.port);
    CHECK(to.address == 0x7F000002);
    if (to.port == 2000) answer(to, request);
  };
  const Examined result = examine(shop, "PORT_LOCAL=2003\n[indicator]\n");
  CHECK_HAS(result.settings, "[general]\nLAST_PLU=59\nPORT_DESTI=2000\nPORT_LOCAL=2000\n");
  CHECK(examine(shop, "PORT_LOCAL=2003\n[indicator]\n" + result.settings).code == Exit::done);
  CHECK(ports == std::set{2000, 2003});
  CHECK(examine(shop, "PORT_DESTI=4711\n").code == Exit::silent);
  CHECK(ports == std::set{2000, 2003, 4711});
}

TEST_CASE("a port that another program holds is not said to have been tried") {
  ModelledShop shop;
  shop.on_send = {};
  const Config config = config_of(usual_ini);
  const auto open = [&](const maxima::Network& way) {
    if (way.local.port == 2000) fail(Failure::in_use, Exit::port, "in use");
    return std::make_unique<BorrowedLink>(shop);
  };
  const Examined result(config, [&](doctor::Checkup& checkup) {
    doctor::examine_scales(config, maxima::read_network(config, no_reporter()), {open, shop.clock, shop.trace},
                           checkup);
  });
  CHECK_HAS(result.line("wrong answers"), "port 2000 could not be tried");
}

TEST_CASE("two scales of one section are not both made its master") {
  ModelledShop shop(with_plus(100));
  const std::string table =
      "[table]\nSEC1=0 TERM1=1 MASTER1=1 IPASIG1=127.0.0.2\nTERM2=2 MASTER2=1 IPASIG2=127.0.0.3\n";
  const Examined result = examine(shop, table + "SEC2=1\n");
  CHECK_HAS(result.line("wrong section"), "it is section 0, like the scale at 127.0.0.2");
  CHECK(result.settings.find("SEC2") == std::string::npos);
  CHECK_HAS(examine(shop, table + "SEC2=0\n").line("wrong section"), "no job reaches this one");
  Warnings warnings;
  maxima::read_network(config_of(usual_ini + table + "SEC2=0\n"), warnings);
  CHECK_HAS(warnings.text, "two masters for section 0");
}

TEST_CASE("neither articles that we may have sent nor exclamation marks prove a code page") {
  ModelledShop shop(with_plus(100));
  shop.load("pl", plu_line(0, 1, "Jamón añejo", 895));
  shop.load("ca", "S 00 00 ¡¡GRACIAS¡¡\n");
  CHECK_HAS(examine(shop).line("unknown code page"), "our own jobs may have sent them");
  CHECK_HAS(examine(shop, "SCALE_CHARSET=cp850\n").line("wrong code page"), "Set SCALE_CHARSET=windows-1252");
}

TEST_CASE("old tickets of one vendor, and new totals of the one before, do not show how the vendors are numbered") {
  ModelledShop shop(with_plus(100));
  stock(shop, 5, 400);
  const maxima::TicketTypes types(maxima::newer_version);
  shop.alter = [&](const std::string& request, std::string& reply) {
    const maxima::Place place = maxima::parse_request(hex(request)).value().request.place;
    Bytes bytes = hex(reply);
    const auto data = std::span(bytes).subspan(8);
    if (place.file == maxima::ticket_file && types.is_valid(data))
      write_number(types.of(data).field("vendor"), 1, data);
    if (place.file == maxima::record_type("acvn").file && place.reg > 0) std::ranges::fill(data, 0);
    reply = to_hex(bytes);
  };
  const Examined result = examine(shop);
  CHECK_HAS(result.line("unknown totals"), "for 1 vendor");
  CHECK(result.settings.find("FIRST_VENDOR") == std::string::npos);
}

TEST_CASE("the doctor tells a missing password from a wrong one") {
  sim::ShopOptions options = with_plus(100);
  options.password = 4711;
  ModelledShop shop(options);
  CHECK_HAS(examine(shop).line("wrong password"), "Set PASSWORD");
  CHECK_HAS(examine(shop, "PASSWORD=1\n").line("wrong password"), "Correct that key");
  CHECK(examine(shop, "PASSWORD=4711\n").code == Exit::done);
}

TEST_CASE("a scale that refuses its empty PLUs is given no LAST_PLU") {
  ModelledShop shop(with_plus(2000));
  stock(shop, 12, 0);
  shop.alter = [](const std::string& request, std::string& reply) {
    if (request.starts_with("08 80 00 4B 01") && reply.find("00 20 20") == 21) reply = refusal_of(request);
  };
  const Examined result = examine(shop);
  CHECK_HAS(result.line("unknown PLUs"), "may be a gap");
  CHECK(result.settings == "");
}

TEST_CASE("one scale's LAST_PLU is not pasted for a scale that was not examined, and sales above it are wrong") {
  ModelledShop shop(with_plus(200));
  stock(shop, 12, 20);
  const std::string table = "[table]\nSEC1=0 TERM1=1 MASTER1=1 IPASIG1=127.0.0.2\n";
  CHECK(examine(shop, table).settings == "[general]\nLAST_PLU=199\n");
  CHECK(examine(shop, table + "SEC2=1 TERM2=2 MASTER2=1 IPASIG2=127.0.0.2\n").settings == "");
  CHECK_HAS(examine(shop, "LAST_PLU=50\n").line("unknown PLUs"), "Raise it");
  CHECK_HAS(examine(shop, "LAST_PLU=1\n").line("wrong sales"), "above LAST_PLU");
}

TEST_CASE("a scale that refuses its tickets, its PLUs' totals or its empty lines is not taken at its word") {
  ModelledShop shop(with_plus(200));
  stock(shop, 12, 3);
  const auto refusing = [&](const std::function<bool(maxima::Place)>& refuses) {
    shop.alter = [refuses](const std::string& request, std::string& reply) {
      if (refuses(maxima::parse_request(hex(request)).value().request.place)) reply = refusal_of(request);
    };
    return examine(shop);
  };
  using maxima::Place;
  const auto is_line = [](Place at) { return at.file == maxima::ticket_file && at != maxima::line_count_place; };
  CHECK_HAS(refusing(is_line).line("wrong memory"), "gives none");
  CHECK_HAS(refusing([&](Place at) { return is_line(at) && at.reg == 0; }).line("wrong memory"), "do not begin at 0");
  CHECK_HAS(refusing([](Place at) { return at.file == 8; }).line("wrong totals"), "PLUs' totals");
  shop.shop.answer(
      encode_request(maxima::Dialect::library, {}, {maxima::Command::write, Place::of(1, 1, 1), Bytes(24, 'x')}));
  const Examined result = refusing([](Place at) { return at.file == 1 && at.segment > (at.reg == 1 ? 1 : 0); });
  CHECK_HAS(result.line("unknown ingredients"), "may refuse just the empty ones");
}

TEST_CASE("an empty scale that tells its version counts against another's TICKET_VERSION") {
  ModelledShop shop(with_plus(100));
  CHECK_HAS(examine(shop, "TICKET_VERSION=109\n").line("unknown tickets"), "unlike TICKET_VERSION=109");
  const Config config = config_of(usual_ini);
  const doctor::ScaleAccess access{[&](const maxima::Network&) { return std::make_unique<BorrowedLink>(shop); },
                                   shop.clock, shop.trace};
  const Examined both(config, [&](doctor::Checkup& checkup) {
    doctor::examine_scales(config, maxima::read_network(config, no_reporter()), access, checkup);
    checkup.wrong("tickets", "", {{"", "TICKET_VERSION", "109"}});
  });
  CHECK_HAS(both.settings, "different values of TICKET_VERSION");
}

TEST_CASE("scales that need different values of a key get a comment in place of one of them") {
  const Examined result(Config(), [](doctor::Checkup& checkup) {
    using enum doctor::Need::State;
    checkup.right("a", "",
                  {{"", "INGREDIENTS", "12", met}, {"", "LAST_PLU", "99", optional}, {"", "WINDOW", "8", optional}});
    checkup.wrong("b", "",
                  {{"", "INGREDIENTS", "10", unmet}, {"", "LAST_PLU", "59", optional}, {"", "WINDOW", "1", unmet}});
  });
  CHECK(result.settings ==
        "; The devices need different values of INGREDIENTS: 10 and 12. Give each kind a PARGAT.INI of its "
        "own\nWINDOW=1\n");
}

}  // namespace scales
}  // namespace
}  // namespace shopwire::test
