#pragma once

#include "records/layout.hpp"
#include "store/journal.hpp"

namespace shopwire {

enum class Format { fixed, csv, json };

enum class CsvStyle {
  plain,
  excel,  ///< For a spreadsheet that has the decimal comma: a byte-order mark, semicolons, and guarded codes.
};

/// The format that a .csv, .tsv, .json or .jsonl name implies.
std::optional<Format> format_implied_by(std::string_view file_name);

/// How records become the bytes of a file.
struct OutputStyle {
  Format format = Format::fixed;
  Charset charset = Charset::windows1252;
  std::string line_end = "\r\n";
  CsvStyle csv = CsvStyle::plain;

  /// What begins a file that has no header: the byte-order mark, if the style has one.
  std::string mark() const;
  /// `line` in the file's encoding, with its line end.
  std::string finish(std::string_view line) const;
  /// What begins a file: the names of the columns in CSV, otherwise nothing.
  std::string header(const Layout& layout) const;
  std::string record(const Layout& layout, const Row& row) const;
  Framing framing(const Layout& layout) const { return {header(layout), line_end}; }
};

/// Where a job's result goes: standard output for "-", or a file that is replaced on commit(). {date} in the name
/// stands for the day. Opening it first shows an unwritable place before any device is asked.
///
/// A file that may hold the only copy of collected records is not replaced but renamed, with a warning.
class Output {
 public:
  explicit Output(const std::string& name);
  Output(const std::string& name, Reporter& reporter) : Output(name) { reporter_ = &reporter; }

  /// With the day in place of {date}.
  const Path& path() const { return path_; }
  void write(std::string_view bytes);
  /// Marks all that is written from here on as a look at that device, which a collection must not add a second time.
  /// A file without marks may be an earlier collection's, so a look replaces it only if it has all of that file's
  /// lines.
  void begin_look(std::string device) { look_ = {std::move(device), size_}; }
  void commit();

 private:
  struct Look {
    std::string device;
    std::uint64_t offset = 0;
  };

  bool would_lose_unmarked_lines() const;
  void rescue_collected_records();

  Path path_;
  std::optional<AtomicFile> file_;
  Reporter* reporter_ = nullptr;
  std::uint64_t size_ = 0;
  std::string written_;  ///< Only of a look, or of a header that may come before one.
  std::optional<Look> look_;
};

/// Writes to standard output; an output error if that fails.
void print(std::string_view text);

}  // namespace shopwire
