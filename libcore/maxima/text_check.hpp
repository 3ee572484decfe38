#pragma once

#include "base/garbled.hpp"
#include "base/reporter.hpp"
#include "maxima/exchange.hpp"

namespace shopwire::maxima {

/// What the texts that a scale holds show about SCALE_CHARSET and INGREDIENTS.
class TextCheck {
 public:
  /// A word of one list that reads well in only one of the two code pages.
  struct Sample {
    std::string_view list;
    Garbling garbling;
  };

  /// Any record that was read. One without a text is ignored.
  void add(const RecordType& type, int reg, ByteView data);
  /// Reads the first headings, families and vendors' names, which people have typed at the scale. It never fails for
  /// the scale's sake.
  void add_from_scale(Exchange& exchange, Destination from);

  /// At most one for each list. Lists are judged apart, since we may have sent one of them in the wrong code page.
  std::vector<Sample> samples() const;
  void warn(Destination from, Charset used, Reporter& reporter) const;

 private:
  std::map<std::string_view, std::string> accented_;  ///< By the list's title.
  std::vector<int> unended_;                          ///< PLUs whose ingredients fill the last line that was read.
  int lines_ = 0;
};

/// "'Jam¢n' in its PLUs is 'Jamón' in cp850".
std::string describe(const TextCheck::Sample& sample);

}  // namespace shopwire::maxima
