#pragma once

#include "base/reporter.hpp"
#include "base/text.hpp"

// Scripts that were written for Windows, and now run on Linux.

namespace shopwire::app {

/// Takes off the carriage return that a script with DOS line ends leaves on the last word. Returns whether it did. A
/// file or folder that already has such a name keeps it.
bool drop_carriage_return(Strings& words);

/// Turns FOLDER\FILE into FOLDER/FILE if that folder exists, and no file has the backslash in its name.
void mend_backslashes(Strings& arguments, Reporter& reporter);

}  // namespace shopwire::app
