#include <algorithm>
#include <set>
#include <utility>

#include "workbook/sheet_builder.hpp"
#include "workbook/xml.hpp"

namespace shopwire {
namespace {

std::int64_t repeat_count(XmlNode node, std::string_view attribute, std::int64_t most = 100'000'000) {
  return std::clamp<std::int64_t>(parse_integer(node.attribute(attribute)).value_or(1), 1, most);
}

void add_paragraph(XmlNode paragraph, std::string& text) {
  constexpr std::int64_t most_spaces = 100;
  for (XmlNode part = paragraph.first_child(); part; part = part.next()) {
    const std::string_view name = part.name();
    if (name.empty()) text += part.text();
    if (name == "s") text.append(static_cast<std::size_t>(repeat_count(part, "c", most_spaces)), ' ');
    if (name == "tab" || name == "line-break") text += name == "tab" ? '\t' : '\n';
    if (!name.empty() && name != "annotation") add_paragraph(part, text);
  }
}

/// What the spreadsheet showed in the cell. A comment on it is a child of another name.
std::string shown_in(XmlNode cell) {
  std::string text;
  bool first = true;
  for (XmlNode part = cell.first_child(); part; part = part.next()) {
    if (part.name() != "p") continue;
    if (!std::exchange(first, false)) text += '\n';
    add_paragraph(part, text);
  }
  return text;
}

std::string digits_in(std::string text) {
  std::erase_if(text, [](char c) { return c < '0' || c > '9'; });
  return text;
}

/// The shown text tells the format, and its digits must be those of the stored number.
std::string number_of(std::string_view stored, const std::string& shown) {
  std::string exact = number_text(stored, {});
  if (all_digits(shown) && all_digits(exact))
    return number_text(stored, {.whole_digits = shown.size()}) == shown ? shown : exact;
  const std::size_t mark = shown.find_last_of(".,");
  const std::size_t decimals = mark == std::string::npos ? 0 : digits_in(shown.substr(mark)).size();
  std::string rounded = number_text(stored, {.decimals = decimals});
  const std::size_t point = rounded.find('.');
  if (decimals < 2 || point == std::string::npos) return exact;
  std::string padded = rounded;
  padded.resize(point + 1 + decimals, '0');
  return digits_in(padded) == digits_in(shown) ? rounded : exact;
}

std::string ods_cell_text(XmlNode cell) {
  const std::string_view type = cell.attribute("value-type");
  std::string shown = shown_in(cell);
  if (shown.starts_with('#') && shown.find_first_not_of('#') != std::string::npos) return shown;  // An error value.
  if (type == "float" || type == "currency") return number_of(cell.attribute("value"), shown);
  if (type == "percentage") return number_text(cell.attribute("value"), {.percent = true});
  if (type == "date") return replace_all(cell.attribute("date-value"), "T00:00:00", "");
  if (type == "boolean") return upper(cell.attribute("boolean-value"));
  if (type.empty() && !cell.child("p") && !cell.attribute("formula").empty()) return std::string(uncalculated_cell);
  return shown.empty() ? std::string(cell.attribute("string-value")) : shown;
}

void read_ods_rows(std::string_view table, SheetBuilder& sheets) {
  std::int64_t number = 1;
  each_xml_element(table, "table-row", [&](XmlNode row) {
    std::int64_t column = 0;
    for (XmlNode cell = row.first_child(); cell; cell = cell.next()) {
      if (!cell.name().ends_with("table-cell")) continue;
      const std::int64_t count = repeat_count(cell, "number-columns-repeated");
      sheets.set(column, ods_cell_text(cell), count);
      column += count;
    }
    const std::int64_t count = repeat_count(row, "number-rows-repeated");
    sheets.end_row(number, count);
    number += count;
  });
}

}  // namespace

void read_ods(std::string_view content_xml, SheetBuilder& sheets) {
  std::set<std::string, std::less<>> hiding_styles;
  const std::size_t styles_end = content_xml.find("automatic-styles><office:body");
  const std::size_t styles_start = content_xml.find("<office:automatic-styles>");
  // The styles come first. Where their bounds are plain to see, that saves a pass over all the rows.
  const bool bounded = styles_start < styles_end && styles_end != std::string_view::npos;
  const std::string_view styles =
      bounded ? content_xml.substr(styles_start, content_xml.find('>', styles_end) + 1 - styles_start) : content_xml;
  each_xml_element(styles, "style", [&](XmlNode style) {
    const XmlNode properties = style.child("table-properties");
    if (properties && properties.attribute("display") == "false") hiding_styles.emplace(style.attribute("name"));
  });
  each_xml_part(content_xml, "table", [&](std::string_view table) {
    visit_xml_start(table, [&](XmlNode start) {
      sheets.begin_sheet(std::string(start.attribute("name")), hiding_styles.contains(start.attribute("style-name")));
    });
    read_ods_rows(table, sheets);
  });
}

}  // namespace shopwire
