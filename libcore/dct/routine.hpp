#pragma once

#include "base/reporter.hpp"
#include "dct/exchange.hpp"

namespace shopwire::dct {

/// A custom function routine: a DOS .EXE file, which the host relocates.
class Routine {
 public:
  /// A file that is not a whole MZ program is a usage error.
  explicit Routine(ByteView exe);

  int paragraphs() const { return paragraphs_; }
  /// The 32-byte header and the image, for the space that the terminal has at `segment`.
  std::string relocated(std::uint16_t segment) const;

 private:
  Bytes image_;
  std::vector<std::size_t> fixups_;
  std::uint16_t entry_offset_ = 0;
  std::uint16_t entry_segment_ = 0;
  int paragraphs_ = 0;
};

/// The words of the M commands are assumed to have their low byte first.
std::string word_bytes(int value);

/// Returns the segment. The terminal must be out of service.
std::uint16_t allocate_routine(Exchange& exchange, char address, int paragraphs);
void load_routine(Exchange& exchange, char address, const Routine& routine, Reporter& reporter);

}  // namespace shopwire::dct
