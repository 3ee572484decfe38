#include "workbook/zip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

/// Stands for a number that is given in full in a ZIP64 field.
constexpr std::uint64_t too_large_here = 0xFFFFFFFF;

[[noreturn]] void fail_damaged_archive() {
  fail(Exit::usage, "the workbook is damaged, or only half written", "Save or copy it again");
}

std::string_view part_of(std::string_view bytes, std::uint64_t at, std::uint64_t size) {
  if (at > bytes.size() || size > bytes.size() - at) fail_damaged_archive();
  return bytes.substr(static_cast<std::size_t>(at), static_cast<std::size_t>(size));
}

std::uint64_t number_at(std::string_view bytes, std::uint64_t at, std::size_t size) {
  const ByteView part = bytes_of(part_of(bytes, at, size));
  return size <= 4 ? little_endian(part)
                   : little_endian(part.first(4)) | std::uint64_t{little_endian(part.subspan(4))} << 32U;
}

std::uint64_t directory_offset(std::string_view bytes) {
  const std::size_t end = bytes.rfind("PK\x05\x06");
  if (end == std::string_view::npos) fail_damaged_archive();
  const std::uint64_t offset = number_at(bytes, end + 16, 4);
  if (offset != too_large_here) return offset;
  constexpr std::size_t locator_size = 20;
  if (end < locator_size) fail_damaged_archive();
  return number_at(part_of(bytes, number_at(bytes, end - locator_size + 8, 8), 56), 48, 8);
}

std::string_view zip64_field(std::string_view extra) {
  while (extra.size() >= 4) {
    const std::string_view field = part_of(extra, 4, number_at(extra, 2, 2));
    if (number_at(extra, 0, 2) == 1) return field;
    extra.remove_prefix(4 + field.size());
  }
  return {};
}

/// It never writes more than `size`, whatever the data claims.
std::string inflated(std::string_view packed, std::size_t size) {
  std::string data(size, '\0');
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  stream.next_in = bytes_of(packed).data();
  stream.avail_in = static_cast<uInt>(packed.size());
  stream.next_out = reinterpret_cast<Bytef*>(data.data());
  stream.avail_out = static_cast<uInt>(size);
  const bool whole = inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_out == 0;
  inflateEnd(&stream);
  if (!whole) fail_damaged_archive();
  return data;
}

}  // namespace

ZipArchive::ZipArchive(std::string_view bytes, std::size_t limit) : bytes_(bytes) {
  constexpr std::size_t fixed_part = 46;
  std::uint64_t room = limit;
  for (std::uint64_t at = directory_offset(bytes); part_of(bytes, at, 4) == "PK\x01\x02";) {
    const auto field = [&](std::size_t offset, std::size_t size) { return number_at(bytes, at + offset, size); };
    Entry entry{field(8, 2), field(10, 2), field(16, 4), field(24, 4), field(20, 4), field(42, 4)};
    const std::string_view name = part_of(bytes, at + fixed_part, field(28, 2));
    std::string_view large = zip64_field(part_of(bytes, at + fixed_part + name.size(), field(30, 2)));
    for (std::uint64_t* value : {&entry.size, &entry.packed_size, &entry.offset}) {
      if (*value != too_large_here || large.size() < 8) continue;
      *value = number_at(large, 0, 8);
      large.remove_prefix(8);
    }
    if (entry.size > room)
      fail(Exit::usage, strf("the workbook unpacks to more than the limit of {} bytes", limit),
           "Save the table as CSV, or in a workbook of its own");
    room -= entry.size;
    entries_[lower(replace_all(name, "\\", "/"))] = entry;
    at += fixed_part + name.size() + field(30, 2) + field(32, 2);
  }
}

bool ZipArchive::has(std::string_view name) const { return entries_.contains(lower(name)); }

std::optional<std::string> ZipArchive::unpack(std::string_view name) const {
  const auto found = entries_.find(lower(name));
  if (found == entries_.end()) return {};
  const Entry& entry = found->second;
  if ((entry.flags & 1U) != 0) fail(Exit::usage, "the workbook has a password", "Save it without one");
  constexpr std::size_t fixed_part = 30;
  const std::string_view header = part_of(bytes_, entry.offset, fixed_part);
  const std::string_view packed = part_of(
      bytes_, entry.offset + fixed_part + number_at(header, 26, 2) + number_at(header, 28, 2), entry.packed_size);
  std::string data = entry.method == 0 ? std::string(packed) : inflated(packed, static_cast<std::size_t>(entry.size));
  if (data.size() != entry.size || crc32(0, bytes_of(data).data(), static_cast<uInt>(data.size())) != entry.crc)
    fail_damaged_archive();
  return data;
}

}  // namespace shopwire
