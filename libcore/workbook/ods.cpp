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

/// LibreOffice gives an error a type of its own. Other programs store it as a number, and show #N/A or Err:502. A
/// column that is too narrow shows ###.
bool holds_error(XmlNode cell, const std::string& shown) {
  if (cell.has("value-type", "error")) return true;
  if (cell.attribute("value-type") == "string") return false;
  return (shown.starts_with('#') && !shown.ends_with('#')) ||
         (cell.has("value", "0") && shown.find(':') != std::string::npos &&
          shown.find_first_of("123456789") != std::string::npos);
}

Cell ods_cell(XmlNode cell) {
  const std::string_view type = cell.attribute("value-type");
  const std::string shown = shown_in(cell);
  if (holds_error(cell, shown)) return error_cell(shown);
  if (type == "float" || type == "currency") return {number_of(cell.attribute("value"), shown), true};
  if (type == "percentage") return {number_text(cell.attribute("value"), {.percent = true})};
  if (type == "date") return {replace_all(cell.attribute("date-value"), "T00:00:00", "")};
  if (type == "boolean") return {upper(cell.attribute("boolean-value"))};
  if (type.empty() && !cell.child("p") && !cell.attribute("formula").empty()) return {std::string(uncalculated_cell)};
  return {shown.empty() ? std::string(cell.attribute("string-value")) : shown};
}

bool is_collapsed(XmlNode node) { return node.has("visibility", "collapse") || node.has("visibility", "filter"); }

/// Returns how many times the row stands.
std::int64_t read_ods_row(XmlNode row, std::int64_t number, SheetBuilder& sheets) {
  std::int64_t column = 0;
  for (XmlNode cell = row.first_child(); cell; cell = cell.next()) {
    if (!cell.name().ends_with("table-cell")) continue;
    const std::int64_t count = repeat_count(cell, "number-columns-repeated");
    if (cell.name() == "table-cell") sheets.set(column, ods_cell(cell), count);
    if (const std::int64_t rows = repeat_count(cell, "number-rows-spanned"); rows > 1)
      sheets.merge({column, column, number, number + rows - 1});
    column += count;
  }
  const std::int64_t count = repeat_count(row, "number-rows-repeated");
  sheets.end_row(number, is_collapsed(row), count);
  return count;
}

void read_ods_table(std::string_view table, SheetBuilder& sheets) {
  std::int64_t row = 1;
  std::int64_t column = 0;
  each_xml_element_among(table, {"table-row", "table-column"}, [&](XmlNode node) {
    if (node.name() == "table-row") {
      row += read_ods_row(node, row, sheets);
      return;
    }
    const std::int64_t count = repeat_count(node, "number-columns-repeated");
    if (is_collapsed(node)) sheets.hide_columns(column, count);
    column += count;
  });
  sheets.end_sheet();
}

std::string active_table(const ZipArchive& archive) {
  std::string name;
  each_xml_element(xml_as_utf8(archive.unpack("settings.xml").value_or("")), "config-item", [&](XmlNode item) {
    if (item.has("name", "ActiveTable")) name = item.text();
  });
  return name;
}

}  // namespace

void read_ods(const ZipArchive& archive, SheetBuilder& sheets) {
  const std::string content = xml_as_utf8(archive.unpack("content.xml").value_or(""));
  const std::string_view content_xml = content;
  const std::string active = active_table(archive);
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
      sheets.begin_sheet(std::string(start.attribute("name")), hiding_styles.contains(start.attribute("style-name")),
                         start.has("name", active));
    });
    read_ods_table(table, sheets);
  });
}

}  // namespace shopwire
