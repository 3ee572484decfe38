#include "records/file_settings.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "records/table.hpp"

namespace shopwire {
namespace {

bool names_workbook(std::string_view file) {
  const std::string name = lower(file);
  return std::ranges::any_of(words(".xlsx .xlsm .xlsb .xls .ods"),
                             [&](std::string_view end) { return name.ends_with(end); });
}

}  // namespace

const Choice<Format>& formats() {
  static const Choice<Format> names{{"fixed", Format::fixed}, {"csv", Format::csv}, {"json", Format::json}};
  return names;
}

OutputStyle FileSettings::style(const std::string& file) const {
  if (!chosen_ && names_workbook(file)) {
    fail(Exit::usage, strf("{} is named like a workbook, but only text can be written", file),
         "Name it .csv, which spreadsheets open");
  }
  const Format format = chosen_.value_or(format_implied_by(file).value_or(Format::fixed));
  if (format == Format::csv && config_.get(keys_of<FileKeys>().csv_style) == CsvStyle::excel)
    return {format, Charset::utf8, "\r\n", CsvStyle::excel};
  if (file == "-" || format != Format::fixed) return {format, Charset::utf8, "\n"};
  return {format, charset(), config_.get(keys_of<FileKeys>().line_end)};
}

OutputStyle FileSettings::style_by_name(const std::string& file) const { return FileSettings(config_, {}).style(file); }

TextFile FileSettings::read_text(const std::string& file, std::size_t limit) const {
  return TextFile::read(file, charset(), limit);
}

Format FileSettings::format_of(const TextFile& input) const { return chosen_ ? *chosen_ : guess_format(input); }

}  // namespace shopwire
