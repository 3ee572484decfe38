#include <utility>

#include "explain/family.hpp"
#include "formula/passes.hpp"
#include "formula/settings.hpp"

namespace shopwire::explain {
// The families use the same names, and this folder may be compiled as one unit.
namespace of_formula {
namespace {

using namespace formula;

constexpr std::array all_checks{Check::sum, Check::exclusive_or, Check::none};

class Formula : public SerialFamily {
 public:
  explicit Formula(const Config& config) : settings_(read_settings(config)) {}

  bool recognises(std::string_view bytes) const override {
    return std::ranges::any_of(all_checks, [&](Check check) {
      const auto frame = parse_frame(bytes, check);
      return frame && (check == Check::sum || frame->text.starts_with('\x1B'));
    });
  }

  std::optional<std::string> explain_stored(std::string_view name, std::string_view bytes) override {
    const auto parts = words(name.substr(0, name.find(',')));
    const auto address = parts.size() == 2 ? parse_integer(parts[1]) : std::nullopt;
    if (!address || *address > last_address || !name.starts_with(device_name(static_cast<int>(*address))) ||
        name.find(", the block ") != std::string_view::npos)
      return {};
    return bytes.starts_with('\x02') ? damaged(bytes) : record_words(static_cast<int>(*address), bytes);
  }

 private:
  using enum Words::Role;

  std::size_t split(std::string_view bytes) const override { return split_frames(bytes, settings_.check); }

  std::string text_of(std::string_view bytes) const {
    return decode_text(decompress(bytes, settings_.order), Charset::windows1252);
  }

  std::string record_words(int address, std::string_view bytes) const {
    const Record record = decode_record(address, {}, bytes, settings_);
    std::string text = record.terminal ? strf("record terminal={}", *record.terminal) : "record";
    for (std::size_t i = 0; i < record.fields.size(); ++i) text += strf(" field{}='{}'", i + 1, record.fields[i]);
    return text;
  }

  std::string damaged(std::string_view bytes) const {
    const std::size_t end = bytes.rfind('\x03');
    if (!bytes.starts_with('\x02') || bytes.size() < 2) return noise(bytes);
    const std::string who = device_name(byte_at(bytes, 1));
    if (end == std::string_view::npos || end < 2 || !bytes.ends_with('\r'))
      return strf("{}: a frame that is cut short: {}", who, to_hex(bytes_of(bytes)));
    const std::string right = encode_frame({byte_at(bytes, 1), std::string(bytes.substr(2, end - 2))}, settings_.check);
    const auto check_in = [end](std::string_view frame) { return frame.substr(end + 1, frame.size() - end - 2); };
    return strf("{}: bad check '{}', where '{}' is right: '{}'", who, text_of(check_in(bytes)),
                text_of(check_in(right)), text_of(bytes.substr(2, end - 2)));
  }

  /// A satellite's commands name a terminal by a byte above 7F.
  std::string data_words(int address, Command command, std::string_view data) const {
    if (command == Command::program) return ' ' + to_hex(bytes_of(data));
    std::string text;
    const std::size_t start = data.starts_with('$') ? 1 : 0;
    const std::size_t most = !is_satellite(address) ? 0 : command == Command::polling_on ? 2 : 1;
    std::size_t end = start;
    for (; end < data.size() && end - start < most && byte_at(data, end) > 0x80; ++end)
      text += strf(" terminal={}", byte_at(data, end) & 0x7F);
    const std::string rest = std::string(data.substr(0, start)) + text_of(data.substr(end));
    return rest.empty() ? text : strf("{} '{}'", text, rest);
  }

  Words sent(std::string_view bytes) override {
    if (bytes == std::string{ack}) {
      if (std::exchange(heading_came_, false)) heading_is_due_ = false;
      return {other, "ACK: taken"};
    }
    if (bytes == std::string{nak}) return {other, "NAK: send that again"};
    // Our own frames show which check is in use.
    for (const Check check : all_checks) {
      if (!parse_frame(bytes, settings_.check) && parse_frame(bytes, check)) settings_.check = check;
    }
    const auto frame = parse_frame(bytes, settings_.check);
    if (!frame || frame->text.size() < 3) return {other, damaged(bytes)};
    const std::string_view body = std::string_view(frame->text).substr(1, frame->text.size() - 2);
    const CommandInfo* known = find_command(body);
    in_download_ =
        known != nullptr && (known->command == Command::download || known->command == Command::current_records);
    heading_is_due_ = in_download_ && known->command == Command::download && !is_satellite(frame->address);
    heading_came_ = false;
    const std::string who = device_name(frame->address);
    if (known == nullptr)
      return {request, strf("{}: a command that the manuals do not list: '{}'", who, text_of(body))};
    return {request, strf("{}: command {}, {}{}", who, known->bytes, known->what,
                          data_words(frame->address, known->command, body.substr(known->bytes.size())))};
  }

  Words received(std::string_view bytes) override {
    if (bytes == std::string{ack}) return {other, "ACK: the command has arrived"};
    if (bytes == std::string{nak}) return {other, "NAK: it refuses the command"};
    const auto frame = parse_frame(bytes, settings_.check);
    if (!frame) return {other, damaged(bytes)};
    const std::string who = device_name(frame->address) + ": ";
    if (const std::string_view meaning = meaning_of(frame->text); !meaning.empty()) {
      heading_is_due_ = frame->text == Status::end_of_file && !is_satellite(frame->address);
      return {answer, strf("{}{}, {}{}", who, frame->text,
                           is_complaint(frame->text) && frame->text != Status::stopped ? "it refuses: " : "", meaning)};
    }
    if (!in_download_) return {answer, strf("{}'{}'", who, text_of(frame->text))};
    if (!heading_is_due_) return {answer, who + record_words(frame->address, frame->text)};
    heading_came_ = true;
    const DeviceFile file = file_for(frame->text, settings_);
    return {answer,
            strf("{}heading name='{}'{}", who, file.name, file.promised ? strf(" records={}", *file.promised) : "")};
  }

  Settings settings_;
  bool in_download_ = true;  ///< What comes unasked is a record too.
  bool heading_is_due_ = false;
  bool heading_came_ = false;
};

}  // namespace
}  // namespace of_formula

std::unique_ptr<Family> formula_family(const Config& config) {
  using namespace of_formula;
  return std::make_unique<Formula>(config);
}

}  // namespace shopwire::explain
