#pragma once

#include "base/clock.hpp"
#include "maxima/record.hpp"

namespace shopwire::maxima {

/// What differs from one scale to another.
struct Model {
  int ingredient_lines = 12;
  int key_file = 49;    ///< The manual says 4.
  int batch_file = 40;  ///< The manual says 51.
};

/// Every file that is read and written as lines of text.
std::vector<RecordType> record_types(const Model& model = {});

/// The type of that name, which must exist.
RecordType record_type(std::string_view name, const Model& model = {});

/// The two kinds of line in the ticket file, as a scale of that version lays them out.
struct TicketTypes {
  explicit TicketTypes(int version);

  const RecordType& of(ByteView data) const;
  bool is_valid(ByteView data) const;
  [[deprecated("use is_valid()")]] bool sound(ByteView data) const { return is_valid(data); }
  /// The columns of both, for CSV and JSON.
  Layout joint_layout() const;
  Request erase_request() const;

  std::size_t start;  ///< Where the fields begin.
  RecordType header;
  RecordType operation;
};

constexpr int ticket_file = 61;
constexpr std::size_t ticket_size = 56;
constexpr Place version_place{60, 8, 0};

/// What erases a PLU when it is written to its register.
Bytes blank_plu();
/// Whether a PLU is as that leaves it. `type` is that of the PLUs.
bool is_blank_plu(const RecordType& type, const Record& record);

Record clock_record(Destination to, const DateTime& time);
DateTime clock_time(ByteView data);

}  // namespace shopwire::maxima
