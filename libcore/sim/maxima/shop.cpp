#include "sim/maxima/shop.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::sim {

using namespace maxima;

ScaleShop::ScaleShop(ShopOptions options) : options_(std::move(options)), dice_(options_.seed) {
  for (const ShopOptions::Member& member : options_.scales) {
    auto section = std::ranges::find_if(sections_, [&](const Section& each) { return each.number == member.section; });
    if (section == sections_.end())
      section = sections_.insert(section, {member.section, {}, Sales(options_.scale.version, options_.ticket_lines)});
    section->scales.emplace_back(member.terminal, options_.scale);
  }
}

std::optional<Bytes> ScaleShop::answer(ByteView datagram) {
  const auto request = parse_request(datagram);
  if (!request || request->dialect != options_.dialect.value_or(request->dialect)) return {};
  if (dice_.chance(options_.sell_rate)) sell(1);
  for (Section& section : sections_) {
    for (Scale& scale : section.scales) {
      if (request->to.number != (request->to.type == Destination::Type::section ? section.number : scale.terminal()))
        continue;
      Reply reply{request->dialect,
                  low_byte(scale.terminal()),
                  reply_command(request->dialect, request->request.command),
                  request->request.place,
                  {}};
      if (!serve(section, scale, *request, reply)) reply.command = refusal;
      if (reply.refused() && options_.bare_refusals) reply.place = Place::of(0xEE, 0);
      return encode_reply(reply);
    }
  }
  return {};
}

bool ScaleShop::serve(Section& section, Scale& scale, const AddressedRequest& addressed, Reply& reply) {
  const Request& request = addressed.request;
  const Place place = request.place;
  if (request.command == Command::password) {
    section.admitted = !options_.password || place == Request::password(*options_.password).place;
    return section.admitted;
  }
  if (options_.password && !section.admitted) return false;
  if (request.command == Command::block) {
    section.blocked = true;
    reply.place = Place::of(section.sales.has_tickets() ? '1' : '0', place.reg, section.sales.grand_totals());
    return true;
  }
  if (request.command == Command::grand_total) {
    if (place.segment > 15) return false;
    if (place.segment != 0) section.sales.grand_total(place.segment, scale.time());
    section.blocked = false;
    reply.place->file = place.segment;
    return true;
  }
  if (request.command == Command::read) {
    constexpr int plu_totals_file = 8;
    auto data = scale.read(place);
    if (!data && place.segment == 0 && (place.file != plu_totals_file || place.reg < options_.scale.plus))
      data = section.sales.read(place.file, place.reg);
    if (data) reply.data = *data;
    return data.has_value();
  }
  if (place == Place::of(ticket_file, last_register)) return section.sales.erase_tickets(request.data);
  if (addressed.to.type == Destination::Type::terminal) return scale.write(place, request.data);
  return std::ranges::all_of(section.scales, [&](Scale& each) { return each.write(place, request.data); });
}

int ScaleShop::sell(int tickets) {
  int sold = 0;
  for (Section& section : sections_) {
    if (section.blocked) continue;
    std::vector<Product> products = section.scales.front().products();
    // With no PLUs loaded, the vendors key in prices.
    if (products.empty()) products = {{0, 295}, {0, 1190}, {0, 1850}, {0, 120, 0, false}};
    for (int i = 0; i < tickets; ++i, ++sold) {
      const Scale& scale = section.scales[dice_.below(section.scales.size())];
      for (const std::string& line : section.sales.sell(dice_, products, scale.terminal(), scale.time())) {
        if (options_.ledger) options_.ledger(strf("{} {}", section.number, line));
      }
    }
  }
  return sold;
}

void ScaleShop::restart() {
  for (Section& section : sections_) section.admitted = false;
}

void ScaleShop::note_goods(std::string_view list, int count) {
  const RecordType type = record_type(list);
  for (Section& section : sections_) {
    Scale& master = section.scales.front();
    int left = count;
    for (int reg = 0; left > 0; ++reg) {
      auto data = master.read(Place::of(type.file, reg));
      if (!data || data->back() == 0x99) break;
      if (*data != Bytes(data->size())) continue;
      const DateTime time = master.time();
      write_number(type.field("plu"), dice_.between(1, 20), *data);
      write_value(type.field("date"),
                  strf("{:02}{:02}{:04}{:02}{:02}", time.day, time.month, time.year, time.hour, time.minute),
                  Charset::windows1252, *data);
      write_number(type.field("quantity"), dice_.between(1, 50), *data);
      master.write(Place::of(type.file, reg), *data);
      --left;
    }
  }
}

std::string ScaleShop::control(std::string_view line) {
  const auto parts = words(line);
  enum class Verb { sell, order, lose, restart, unblock, status };
  const auto verb = static_cast<Verb>(require_choice("the instruction", parts.empty() ? "" : parts[0],
                                                     {"sell", "order", "lose", "restart", "unblock", "status"}));
  const int count = parts.size() > 1 ? require_int("the count", parts[1], 0, 20000) : 1;
  if (verb == Verb::sell) return strf("sold {}", counted(static_cast<std::size_t>(sell(count)), "ticket"));
  if (verb == Verb::order || verb == Verb::lose) note_goods(verb == Verb::order ? "cmd" : "merm", count);
  if (verb == Verb::restart) restart();
  if (verb == Verb::unblock) {
    for (Section& section : sections_) section.blocked = false;
  }
  if (verb != Verb::status) return "done";
  Strings states;
  for (const Section& section : sections_) {
    states.push_back(strf("S {}: {}, {}, {}", section.number, section.blocked ? "blocked" : "selling",
                          section.sales.has_tickets() ? "has tickets" : "no tickets",
                          counted(static_cast<std::size_t>(section.sales.grand_totals()), "grand total")));
  }
  return join(states, "\n");
}

}  // namespace shopwire::sim
