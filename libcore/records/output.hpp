#pragma once

#include "base/files.hpp"
#include "base/journal.hpp"
#include "records/layout.hpp"

namespace shopwire {

enum class Format { fixed, csv, json };

/// The format that a .csv, .tsv, .json or .jsonl name implies.
std::optional<Format> format_implied_by(std::string_view file_name);

/// How records become the bytes of a file.
struct OutputStyle {
  Format format = Format::fixed;
  Charset charset = Charset::windows1252;
  std::string line_end = "\r\n";

  /// `line` in the file's encoding, with its line end.
  std::string finish(std::string_view line) const;
  /// What begins a file: the names of the columns in CSV, otherwise nothing.
  std::string header(const Layout& layout) const;
  std::string record(const Layout& layout, const Row& row) const;
  Journal::Framing framing(const Layout& layout) const { return {header(layout), line_end}; }
};

/// Where a job's result goes: standard output for "-", or a file that is replaced on commit().
/// Opening it first shows an unwritable place before any device is asked.
class Output {
 public:
  explicit Output(const std::string& name);
  void write(std::string_view bytes);
  void commit();

 private:
  std::optional<AtomicFile> file_;
};

/// Writes to standard output; an output error if that fails.
void print(std::string_view text);

}  // namespace shopwire
