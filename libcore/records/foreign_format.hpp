#pragma once

#include <string_view>

namespace shopwire {

/// A usage error that names the format, if by its contents the file is a document or a database that holds no table
/// which we can read.
void refuse_foreign_format(std::string_view bytes);

}  // namespace shopwire
