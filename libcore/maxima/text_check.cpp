#include "maxima/text_check.hpp"

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/register_list.hpp"

namespace shopwire::maxima {

void TextCheck::add(const RecordType& type, int reg, ByteView data) {
  constexpr std::size_t enough_to_judge = 50'000;
  const Wire& wire = type.fields.front().wire;
  if (wire.coding != Coding::text || data.size() < wire.size) return;
  const ByteView text = data.first(wire.size);
  std::string& known = accented_[type.title];
  if (!is_ascii(chars_of(text)) && known.size() < enough_to_judge) known.append(chars_of(text)).append(" ");
  if (type.segments == 0 || text.back() == 0 || text_length(text.last(segment_size)) == 0) return;
  unended_.push_back(reg);
  lines_ = type.segments;
}

void TextCheck::add_from_scale(Exchange& exchange, Destination from) {
  constexpr int most_of_each = 9;
  for (const char* name : {"ca", "fam", "vn"}) {
    const RecordType type = record_type(name);
    Conversation conversation{from};
    for (int reg = 0; reg <= std::min(type.defaults.last, most_of_each); ++reg) {
      const auto take = [&, reg](const std::optional<Bytes>& data) { add(type, reg, data.value_or(Bytes{})); };
      conversation.steps.emplace_back(read_step(Place::of(type.file, reg), take)).patience = exchange.network().timeout;
    }
    exchange.run({&conversation, 1});
  }
}

std::vector<TextCheck::Sample> TextCheck::samples() const {
  std::vector<Sample> found;
  for (const auto& [list, bytes] : accented_) {
    auto garbling = find_garbling(decode_text(bytes, Charset::windows1252), Charset::windows1252, {Charset::cp850});
    if (!garbling) garbling = find_garbling(decode_text(bytes, Charset::cp850), Charset::cp850, {Charset::windows1252});
    if (garbling) found.push_back({list, *garbling});
  }
  return found;
}

void TextCheck::warn(Destination from, Charset used, Reporter& reporter) const {
  for (const Sample& sample : samples()) {
    if (sample.garbling.charset == used) continue;
    reporter.warn(strf("{}: {}. If its display shows that, set SCALE_CHARSET={}", from, describe(sample),
                       charset_name(sample.garbling.charset)));
    break;
  }
  if (unended_.empty()) return;
  reporter.warn(
      strf("{}: the ingredients of plu {} do not end within {} lines, so the scale may hold more. Set INGREDIENTS to "
           "its number of lines, which 'shopwire doctor' finds",
           from, int_list_text(unended_), lines_));
}

std::string describe(const TextCheck::Sample& sample) {
  return strf("{} in its {} is {} in {}", quote(sample.garbling.word), sample.list, quote(sample.garbling.meant),
              charset_name(sample.garbling.charset));
}

}  // namespace shopwire::maxima
