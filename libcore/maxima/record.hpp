#pragma once

#include "maxima/frame.hpp"
#include "records/layout.hpp"

namespace shopwire::maxima {

enum class Coding {
  text,
  bcd,         ///< Packed decimal, most significant first.
  signed_bcd,  ///< Negative, in nines' complement, when its first digit is 9.
  binary,      ///< High byte first.
  year,        ///< Two BCD digits; a reply may have the century three bytes on.
  absent,      ///< In the line only.
};

/// Where a column sits in a frame's data.
struct Wire {
  Coding coding = Coding::absent;
  std::size_t offset = 0;
  std::size_t size = 0;
  std::uint8_t mask = 0xFF;  ///< The bits of the first byte that belong to the field.
};

struct Field {
  Column column;
  Wire wire;

  bool is_date() const { return column.help == "DDMMYY"; }
};

struct Range {
  int first = 0;
  int last = 0;
};

/// One register's data, addressed.
struct Record {
  Destination to;
  int reg = 0;
  Bytes data;
};

constexpr std::size_t segment_size = 24;

/// Everything about one kind of record. Reading, writing, checks, help and the reference page all come from it.
struct RecordType {
  std::string_view name;  ///< The drivers' names without "wm" and the closing r or w.
  std::string_view title;
  int file = 0;
  Column key{};  ///< The register's column. It has no name if the file has one register.
  std::vector<Field> fields;
  std::size_t write_size = 0;  ///< 0 if the file cannot be written.
  Range defaults{};
  int segments = 0;           ///< If not 0, the data is spread over segments 1 to this.
  bool ends_at_zero = false;  ///< A record of zeros ends the list.

  bool has_key() const { return !key.name.empty(); }
  bool is_by_plu() const { return key.name == "plu"; }
  /// The destination's letter and number, the key, then the fields.
  Layout layout() const;
  /// The position of the first field in a row.
  std::size_t first_field() const { return has_key() ? 3 : 2; }
  const Field& field(std::string_view field_name) const;

  /// How many bytes hold all the fields.
  std::size_t least_size() const;
  /// Whether `data` is long enough.
  bool is_complete(ByteView data) const;
  /// Whether it is that, and each number in it is valid and fits its column.
  bool is_valid(ByteView data) const;
  /// Whether it is valid, and each number also lies in the range that a writer takes.
  bool is_in_range(ByteView data) const;
  [[deprecated("use is_valid()")]] bool sound(ByteView data) const { return is_valid(data); }
  /// `record` must be complete. A digit above 9 becomes its letter, and a number may be too wide for its column.
  Row to_row(const Record& record, Charset charset) const;
  /// `row` must have passed its columns' checks. Text that `charset` lacks is a usage error.
  Record to_record(const Row& row, Charset charset) const;
};

/// Nothing if the bytes are not a valid number, or if it does not fit the column.
std::optional<std::int64_t> read_number(const Field& field, ByteView data);
void write_number(const Field& field, std::int64_t value, std::span<std::uint8_t> data);

/// Writes a value as a Row holds it.
void write_value(const Field& field, std::string_view value, Charset charset, std::span<std::uint8_t> data);

}  // namespace shopwire::maxima
