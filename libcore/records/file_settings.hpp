#pragma once

#include "config/config.hpp"
#include "records/output.hpp"

namespace shopwire {

const Choice<Format>& formats();

struct FileKeys : KeyGroup {
  FileKeys() : KeyGroup({""}) {}

  Key<Custom<Charset>> encoding{this,
                                "ENCODING",
                                {require_charset, "`windows-1252`, `cp850`, `macintosh`, `utf-8`",
                                 [](const Charset& charset) { return charset_name(charset); }},
                                OutputStyle{}.charset,
                                "The encoding of fixed-width files, and of input that is not Unicode"};
  Key<Choice<std::string>> line_end{
      this, "EOL", {{"crlf", "\r\n"}, {"lf", "\n"}}, OutputStyle{}.line_end, "The line end of fixed-width files"};
  Key<Choice<CsvStyle>> csv_style{this,
                                  "CSV_STYLE",
                                  {{"plain", CsvStyle::plain}, {"excel", CsvStyle::excel}},
                                  OutputStyle{}.csv,
                                  "`excel` writes CSV for a spreadsheet that has the decimal comma"};
};

/// How a job reads and writes the user's files, by PARGAT.INI and --format.
class FileSettings {
 public:
  FileSettings(const Config& config, std::optional<Format> chosen) : config_(config), chosen_(chosen) {}

  /// How records are written to the file of that name, which may be "-".
  OutputStyle style(const std::string& file) const;
  /// The same, whatever --format says.
  OutputStyle style_by_name(const std::string& file) const;
  Charset charset() const { return config_.get(keys_of<FileKeys>().encoding); }
  TextFile read_text(const std::string& file, std::size_t limit = max_file_size) const;
  [[deprecated("use open_table()")]] Format format_of(const TextFile& input) const;

 private:
  const Config& config_;
  std::optional<Format> chosen_;
};

}  // namespace shopwire
