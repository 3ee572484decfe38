#include "dct/orders.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/usage.hpp"
#include "dct/order_words.hpp"

namespace shopwire::dct {
namespace {

const OrderWord& find_word(std::string_view name) {
  Strings names;
  for (const OrderWord& word : order_words()) {
    if (word.name == lower(name)) return word;
    names.emplace_back(word.name);
  }
  fail_unknown_command(name, names);
}

void check_order(const Order& order, const OrderRules& rules) {
  const std::size_t frame_size = rules.broadcast ? std::min(rules.frame_size, longest_broadcast) : rules.frame_size;
  for (const std::string& body : order.frames(frame_size)) {
    if (fitting("", body, frame_size) < body.size())
      fail(Exit::usage, strf("the command does not fit in a frame of {} bytes", frame_size),
           "Shorten it, or raise FRAME_SIZE in [dct]");
  }
  if (rules.broadcast && !order.traits.broadcastable)
    fail(Exit::usage, strf("command {} cannot be broadcast", command_name(order.body)),
         "Give --address a list instead");
  const bool about_routine = order.body[0] == info(Command::routine_status).bytes[0];
  if (about_routine && order.command() != Command::routine_status && !rules.allow_assumed)
    fail(Exit::usage, "the bytes that load a routine are partly assumed", "Pass --allow-assumed to send them");
}

}  // namespace

Strings Order::frames(std::size_t frame_size) const {
  if (raw) return {body};
  if (body == body_of(Command::set_clock)) return {body + DateTime::now().compact()};
  const bool has_records = command() == Command::add_records || command() == Command::delete_records;
  if (!has_records && command() != Command::run_keys) return {body};
  // Each frame repeats the command, and the file that the records are for.
  const std::size_t prefix = info(command()).bytes.size() + (has_records ? 1 : 0);
  return cut_into_bodies(body.substr(0, prefix), body.substr(prefix), frame_size);
}

Order prepare_order(std::string_view name, const Strings& arguments, const OrderRules& rules) {
  const OrderWord& word = find_word(name);
  check_argument_count(word.name, word.arguments, arguments.size());
  const std::string body = body_of(word.command, word.data == nullptr ? "" : word.data(arguments));
  Order order{body, Traits::of(body), word.command == Command::unknown};
  if (order.raw && !order.traits.wipes_transactions) order.traits.needs_out_of_service = false;
  const bool is_answer = word.command == Command::accept || word.command == Command::reject;
  // Such as C1$403, which is record 3 of file 4.
  if (is_answer && body[2] == '$' && body.find_first_not_of("0123456789", 4) == 6)
    order.enhanced_body = std::string(body).insert(4, "00");
  check_order(order, rules);
  return order;
}

std::vector<Order> parse_script(const TextFile& script, const OrderRules& rules) {
  std::vector<Order> orders;
  script.each_line([&](std::string_view line, int number) {
    if (trim(line).empty() || trim(line).starts_with('#')) return;
    const Strings words = command_words(line);
    const std::string name = words.empty() ? "" : words[0];
    if (lower(name) == "script") fail(Exit::usage, "a script cannot run another");
    orders.push_back(prepare_order(name, Strings(words.begin() + (words.empty() ? 0 : 1), words.end()), rules));
    orders.back().place = script.place(number);
  });
  if (orders.empty()) fail(Exit::usage, strf("{} has no commands", script.name));
  return orders;
}

}  // namespace shopwire::dct
