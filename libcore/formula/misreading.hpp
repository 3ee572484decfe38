#pragma once

#include "formula/download.hpp"
#include "store/erasing.hpp"

// Whether a device's records make sense as our settings read them. Their EAN check digits are the evidence.

namespace shopwire::formula {

struct Suspicion {
  Misreading misreading;
  bool is_firm = false;   ///< Otherwise chance or one odd record may explain it.
  std::string setting{};  ///< The KEY=value with which the records make sense, if there is one.
};

/// `saved_before`, if there is one, gives the end of the output. It is called only if the files alone are too few to
/// decide.
std::optional<Suspicion> suspect_reading(int device, std::span<const DeviceFile> files, const Settings& settings,
                                         const std::function<std::string()>& saved_before = {});

enum class Evidence {
  none,
  for_settings,  ///< A check digit holds only as our settings read the record.
  unclear,       ///< One holds in another reading, in which the record is different.
};

Evidence evidence_in(int device, std::span<const std::string> raw_records, const Settings& settings);

/// Whether what was taken for the file's heading begins with a barcode.
bool heading_is_record(const DeviceFile& file);

/// So many wrong checks point at the line's settings, and then the bytes that we have may not be the device's.
void require_mostly_readable(std::span<const DeviceFile> files, int device);

}  // namespace shopwire::formula
