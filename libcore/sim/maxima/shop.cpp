#include "sim/maxima/shop.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "config/value_types.hpp"

namespace shopwire::sim {

using namespace maxima;

namespace {

constexpr int headings_file = 0;
constexpr int ingredients_file = 1;

bool is_ingredients(Place place) { return place.file == ingredients_file && place.segment > 0; }

void write_long_text(Scale& scale, int lines) {
  for (int line = 1; line <= lines; ++line) {
    const std::string text = line == lines ? "CONTAINS PEANUTS" : strf("INGREDIENT {},", line);
    scale.write(Place::of(ingredients_file, 1, line), bytes_of(pad_end(text, segment_size)));
  }
}

}  // namespace

ScaleShop::ScaleShop(ShopOptions options) : options_(std::move(options)), dice_(options_.seed) {
  for (const ShopOptions::Member& member : options_.scales) {
    auto section = std::ranges::find_if(sections_, [&](const Section& each) { return each.number == member.section; });
    if (section == sections_.end())
      section = sections_.insert(section, {member.section, {}, Sales(options_.scale.version, options_.ticket_lines)});
    Scale& scale = section->scales.emplace_back(member.terminal, options_.scale);
    if (options_.habits.has_long_text) write_long_text(scale, options_.scale.model.ingredient_lines);
    if (options_.habits.has_cp850_texts)
      scale.write(Place::of(headings_file, 0),
                  bytes_of(encode_text(pad_end("Carnicería Muñoz", segment_size), Charset::cp850)));
  }
}

std::optional<Bytes> ScaleShop::answer(ByteView datagram) {
  const auto request = parse_request(datagram);
  if (!request || !options_.habits.hears || request->dialect != options_.dialect.value_or(request->dialect)) return {};
  if (dice_.chance(options_.sell_rate)) sell(1);
  for (Section& section : sections_) {
    for (Scale& scale : section.scales) {
      if (request->to.number == (request->to.type == Destination::Type::section ? section.number : scale.terminal()))
        return reply_to(section, scale, *request);
    }
  }
  return {};
}

std::optional<Bytes> ScaleShop::reply_to(Section& section, Scale& scale, const AddressedRequest& request) {
  using enum ScaleHabits::PastEnd;
  const Command command = request.request.command;
  Reply reply{
      request.dialect, low_byte(scale.terminal()), reply_command(request.dialect, command), request.request.place, {}};
  const Served served = serve(section, scale, request, reply);
  const auto past_end = options_.habits.past_end;
  if (options_.password && !section.admitted && !options_.habits.refuses_without_password) return {};
  if (served == Served::no_such_place && past_end == silent) return {};
  if (served == Served::no_such_place && past_end == zeros) {
    constexpr std::size_t longest_record = 72;
    reply.data.resize(command == Command::read ? longest_record : 0);
  } else if (served != Served::yes) {
    reply.command = refusal;
    if (options_.bare_refusals) reply.place = Place::of(0xEE, 0);
  }
  return encode_reply(reply);
}

ScaleShop::Served ScaleShop::serve(Section& section, Scale& scale, const AddressedRequest& addressed, Reply& reply) {
  const Request& request = addressed.request;
  const Place place = request.place;
  if (request.command == Command::password)
    section.admitted = !options_.password || place == Request::password(*options_.password).place;
  if (options_.password && !section.admitted) return Served::refused;
  switch (request.command) {
    case Command::password: break;
    case Command::read: return serve_read(section, scale, place, reply.data);
    case Command::write: return serve_write(section, scale, addressed);
    case Command::block:
      section.blocked = true;
      reply.place = Place::of(section.sales.has_tickets() ? '1' : '0', place.reg, section.counter);
      break;
    case Command::grand_total:
      if (place.segment > 15) return Served::refused;
      grand_total(section, place.segment, scale.time());
      reply.place->file = place.segment;
  }
  return Served::yes;
}

void ScaleShop::grand_total(Section& section, int option, const DateTime& time) const {
  using enum ScaleHabits::Counter;
  const ScaleHabits& habits = options_.habits;
  if (option != 0) section.sales.grand_total(option & habits.clears, time);
  if (option != 0 ? habits.counter != nothing : habits.counter == also_unblocking) ++section.counter;
  section.blocked = false;
}

std::optional<Bytes> ScaleShop::stored(const Section& section, const Scale& scale, Place place) const {
  constexpr int totals_by_plu = 8;
  if (auto data = scale.read(place)) return data;
  if (place.segment != 0 || (place.file == totals_by_plu && place.reg >= options_.scale.plus)) return {};
  return section.sales.read(place.file, place.reg);
}

ScaleShop::Served ScaleShop::serve_read(const Section& section, const Scale& scale, Place place, Bytes& data) {
  const ScaleHabits& habits = options_.habits;
  if (habits.refuses_one_read_in > 0 && ++reads_ % habits.refuses_one_read_in == 0) return Served::refused;
  if (place == version_place && !habits.tells_version) return Served::refused;
  auto found = stored(section, scale, place);
  if (!found && habits.takes_any_line && is_ingredients(place)) found = Bytes(segment_size, ' ');
  if (!found) return Served::no_such_place;
  data = std::move(*found);
  if (place == version_place && habits.tells_other_version)
    std::ranges::copy(std::string_view(options_.scale.version >= 110 ? "109" : "110"), &data[6]);
  for (const auto& change : habits.changes) change(place, data);
  return Served::yes;
}

ScaleShop::Served ScaleShop::serve_write(Section& section, Scale& scale, const AddressedRequest& addressed) {
  const Request& request = addressed.request;
  const ScaleHabits& habits = options_.habits;
  if (request.place == Place::of(ticket_file, last_register)) {
    if (habits.counter == ScaleHabits::Counter::also_erasing) ++section.counter;
    return !habits.erases || section.sales.erase_tickets(request.data) ? Served::yes : Served::refused;
  }
  if (!scale.read(request.place))
    return habits.takes_any_line && is_ingredients(request.place) ? Served::yes : Served::no_such_place;
  const auto write = [&](Scale& each) { return each.write(request.place, request.data); };
  const bool taken =
      addressed.to.type == Destination::Type::terminal ? write(scale) : std::ranges::all_of(section.scales, write);
  return taken ? Served::yes : Served::refused;
}

int ScaleShop::sell(int tickets) {
  int sold = 0;
  for (Section& section : sections_) {
    if (section.blocked && !options_.habits.sells_while_blocked) continue;
    std::vector<Product> products = section.scales.front().products();
    // With no PLUs loaded, the vendors key in prices.
    if (products.empty()) products = {{0, 295}, {0, 1190}, {0, 1850}, {0, 120, 0, false}};
    for (int i = 0; i < tickets; ++i, ++sold) {
      const Scale& scale = section.scales[dice_.below(section.scales.size())];
      for (const std::string& line :
           section.sales.sell(dice_, products, scale.terminal(), scale.time(), options_.habits.discount)) {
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
  enum class Verb { sell, order, lose, restart, unblock, clear, status };
  const Choice<Verb> verbs{{"sell", Verb::sell},       {"order", Verb::order},     {"lose", Verb::lose},
                           {"restart", Verb::restart}, {"unblock", Verb::unblock}, {"clear", Verb::clear},
                           {"status", Verb::status}};
  const Verb verb = verbs.parse("the instruction", parts.empty() ? "" : parts[0]);
  const int count = parts.size() > 1 ? require_int("the count", parts[1], 0, 20000) : 1;
  if (verb == Verb::sell) return strf("sold {}", counted(static_cast<std::size_t>(sell(count)), "ticket"));
  if (verb == Verb::order || verb == Verb::lose) note_goods(verb == Verb::order ? "cmd" : "merm", count);
  if (verb == Verb::restart) restart();
  if (verb == Verb::unblock || verb == Verb::clear) {
    for (Section& section : sections_)
      grand_total(section, verb == Verb::clear ? count : 0, section.scales.front().time());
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
