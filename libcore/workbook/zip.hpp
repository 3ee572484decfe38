#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace shopwire {

/// The archive that a workbook is. Any damage is a usage error.
class ZipArchive {
 public:
  /// Refuses an archive whose files would together be larger than `limit`, without unpacking any. `bytes` must outlive
  /// it.
  ZipArchive(std::string_view bytes, std::size_t limit);

  /// Nothing if there is no file of that name, in any letter case.
  std::optional<std::string> unpack(std::string_view name) const;
  bool has(std::string_view name) const;

 private:
  struct Entry {
    std::uint64_t flags = 0;
    std::uint64_t method = 0;
    std::uint64_t crc = 0;
    std::uint64_t size = 0;
    std::uint64_t packed_size = 0;
    std::uint64_t offset = 0;
  };

  std::string_view bytes_;
  std::map<std::string, Entry> entries_;
};

}  // namespace shopwire
