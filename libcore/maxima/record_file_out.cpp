#include "maxima/record_file.hpp"
#include "records/fixed.hpp"

namespace shopwire::maxima {

std::string LineWriter::line(const Record& record, Charset scale_charset) const {
  Row row = type_.to_row(record, scale_charset);
  if (style_.format != Format::fixed) return style_.record(layout_, row);
  // As in the maker's library, a number that is too wide for its column prints as zeros.
  for (std::size_t i = type_.first_field(); i < row.size(); ++i) {
    if (layout_[i].kind == Kind::number && row[i].size() > layout_[i].width) row[i] = "0";
  }
  if (type_.segments == 0) return style_.record(layout_, row);
  // It also drops the padding of ingredients, if there is more than this.
  constexpr std::size_t padding_kept = 30;
  const std::string padded = fixed_line(layout_, row);
  const std::size_t padding = layout_.back().width - count_characters(row.back());
  return style_.finish(padding > padding_kept ? trim_end(padded) : padded);
}

}  // namespace shopwire::maxima
