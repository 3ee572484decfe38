#pragma once

#include "base/os.hpp"

namespace shopwire {

/// The client of a network share remembers for up to a minute which file a name stands for, or that there is none, and
/// how long that file is. This makes it ask the server again, as far as the system allows. Call it before a name is
/// looked at or opened, since another machine may have changed it. It never fails.
void refresh_name(const Path& path);

}  // namespace shopwire
