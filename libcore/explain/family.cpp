#include "explain/family.hpp"

#include <utility>

namespace shopwire::explain {

Strings SerialFamily::explain(Direction direction, std::string_view bytes) {
  using enum Words::Role;
  if (direction == Direction::sent) {
    Words words = sent(bytes);
    last_sent_ = bytes;
    if (words.role != request) return {words.text};
    if (std::exchange(open_request_, bytes) == bytes) words.text += " (repeat)";
    return {words.text};
  }
  // A device may send a single byte that equals ours.
  if (bytes == last_sent_ && (bytes.size() > 1 || bytes == open_request_)) return {"the echo of what was sent"};
  Strings texts;
  while (!bytes.empty()) {
    const std::size_t length = split(bytes);
    const std::string_view frame = bytes.substr(0, length == 0 ? bytes.size() : length);
    bytes.remove_prefix(frame.size());
    Words words = received(frame);
    if (words.role == answer) {
      const bool was_asked = !std::exchange(open_request_, {}).empty();
      if (std::exchange(last_answer_, frame) == frame && !was_asked && answers_differ())
        words.text += " (repeat, or its twin)";
    }
    texts.push_back(std::move(words.text));
  }
  return texts;
}

std::string named_fields(const Layout& layout, const Row& row, std::size_t first) {
  Strings fields;
  for (std::size_t i = first; i < layout.size(); ++i) {
    const bool is_text = layout[i].kind == Kind::text;
    if (layout[i].kind != Kind::reserved && (is_text || !row[i].empty()))
      fields.push_back(strf("{0}={2}{1}{2}", layout[i].name, row[i], is_text ? "'" : ""));
  }
  return join(fields, " ");
}

}  // namespace shopwire::explain
