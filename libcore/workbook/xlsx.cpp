#include <algorithm>
#include <set>

#include "base/bytes.hpp"
#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "workbook/sheet_builder.hpp"
#include "workbook/xml.hpp"

namespace shopwire {
namespace {

struct CellFormat {
  NumberFormat number{};
  bool is_date = false;
};

/// The last place of the quoted, bracketed or escaped text that begins at `at`; `at` itself if none does.
std::size_t end_of_literal(std::string_view code, std::size_t at) {
  const char c = code[at];
  if (c == '"' || c == '[') return std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
  return c == '\\' || c == '_' || c == '*' ? at + 1 : at;
}

/// Reads a code such as #,##0.00 "€" or dd/mm/yyyy.
CellFormat parse_format_code(std::string_view code) {
  CellFormat format;
  bool past_point = false;
  if (lower(code).find("general") != std::string::npos) return format;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    at = end_of_literal(code, at);
    if ((c == 'E' || c == 'e') && code.substr(at + 1).starts_with('+')) return {};
    past_point = past_point || c == '.';
    if (past_point && (c == '0' || c == '#')) ++format.number.decimals;
    if (!past_point && c == '0') ++format.number.whole_digits;
    format.number.percent = format.number.percent || c == '%';
    format.is_date = format.is_date || std::string_view("dmyhsDMYHS").find(c) != std::string_view::npos;
  }
  return format;
}

/// The formats that a workbook names by number alone.
CellFormat built_in_format(std::int64_t id) {
  if ((id >= 14 && id <= 22) || (id >= 45 && id <= 47)) return {.is_date = true};
  if (id == 9 || id == 10) return {{.percent = true}};
  const std::set<std::int64_t> with_cents{2, 4, 7, 8, 39, 40, 43, 44};
  return {{.decimals = with_cents.contains(id) ? 2U : 0U}};
}

std::int64_t number_in(std::string_view text, std::int64_t otherwise) {
  constexpr std::int64_t largest = 1'000'000'000;
  return std::clamp(parse_integer(text).value_or(otherwise), -largest, largest);
}

/// A character that XML cannot hold is written as _x000D_.
std::string unescaped(std::string text) {
  constexpr std::size_t length = 7;
  for (std::size_t at = text.find("_x"); at != std::string::npos && at + length <= text.size();
       at = text.find("_x", at + 1)) {
    const auto code = text[at + length - 1] == '_' ? from_hex(std::string_view(text).substr(at + 2, 4)) : std::nullopt;
    if (code && code->size() == 2)
      text.replace(at, length, to_utf8(std::u32string(1, static_cast<char32_t>((*code)[0] << 8U | (*code)[1]))));
  }
  return text;
}

/// A string is one text, or runs in different styles.
std::string string_of(XmlNode item) {
  std::string text;
  for (XmlNode part = item.first_child(); part; part = part.next()) {
    const XmlNode run = part.name() == "r" ? part.child("t") : part;
    if (!run || run.name() != "t") continue;
    for (XmlNode piece = run.first_child(); piece; piece = piece.next()) text += piece.text();
  }
  return unescaped(std::move(text));
}

/// "C7" is in column 2.
std::int64_t column_of(std::string_view reference, std::int64_t otherwise) {
  std::int64_t column = 0;
  for (const char c : upper(reference.substr(0, 4))) {
    if (c >= 'A' && c <= 'Z') column = column * 26 + (c - 'A' + 1);
  }
  return column == 0 ? otherwise : column - 1;
}

class XlsxReader {
 public:
  XlsxReader(const ZipArchive& archive, SheetBuilder& sheets) : archive_(archive), sheets_(sheets) {}

  void read(std::string_view workbook) {
    each_xml_element(workbook, "workbookPr", [&](XmlNode node) {
      counts_from_1904_ = node.attribute("date1904") == "1" || node.attribute("date1904") == "true";
    });
    std::map<std::string, std::string, std::less<>> targets;
    std::string strings_file;
    std::string styles_file;
    each_xml_element(part("xl/_rels/workbook.xml.rels"), "Relationship", [&](XmlNode node) {
      const std::string_view target = node.attribute("Target");
      const std::string file = target.starts_with('/') ? std::string(target.substr(1)) : "xl/" + std::string(target);
      targets[std::string(node.attribute("Id"))] = file;
      if (node.attribute("Type").ends_with("/sharedStrings")) strings_file = file;
      if (node.attribute("Type").ends_with("/styles")) styles_file = file;
    });
    each_xml_element(archive_.unpack(strings_file).value_or(""), "si",
                     [&](XmlNode item) { strings_.push_back(string_of(item)); });
    if (!styles_file.empty()) read_formats(part(styles_file));
    std::set<std::string> done;
    each_xml_element(workbook, "sheet", [&](XmlNode node) {
      const std::string& file = targets[std::string(node.attribute("id"))];
      sheets_.begin_sheet(std::string(node.attribute("name")), lower(node.attribute("state")).ends_with("hidden"));
      if (!file.empty() && done.insert(lower(file)).second) read_sheet(part(file));
    });
  }

 private:
  std::string part(const std::string& name) const {
    auto text = archive_.unpack(name);
    if (!text) fail(Exit::usage, strf("the workbook is damaged: it lacks {}", quote(name)), "Save it again");
    return std::move(*text);
  }

  void read_formats(std::string_view styles) {
    std::map<std::int64_t, CellFormat> own;
    each_xml_part(styles, "numFmts", [&](std::string_view list) {
      each_xml_element(list, "numFmt", [&](XmlNode node) {
        own[number_in(node.attribute("numFmtId"), 0)] = parse_format_code(node.attribute("formatCode"));
      });
    });
    each_xml_part(styles, "cellXfs", [&](std::string_view list) {
      each_xml_element(list, "xf", [&](XmlNode node) {
        const std::int64_t id = number_in(node.attribute("numFmtId"), 0);
        formats_.push_back(own.contains(id) ? own[id] : built_in_format(id));
      });
    });
  }

  void read_sheet(std::string_view xml) {
    std::int64_t number = 0;
    each_xml_element(xml, "row", [&](XmlNode row) {
      number = number_in(row.attribute("r"), number + 1);
      std::int64_t column = -1;
      for (XmlNode cell = row.first_child(); cell; cell = cell.next()) {
        if (cell.name() != "c") continue;
        column = column_of(cell.attribute("r"), column + 1);
        sheets_.set(column, text_of(cell));
      }
      sheets_.end_row(number);
    });
  }

  std::string text_of(XmlNode cell) const {
    const std::string_view type = cell.attribute("t");
    if (const XmlNode inline_string = cell.child("is")) return string_of(inline_string);
    const XmlNode stored = cell.child("v");
    const std::string_view value = stored ? stored.text() : "";
    if (value.empty()) return cell.child("f") && (!stored || type != "str") ? std::string(uncalculated_cell) : "";
    if (type == "s") {
      const auto index = static_cast<std::size_t>(number_in(value, -1));
      if (index >= strings_.size())
        fail(Exit::usage, "the workbook is damaged: a cell's text is missing", "Save it again");
      return strings_[index];
    }
    if (type == "b") return value == "0" ? "FALSE" : "TRUE";
    if (!type.empty() && type != "n") return unescaped(std::string(value));
    const auto style = static_cast<std::size_t>(number_in(cell.attribute("s"), 0));
    const CellFormat format = style < formats_.size() ? formats_[style] : CellFormat{};
    return format.is_date ? date_text(number_text(value, {.decimals = 6})) : number_text(value, format.number);
  }

  std::string date_text(const std::string& days) const {
    constexpr double last_day = 2'958'465;
    constexpr double days_to_1904 = 1462;
    return result_or("#NUM!", [&] {
      const DateTime time =
          date_of_serial(require_real("", days, 0, last_day) + (counts_from_1904_ ? days_to_1904 : 0));
      return time.iso().ends_with("T00:00:00") ? time.date() : time.iso();
    });
  }

  const ZipArchive& archive_;
  SheetBuilder& sheets_;
  Strings strings_;
  std::vector<CellFormat> formats_;
  bool counts_from_1904_ = false;
};

}  // namespace

void read_xlsx(const ZipArchive& archive, std::string_view workbook_xml, SheetBuilder& sheets) {
  XlsxReader(archive, sheets).read(workbook_xml);
}

}  // namespace shopwire
