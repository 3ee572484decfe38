#pragma once

#include "base/clock.hpp"
#include "maxima/record.hpp"

namespace shopwire::maxima {

/// What differs from one scale to another.
struct Model {
  int ingredient_lines = 12;
  int key_file = 49;
  int batch_file = 40;
};

constexpr Model manual_model{.key_file = 4, .batch_file = 51};

/// Every file that is read and written as lines of text.
std::vector<RecordType> record_types(const Model& model = {});

/// The type of that name, which must exist.
RecordType record_type(std::string_view name, const Model& model = {});

/// The two kinds of line in the ticket file, as a scale of that version lays them out.
struct TicketTypes {
  explicit TicketTypes(int version);

  const RecordType& of(ByteView data) const;
  bool is_valid(ByteView data) const;
  /// Whether it is that, and a header.
  bool is_header(ByteView data) const { return is_valid(data) && &of(data) == &header; }
  [[deprecated("use is_valid()")]] bool sound(ByteView data) const { return is_valid(data); }
  /// The columns of both, for CSV and JSON.
  Layout joint_layout() const;
  Request erase_request() const;

  std::size_t start;  ///< Where the fields begin.
  RecordType header;
  RecordType operation;
};

/// The versions on either side of the change in the tickets' layout.
constexpr int older_version = 109;
constexpr int newer_version = 110;
constexpr int ticket_file = 61;
constexpr std::size_t ticket_size = 56;
/// A ticket line has four digits for the PLU.
constexpr int last_plu_of_tickets = 9999;
constexpr Place version_place{60, 8, 0};
/// That this register counts the ticket lines is assumed, so its number is only a hint.
constexpr Place line_count_place{ticket_file, last_register, 0};
/// 0 if it is no such number.
inline int line_count_in(ByteView data) {
  return data.size() >= 4 && data[0] == 0 && data[1] == 0 ? data[2] << 8 | data[3] : 0;
}

/// A PLU's bytes up to the end of its price, and up to the end of its last field.
constexpr std::size_t shortest_plu = 27;
constexpr std::size_t whole_plu = 66;
constexpr bool is_plu(Place place) { return place.file == 1 && place.segment == 0; }

/// What erases a PLU when it is written to its register.
Bytes blank_plu();
/// Whether a PLU is as that leaves it. `type` is that of the PLUs.
bool is_blank_plu(const RecordType& type, const Record& record);

Record clock_record(Destination to, const DateTime& time);
DateTime clock_time(ByteView data);

}  // namespace shopwire::maxima
