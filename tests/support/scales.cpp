#include "support/scales.hpp"

#include <utility>

#include <unistd.h>

#include <nlohmann/json.hpp>

namespace shopwire::test {

std::string own_address(int host) { return strf("127.{}.{}.{}", 1 + getpid() / 256 % 250, getpid() % 256, host); }

std::string scale_ini(const Endpoint& scale) {
  return strf("IP_DESTI={}\nIP_LOCAL={}\nPORT_DESTI={}\nRESEND=fixed\n", address_text(scale.address), own_address(1),
              scale.port);
}

MockScale::MockScale(Handler handler, int host, std::uint16_t port)
    : handler_(std::move(handler)),
      socket_(open_udp({{require_address("", own_address(host)), port}, {}})),
      thread_([this] {
        while (const auto datagram = socket_->receive(Instant::max())) {
          if (!running_) return;
          const auto lock = pause();
          requests_.push_back(to_hex(datagram->bytes));
          for (const std::string& reply : handler_(requests_.back())) socket_->send(datagram->from, hex(reply));
        }
      }) {}

MockScale::~MockScale() {
  running_ = false;
  open_udp({{loopback_address, 0}, {}})->send(endpoint(), {});
  thread_.join();
}

Strings MockScale::take_requests() {
  const auto lock = pause();
  return std::exchange(requests_, {});
}

HookedShop::HookedShop(sim::ShopOptions options)
    : shop([&] {
        options.ledger = [this](const std::string& line) { ledger.push_back(line); };
        return options;
      }()),
      scale([this](const std::string& request) {
        Strings replies;
        if (before && !before(request)) return replies;
        if (const auto reply = shop.answer(hex(request))) replies.push_back(to_hex(*reply));
        if (after) after(request, replies);
        return replies;
      }) {
  write("PARGAT.INI", scale_ini(scale.endpoint()));
}

std::string HookedShop::tell(std::string_view instruction) {
  const auto lock = scale.pause();
  return shop.control(instruction);
}

void HookedShop::set_hooks(std::function<bool(const std::string&)> new_before, Hook new_after) {
  const auto lock = scale.pause();
  before = std::move(new_before);
  after = std::move(new_after);
}

SimulatedShop::SimulatedShop(std::string_view options)
    : simulator(start(strf("maxima-sim --listen {}:0 {}", own_address(2), options))) {
  endpoint = Endpoint::require("", words(lines_of(simulator->wait_for("ready\n")).front()).back());
  write("PARGAT.INI", scale_ini(endpoint));
}

Strings as_ledger(const Strings& ticket_lines) {
  Strings ledger;
  for (const std::string& line : ticket_lines) {
    const auto fields = words(line);
    if (line.size() != 112 || fields.size() != 24) {
      ledger.push_back("damaged: " + line);
      continue;
    }
    const auto number = [&](std::size_t index) { return parse_integer(fields[index]).value(); };
    const bool header = fields[4] == "9";
    ledger.push_back(
        strf("{} {} {} {}", number(1), number(11), header ? "header" : "operation", number(header ? 5 : 7)));
  }
  return ledger;
}

std::string plu_line(int section, int plu, std::string_view name, int price) {
  return strf(
      "S {:02} {:08} {} {:06} 0 000000 000000 000000 000000 00 00 0 0 00 0 0 00 00 000000 000000 00 00 00000000000000 "
      "00 0\n",
      section, plu, pad_end(name, 24), price);
}

std::vector<Vector> recorded_vectors() {
  std::vector<Vector> vectors;
  for (const std::string& line : lines_of(read_file(source_path("tests/data/maxima-vectors.jsonl")))) {
    const auto json = nlohmann::json::parse(line);
    Vector vector{json.at("tool"), json.at("args"), {}, {}, {}, {}};
    if (json.contains("ini")) vector.ini = strf("INGREDIENTS={}\n", json["ini"].at("INGREDIENTS").get<int>());
    if (json.contains("input")) vector.input = json["input"].get<std::string>();
    if (json.contains("output")) vector.output = json["output"].get<std::string>();
    for (const auto& pair : json.at("exchanges"))
      vector.exchanges.emplace_back(upper(pair[0].get<std::string>()), upper(pair[1].get<std::string>()));
    vectors.push_back(std::move(vector));
  }
  return vectors;
}

}  // namespace shopwire::test
