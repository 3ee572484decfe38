#pragma once

#include "base/files.hpp"
#include "config/key.hpp"

namespace shopwire {

/// The keys that concern every tool.
struct GeneralKeys : KeyGroup {
  GeneralKeys() : KeyGroup({""}) {}

  Key<Switch> display{this, "DISPLAY", {}, false, "1 also shows the records on standard output as they pass"};
  Key<Switch> debug{this, "DEBUG", {}, false, "1 appends a trace to Modulcomm.log"};
  Key<Text> error_file{this, "ERROR_FILE", {"a file"}, "ORDENES.ERR", "Where failures are appended"};
  Key<TimeSpan> lock_wait{this, "LOCK_WAIT", in_seconds(), usual_lock_wait,
                          "How long to wait for a port or a file that another job holds"};
  OptionalKey<Text> state_dir{this,
                              "STATE_DIR",
                              {"a folder"},
                              "shopwire-state",
                              "Where the tools remember things about the devices; relative to PARGAT.INI"};
  Key<Switch> strict{this,
                     "STRICT",
                     {},
                     false,
                     "With 1, input that would be cut, skipped, changed or doubted is refused with code 4, unless an "
                     "option asks for that"};
};

}  // namespace shopwire
