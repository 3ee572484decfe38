#pragma once

#include "records/layout.hpp"

namespace shopwire {

/// In characters, without the line end.
std::size_t line_width(const Layout& layout);

std::string fixed_line(const Layout& layout, const Row& row);

/// Reads and checks a line of a layout that has at most one text column. A line whose columns have slipped is read if
/// it can be read in only one way.
Row parse_fixed(const Layout& layout, std::string_view line);

}  // namespace shopwire
