#pragma once

#include "base/files.hpp"

namespace shopwire::maxima {

/// Release 1.0.0 noted in the state folder which ticket files were collected and which only read. If this file has no
/// marks yet and such a note fits its contents, it gets the marks that say the same.
void mark_from_old_notes(const Path& state_folder, const Path& file, std::size_t header_size);

}  // namespace shopwire::maxima
