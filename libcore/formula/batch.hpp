#pragma once

#include "formula/download.hpp"

namespace shopwire::formula {

/// Downloaded records as the lines of an output and of its hex file.
class RecordBatch {
 public:
  RecordBatch(int address, const Settings& settings, const RecordStyle& style, WallTime now)
      : address_(address), settings_(settings), style_(style), now_(now) {}

  /// Adds a file's records, from that index on. Of the first `looked_at` it adds only the damaged, which no look has.
  void add(const DeviceFile& file, std::size_t first = 0, std::size_t looked_at = 0);
  void add(std::span<const DeviceFile> files);
  /// From now on, `hex` gets the bytes of every record that is added, and not only of the damaged.
  void keep_all_bytes() { keeps_all_bytes_ = true; }
  /// Names each damaged record, whose bytes go to the hex file of that output.
  void warn_of_damage(Reporter& reporter, const Path& output) const;

  std::vector<Record> records;
  std::string text;
  std::string hex;

 private:
  struct Damaged {
    std::string name;
    std::string frame;
  };

  int address_;
  const Settings& settings_;
  const RecordStyle& style_;
  WallTime now_;
  std::vector<Damaged> damaged_;
  bool keeps_all_bytes_ = false;
};

}  // namespace shopwire::formula
