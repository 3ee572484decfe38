#include <utility>

#include "dct/order_words.hpp"
#include "dct/settings.hpp"
#include "explain/family.hpp"

namespace shopwire::explain {
// The families use the same names, and this folder may be compiled as one unit.
namespace of_dct {
namespace {

using namespace dct;

std::string text_of(std::string_view bytes) { return shown_text(replace_all(bytes, {&rs, 1}, "<RS>")); }

/// As dct-cmd calls it, or else what it does.
std::string name_of(Command command) {
  const auto word = std::ranges::find(order_words(), command, &OrderWord::command);
  return std::string(word == order_words().end() || command == Command::unknown ? info(command).help : word->name);
}

class Terminals : public SerialFamily {
 public:
  explicit Terminals(const Config& config) : shape_(read_transaction_shape(config)) {}

  bool recognises(std::string_view bytes) const override {
    return parse_reply(bytes) || parse_host_frame(bytes).value_or(HostFrame{}).body;
  }

  std::optional<std::string> explain_stored(std::string_view name, std::string_view bytes) override {
    if (name.find(", the block with ") == std::string_view::npos) return {};
    const auto damaged = unchecked_reply(bytes);
    return damaged ? "bad checksum: " + block_words(*damaged) : block_words(bytes);
  }

 private:
  using enum Words::Role;

  std::size_t split(std::string_view bytes) const override { return split_frames(bytes); }

  std::string block_words(std::string_view block) const {
    const Choice<Transaction::Type> types{{"buffered", Transaction::Type::buffered},
                                          {"interactive", Transaction::Type::interactive},
                                          {"validation", Transaction::Type::validation}};
    Strings texts;
    for (const Transaction& each : parse_block(block, shape_)) {
      texts.push_back(strf("{} function={} data='{}'{}{}", types.show(each.type), each.function, each.data,
                           each.stamp.empty() ? "" : " stamp=" + each.stamp,
                           each.sequence.empty() ? "" : " sequence=" + each.sequence));
    }
    return strf("{}: {}", counted(texts.size(), "transaction"), join(texts, "; "));
  }

  Words sent(std::string_view bytes) override {
    if (bytes == std::string{ack})
      return {other, body_.empty() ? "ACK: saved, so the terminal may forget them" : "ACK: taken"};
    if (bytes == std::string{nak}) return {other, "NAK: not taken"};
    const auto frame = parse_host_frame(bytes);
    if (!frame) return {other, noise(bytes)};
    const std::string who = frame->address == broadcast ? "all terminals" : terminal_name(frame->address);
    if (!frame->body) return {other, strf("{}: bad checksum: {}", who, to_hex(bytes_of(bytes)))};
    address_ = frame->address;
    body_ = *frame->body;
    if (body_.empty()) return {request, who + ": poll"};
    const CommandInfo& row = info(command_of(body_));
    const std::string data = text_of(std::string_view(body_).substr(row.bytes.size()));
    const bool is_answered = row.traits.answer != Traits::Answer::none && frame->address != broadcast;
    return {is_answered ? request : other,
            strf("{}: command {}, {}{}", who, row.bytes.empty() ? text_of(body_.substr(0, 1)) : row.bytes,
                 name_of(row.command), data.empty() ? "" : strf(" '{}'", data))};
  }

  Words received(std::string_view bytes) override {
    if (bytes == std::string{ack}) return {answer, "ACK: the command has arrived"};
    if (bytes == std::string{nak})
      return body_.empty() ? Words{answer, "NAK: no transactions"} : Words{other, "NAK: it refuses the command"};
    if (bytes == std::string{dc1}) return {answer, "DC1: it needs its files"};
    if (bytes == std::string{dc3}) return {answer, "DC3: it has its files"};
    const auto text = parse_reply(bytes);
    if (const auto damaged = unchecked_reply(bytes); damaged && !text)
      return {other, strf("bad checksum: '{}'", text_of(*damaged))};
    if (!text) return {other, noise(bytes)};
    if (body_.empty())
      return {answer, block_words(*text) + (std::exchange(last_blocks_[address_], *text) == *text ? " (repeat)" : "")};
    if (*text == std::string{can}) return {answer, "CAN: there is no more"};
    if (command_of(body_) == Command::read_file) return {answer, strf("records '{}'", text_of(*text))};
    Strings facts;
    for (const auto& [name, value] : decode_reply(body_, *text)) facts.push_back(strf("{}='{}'", name, value));
    return {answer, join(facts, " ")};
  }

  TransactionShape shape_;
  char address_ = 0;
  std::string body_;  ///< Of the last command; empty after a poll.
  std::map<char, std::string> last_blocks_;
};

}  // namespace
}  // namespace of_dct

std::unique_ptr<Family> dct_family(const Config& config) {
  using namespace of_dct;
  return std::make_unique<Terminals>(config);
}

}  // namespace shopwire::explain
