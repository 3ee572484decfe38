#include "maxima/lines.hpp"
#include "records/fixed.hpp"

namespace shopwire::maxima {

std::string LineWriter::line(const Record& record, Charset scale_charset) const {
  const Row row = type_.to_row(record, scale_charset);
  if (type_.segments == 0 || style_.format != Format::fixed) return style_.record(layout_, row);
  // The maker's library drops the padding of short ingredients, but was seen to keep 25 spaces of it. Where between
  // 26 and 46 it begins to drop them is assumed.
  constexpr std::size_t padding_kept = segment_size + 1;
  const std::string padded = fixed_line(layout_, row);
  const std::size_t padding = layout_.back().width - count_characters(row.back());
  return style_.finish(std::string_view(padded).substr(0, padded.size() - (padding > padding_kept ? padding : 0)));
}

}  // namespace shopwire::maxima
