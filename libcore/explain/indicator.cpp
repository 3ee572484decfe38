#include "config/value_types.hpp"
#include "explain/family.hpp"
#include "indicator/label.hpp"

namespace shopwire::explain {
// The families use the same names, and this folder may be compiled as one unit.
namespace of_indicator {
namespace {

using namespace indicator;

/// Nothing if the bytes are no request.
std::optional<std::string> request_words(std::string_view bytes) {
  static const Choice<Command> names{{"send the weight", Command::read},
                                     {"tare", Command::tare},
                                     {"clear the tare", Command::clear_tare},
                                     {"zero", Command::zero}};
  const auto address =
      !bytes.empty() && byte_at(bytes, 0) > 0x80 ? std::optional(byte_at(bytes, 0) - 0x80) : std::nullopt;
  for (std::size_t i = 0; i < names.texts().size(); ++i) {
    if (bytes != encode_request(names.at(i), address, bytes.ends_with('\r'))) continue;
    return strf("{}command {}, {}{}", address ? strf("scale {}: ", *address) : "", static_cast<char>(names.at(i)),
                names.texts()[i], bytes.ends_with('\r') ? ", with CR" : "");
  }
  return {};
}

std::string reading_words(const Reading& reading) {
  return named_fields(reading_layout(), reading.row(), 1) +
         (reading.weight ? "" : " (no weight: under or over its range)");
}

class Indicators : public SerialFamily {
 public:
  bool recognises(std::string_view bytes) const override {
    return request_words(bytes) || parse_direct(bytes) || parse_network(bytes) || parse_label(bytes);
  }
  std::optional<std::string> explain_stored(std::string_view /*name*/, std::string_view /*bytes*/) override {
    return {};
  }

 private:
  using enum Words::Role;

  std::size_t split(std::string_view bytes) const override {
    if (parse_label(bytes)) return bytes.size();
    return is_ascii(bytes) ? split_direct(bytes) : split_network(bytes);
  }

  bool answers_differ() const override { return false; }

  static std::optional<std::string> label_words(std::string_view bytes) {
    const auto label = parse_label(bytes);
    return label ? std::optional("label " + named_fields(label_layout(), label->row())) : std::nullopt;
  }

  Words sent(std::string_view bytes) override {
    if (const auto text = request_words(bytes)) return {request, *text};
    return {other, label_words(bytes).value_or(noise(bytes))};
  }

  Words received(std::string_view bytes) override {
    if (const auto label = label_words(bytes)) return {answer, *label};
    const auto reply = parse_network(bytes);
    const std::string who = reply ? strf("scale {}: ", reply->address) : "";
    const std::string_view said = reply ? reply->answer : bytes;
    if (said == std::string{ack}) return {answer, who + "ACK: done"};
    if (said == std::string{nak}) return {other, who + "NAK: it refuses the command"};
    if (const auto reading = reply ? parse_record(said) : parse_direct(bytes))
      return {answer, who + reading_words(*reading)};
    if (!reply && byte_at(bytes, 0) > 0x80 && bytes.size() > 5 && bytes[bytes.size() - 4] == '\x03')
      return {other, strf("scale {}: bad check: {}", byte_at(bytes, 0) - 0x80, to_hex(bytes_of(bytes)))};
    if (is_filler(bytes)) return {other, "a line end, or an echo"};
    return {other, is_clean_text(said) ? strf("{}text that is no record: '{}'", who, said) : noise(bytes)};
  }
};

}  // namespace
}  // namespace of_indicator

std::unique_ptr<Family> indicator_family() {
  using namespace of_indicator;
  return std::make_unique<Indicators>();
}

}  // namespace shopwire::explain
