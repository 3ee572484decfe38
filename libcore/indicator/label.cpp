#include "indicator/label.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire::indicator {
namespace {

struct Syntax {
  std::string_view before_name;
  std::string_view after_name;
  char after_variable;
  std::string_view ending;
};

constexpr Syntax c4{"FR\"", "\"\n?\n", '\n', "P1\n"};
constexpr Syntax ec301{"LAYOUT RUN \"", ".LAY\"\r\x02", '\r', "\x04PF1\r"};

bool is_layout_name(std::string_view name) {
  return !name.empty() && name.size() <= 8 &&
         upper(name).find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-") == std::string::npos;
}

std::optional<Label> parse_with(const Syntax& syntax, std::string_view frame) {
  const std::size_t start = frame.rfind(syntax.before_name);
  if (start == std::string_view::npos || !frame.ends_with(syntax.ending)) return {};
  frame.remove_prefix(start + syntax.before_name.size());
  // The manual prints a space after the name, which may or may not be sent.
  const std::string text = replace_all(frame, "\" ", "\"");
  const std::size_t name_end = text.find(syntax.after_name);
  if (name_end == std::string::npos) return {};
  const Strings values = split(text.substr(name_end + syntax.after_name.size()), syntax.after_variable);
  if (values.size() != 10) return {};
  Label label{text.substr(0, name_end), {.stable = true}};
  Reading& reading = label.reading;
  std::size_t index = 1;
  for (auto* value : {&reading.gross, &reading.tare, &reading.weight, &reading.unit_weight, &reading.pieces}) {
    *value = Decimal::parse(trim(values[index]));
    if (!*value && values[index].find_first_not_of(" -") != std::string::npos) return {};
    ++index;
  }
  const auto whole = [&](std::size_t at, std::size_t width) {
    const std::string_view digits = trim(values[at]);
    return digits.empty()                                 ? 0
           : digits.size() <= width && all_digits(digits) ? static_cast<int>(parse_integer(digits).value())
                                                          : -1;
  };
  reading.address = whole(0, 1);
  label.article = whole(6, 3);
  label.sequence = whole(7, 5);
  if (!is_layout_name(label.layout) || std::min({reading.address, label.article, label.sequence}) < 0) return {};
  return label;
}

}  // namespace

const Layout& label_layout() {
  static const Layout layout = [] {
    Layout columns = reading_layout();
    columns.push_back({.name = "article", .width = 3});
    columns.push_back({.name = "sequence", .width = 5});
    return columns;
  }();
  return layout;
}

Row Label::row() const {
  Row cells = reading.row();
  cells.push_back(std::to_string(article));
  cells.push_back(std::to_string(sequence));
  return cells;
}

std::string encode_label(Printer printer, const Label& label) {
  if (!is_layout_name(label.layout))
    fail(Exit::usage,
         strf("the layout's name is {}, but must be up to 8 letters, digits, _ or -", quote(label.layout)));
  const Syntax& syntax = printer == Printer::c4 ? c4 : ec301;
  std::string stream = strf("{}{}{}", syntax.before_name, label.layout, syntax.after_name);
  const auto add = [&](std::string_view name, const std::string& value, std::size_t width) {
    if (value.size() > width)
      fail(Exit::usage, strf("the label's {} is {}, but has room for {}", name, value, counted(width, "character")));
    stream += value + syntax.after_variable;
  };
  const auto text = [](const std::optional<Decimal>& value) { return value ? value->str() : ""; };
  const Reading& reading = label.reading;
  add("scale number", std::to_string(reading.address), 1);
  add("gross weight", text(reading.gross), 9);
  add("tare", text(reading.tare), 9);
  add("net weight", text(reading.weight), 9);
  add("unit weight", text(reading.unit_weight), 7);
  add("count of pieces", text(reading.pieces), 6);
  add("article", strf("{:0{}}", label.article, printer == Printer::c4 ? 1 : 3), 3);
  add("sequence number", std::to_string(label.sequence), 5);
  return stream.append(syntax.ending);
}

std::size_t split_labels(std::string_view bytes) {
  const auto end_of = [&](std::string_view ending) {
    const std::size_t at = bytes.find(ending);
    return at == std::string_view::npos ? at : at + ending.size();
  };
  // A label that was cut short ends where the next begins.
  const auto next_start = [&](std::size_t from) {
    return std::min(bytes.find(c4.before_name, from), bytes.find(ec301.before_name, from));
  };
  const std::size_t first = next_start(0);
  const std::size_t end = std::min(
      {end_of("\nP1\n"), end_of(ec301.ending), first == std::string_view::npos ? first : next_start(first + 1)});
  return end == std::string_view::npos ? 0 : end;
}

std::optional<Label> parse_label(std::string_view frame) {
  return parse_with(frame.ends_with('\n') ? c4 : ec301, frame);
}

}  // namespace shopwire::indicator
