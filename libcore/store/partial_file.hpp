#pragma once

#include "base/error.hpp"
#include "base/framing.hpp"
#include "store/output_name.hpp"

namespace shopwire {

/// "NAME.DEVICE.partial", beside an output. It keeps what a download had got when it broke off, in case the device
/// never gives more. The device still has those records, so they are not mixed with the output's.
class PartialFile {
 public:
  /// For standard output, "-", there is no such file, and nothing is kept.
  PartialFile(const OutputName& output, std::string_view device, Framing framing);

  /// Stores the lines, and says in `failure` where they are. It never throws another error in place of that one.
  void keep(std::string_view lines, Error& failure) const;
  /// Removes the file if a whole download, which is saved, has all of its lines.
  void remove_if_within(std::string_view lines) const noexcept;
  /// What `shopwire status` says while there is such a file; otherwise empty.
  std::string pending() const;

 private:
  std::optional<std::string> stored_lines() const;

  Path path_;
  Framing framing_;
};

}  // namespace shopwire
