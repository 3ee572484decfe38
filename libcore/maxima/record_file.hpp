#pragma once

#include "maxima/record.hpp"
#include "records/table.hpp"

// Records as the lines of users' files.

namespace shopwire::maxima {

/// Turns records of one type into a file's bytes.
class LineWriter {
 public:
  LineWriter(const RecordType& type, OutputStyle style)
      : type_(type), layout_(type.layout()), style_(std::move(style)) {}
  std::string header() const { return style_.header(layout_); }
  std::string line(const Record& record, Charset scale_charset) const;

 private:
  const RecordType& type_;
  Layout layout_;
  OutputStyle style_;
};

/// A date as people and spreadsheets write it, as the number DDMMYY.
std::int64_t require_scale_date(std::string_view field, std::string_view cell);

/// As parse_fixed(), but it also takes what the maker's library takes: a blank code or date, and a text that is too
/// long. `on_change` is told of whatever is cut or changed. A text that holds another record is refused.
Row parse_scale_line(const Layout& layout, std::string_view line,
                     const std::function<void(const std::string&)>& on_change);

/// Drops the records that are for another destination or outside the range, and returns how many.
std::size_t keep_only(std::vector<Record>& records, Destination to, Range range);

/// Reads and checks a whole file. Rows of CSV or JSON that name no destination go to `fallback`.
std::vector<Record> parse_records(const RecordType& type, const TableFile& file, Charset scale_charset,
                                  std::optional<Destination> fallback, Reporter& reporter);
std::vector<Record> parse_records(const RecordType& type, const TextFile& file, Format format, Charset scale_charset,
                                  std::optional<Destination> fallback);

}  // namespace shopwire::maxima
