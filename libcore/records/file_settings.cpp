#include "records/file_settings.hpp"

#include "records/table.hpp"

namespace shopwire {

const Choice<Format>& formats() {
  static const Choice<Format> names{{"fixed", Format::fixed}, {"csv", Format::csv}, {"json", Format::json}};
  return names;
}

OutputStyle FileSettings::style(const std::string& file) const {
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
