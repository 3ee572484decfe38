#include "formula/batch.hpp"

#include "base/format.hpp"
#include "store/hex_file.hpp"

namespace shopwire::formula {

void RecordBatch::add(const DeviceFile& file, std::size_t first, std::size_t looked_at) {
  for (std::size_t i = first; i < file.records.size(); ++i) {
    const std::string& raw = file.records[i];
    const bool is_damaged = file.damaged.contains(raw);
    if (is_damaged || keeps_all_bytes_) {
      const std::string name =
          strf("{}, record {}{}", device_name(address_), i + 1, file.name.empty() ? "" : " of " + file.name);
      hex += hex_line(now_, name, bytes_of(raw), style_.style.line_end);
      if (is_damaged) damaged_.push_back({name, raw});
    }
    if (is_damaged || i < looked_at) continue;
    records.push_back(decode_record(address_, file.name, raw, settings_));
    text += style_.line(records.back());
  }
}

void RecordBatch::add(std::span<const DeviceFile> files) {
  for (const DeviceFile& file : files) add(file);
}

void RecordBatch::warn_of_damage(Reporter& reporter, const Path& output) const {
  for (const Damaged& each : damaged_) {
    reporter.warn(strf("{}: left out because its check is always wrong{}: {}", each.name,
                       names_a_file(output) ? "; all the bytes go to " + show(hex_file(output)) : "",
                       to_hex(bytes_of(each.frame))));
  }
}

}  // namespace shopwire::formula
