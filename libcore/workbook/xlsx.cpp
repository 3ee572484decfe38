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
std::string unescaped(std::string_view text) {
  constexpr std::size_t length = 7;
  std::string plain;
  for (std::size_t at = text.find("_x"); at != std::string::npos && at + length <= text.size(); at = text.find("_x")) {
    const auto code = text[at + length - 1] == '_' ? from_hex(text.substr(at + 2, 4)) : std::nullopt;
    const bool is_escape = code && code->size() == 2;
    plain += text.substr(0, at);
    plain += is_escape ? to_utf8(std::u32string(1, static_cast<char32_t>((*code)[0] << 8U | (*code)[1]))) : "_";
    text.remove_prefix(at + (is_escape ? length : 1));
  }
  return plain.append(text);
}

/// A string is one text, or runs in different styles.
std::string string_of(XmlNode item) {
  std::string text;
  for (XmlNode part = item.first_child(); part; part = part.next()) {
    const XmlNode run = part.name() == "r" ? part.child("t") : part;
    if (!run || run.name() != "t") continue;
    for (XmlNode piece = run.first_child(); piece; piece = piece.next()) text += piece.text();
  }
  return unescaped(text);
}

/// "C7" is in column 2.
std::int64_t column_of(std::string_view reference, std::int64_t otherwise) {
  std::int64_t column = 0;
  for (const char c : upper(reference.substr(0, 4))) {
    if (c >= 'A' && c <= 'Z') column = column * 26 + (c - 'A' + 1);
  }
  return column == 0 ? otherwise : column - 1;
}

/// Such as "D2:E4".
CellRange range_of(std::string_view reference) {
  const std::string_view first = reference.substr(0, reference.find(':'));
  const std::string_view last = reference.substr(reference.find(':') + 1);
  const auto row_of = [](std::string_view cell) {
    return number_in(cell.substr(cell.find_last_not_of("0123456789") + 1), 0);
  };
  return {column_of(first, -1), column_of(last, -1), row_of(first), row_of(last)};
}

/// A row or a column can be hidden by its flag, or by having no size.
bool is_hidden(XmlNode node, std::string_view size) { return node.is_set("hidden") || node.has(size, "0"); }

/// The name in the archive of a `target` that a part in `folder` refers to.
std::string resolved_target(std::string_view folder, std::string_view target) {
  Strings path;
  for (std::string& step : split(strf("{}{}", target.starts_with('/') ? "" : folder, target), '/')) {
    if (step == ".." && !path.empty()) path.pop_back();
    if (!step.empty() && step != "." && step != "..") path.push_back(std::move(step));
  }
  return join(path, "/");
}

/// The parts that one part refers to.
struct Relationships {
  /// Those of the archive as a whole, if `part` is empty.
  Relationships(const ZipArchive& archive, std::string_view part) {
    const std::string_view folder = part.substr(0, part.rfind('/') + 1);
    const auto xml = archive.unpack(strf("{}_rels/{}.rels", folder, part.substr(folder.size())));
    is_there = xml.has_value();
    each_xml_element(xml_as_utf8(xml.value_or("")), "Relationship", [&](XmlNode node) {
      const std::string_view type = node.attribute("Type");
      const std::string file = resolved_target(folder, node.attribute("Target"));
      by_id[std::string(node.attribute("Id"))] = file;
      by_type[std::string(type.substr(type.rfind('/') + 1))] = file;
    });
  }

  bool is_there = false;
  std::map<std::string, std::string> by_id;
  std::map<std::string, std::string> by_type;  ///< By the type's last word.
};

class XlsxReader {
 public:
  XlsxReader(const ZipArchive& archive, SheetBuilder& sheets) : archive_(archive), sheets_(sheets) {}

  /// Returns false if the part of that name is another kind of document.
  bool read(const std::string& name) {
    const std::string workbook = part(name);
    bool is_workbook = false;
    each_xml_part(workbook, "workbook", [&](std::string_view) { is_workbook = true; });
    if (!is_workbook) return false;
    read_settings(workbook);
    Relationships related(archive_, name);
    if (!related.is_there) fail(Exit::usage, "the workbook is damaged: it lacks its list of parts", "Save it again");
    each_xml_element(xml_as_utf8(archive_.unpack(related.by_type["sharedStrings"]).value_or("")), "si",
                     [&](XmlNode item) { strings_.push_back(string_of(item)); });
    if (const std::string& styles = related.by_type["styles"]; !styles.empty()) read_formats(part(styles));
    std::set<std::string> done;
    std::int64_t index = 0;
    each_xml_element(workbook, "sheet", [&](XmlNode node) {
      const std::string& file = related.by_id[std::string(node.attribute("id"))];
      sheets_.begin_sheet(std::string(node.attribute("name")), lower(node.attribute("state")).ends_with("hidden"),
                          index++ == active_sheet_);
      if (!file.empty() && done.insert(lower(file)).second) read_sheet(part(file));
    });
    return true;
  }

 private:
  std::string part(const std::string& name) const {
    auto text = archive_.unpack(name);
    if (!text) fail(Exit::usage, strf("the workbook is damaged: it lacks {}", quote(name)), "Save it again");
    return xml_as_utf8(std::move(*text));
  }

  /// An extension has elements of the same names, so it is passed over as a whole.
  void read_settings(std::string_view workbook) {
    each_xml_element_among(workbook, {"extLst", "workbookPr", "workbookView", "calcPr"}, [&](XmlNode node) {
      if (node.name() == "workbookPr") counts_from_1904_ = node.is_set("date1904");
      if (node.name() == "workbookView") active_sheet_ = number_in(node.attribute("activeTab"), 0);
      if (node.name() == "calcPr") awaits_calculation_ = node.is_set("fullCalcOnLoad");
    });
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
    each_xml_element_among(xml, {"row", "col", "mergeCell"}, [&](XmlNode node) {
      if (node.name() == "row") {
        number = number_in(node.attribute("r"), number + 1);
        read_row(node, number);
      } else if (node.name() == "mergeCell") {
        sheets_.merge(range_of(node.attribute("ref")));
      } else if (is_hidden(node, "width")) {
        const std::int64_t first = number_in(node.attribute("min"), 0);
        sheets_.hide_columns(first - 1, number_in(node.attribute("max"), first) - first + 1);
      }
    });
    sheets_.end_sheet();
  }

  void read_row(XmlNode row, std::int64_t number) {
    std::int64_t column = -1;
    for (XmlNode cell = row.first_child(); cell; cell = cell.next()) {
      if (cell.name() != "c") continue;
      column = column_of(cell.attribute("r"), column + 1);
      sheets_.set(column, value_of(cell));
    }
    sheets_.end_row(number, is_hidden(row, "ht"));
  }

  /// A program that cannot calculate stores no result, or stores 0 and asks the next one to calculate everything.
  bool lacks_result(XmlNode cell, XmlNode stored) const {
    if (!cell.child("f")) return false;
    if (!stored) return true;
    return stored.text().empty() ? cell.attribute("t") != "str" : awaits_calculation_ && stored.text() == "0";
  }

  Cell value_of(XmlNode cell) const {
    const std::string_view type = cell.attribute("t");
    if (const XmlNode inline_string = cell.child("is")) return {string_of(inline_string)};
    const XmlNode stored = cell.child("v");
    if (lacks_result(cell, stored)) return {std::string(uncalculated_cell)};
    const std::string_view value = stored ? stored.text() : "";
    if (type == "e") return error_cell(value);
    if (value.empty()) return {};
    if (type == "s") {
      const auto index = static_cast<std::size_t>(number_in(value, -1));
      if (index >= strings_.size())
        fail(Exit::usage, "the workbook is damaged: a cell's text is missing", "Save it again");
      return {strings_[index]};
    }
    if (type == "b") return {value == "0" ? "FALSE" : "TRUE"};
    if (!type.empty() && type != "n") return {unescaped(value)};
    const auto style = static_cast<std::size_t>(number_in(cell.attribute("s"), 0));
    const CellFormat format = style < formats_.size() ? formats_[style] : CellFormat{};
    if (format.is_date) return {date_text(number_text(value, {.decimals = 6}))};
    return {number_text(value, format.number), true};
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
  bool awaits_calculation_ = false;
  std::int64_t active_sheet_ = 0;
};

}  // namespace

bool read_xlsx(const ZipArchive& archive, SheetBuilder& sheets) {
  std::string name = Relationships(archive, "").by_type["officeDocument"];
  if (!archive.has(name)) name = "xl/workbook.xml";
  return archive.has(name) && !name.ends_with(".bin") && XlsxReader(archive, sheets).read(name);
}

}  // namespace shopwire
