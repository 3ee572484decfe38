#pragma once

#include "base/files.hpp"
#include "records/layout.hpp"

// Fixed-width records that have no line end between them. COPY A+B makes those if A lacks its last line end, and a
// COBOL sequential file has no line ends at all.

namespace shopwire::maxima {

/// The records of a line. It is cut wherever a further record begins at exactly the layout's width.
Strings records_in_line(const Layout& layout, std::string_view line);

/// Visits each record with the number of its line. An Error from `visit` gains the file's name and that number.
void each_record(const Layout& layout, const TextFile& file,
                 const std::function<void(std::string_view record, int line)>& visit);

/// Fails if the text in `row`, which was read from `line`, holds another record or a part of one. The text must not
/// have been cut to its column yet.
void refuse_further_record(const Layout& layout, const Row& row, std::string_view line);

}  // namespace shopwire::maxima
