#include "app/options.hpp"

#include "records/file_settings.hpp"

namespace shopwire::app {

void Options::format() {
  value("format", "fixed|csv|json", standard_.format, formats(),
        "the records' form; a .csv or .jsonl file name implies it");
}

void Options::dry_run(std::string help) { flag("dry-run", standard_.dry_run, std::move(help)); }

void Options::allow_assumed() {
  flag("allow-assumed", standard_.allow_assumed, "send bytes that no manual confirms, and that could do harm");
}

void Options::those_of_every_tool() {
  value("ini", "FILE", standard_.ini, Text{}, "the configuration to use in place of PARGAT.INI");
  value("timeout", "SECONDS", standard_.timeout, time_out, "how long to wait for the device; decimals are allowed");
  value("trace", "FILE", standard_.trace, Text{}, "append every frame to FILE, in hex");
  flag("quiet", standard_.quiet, "print no warnings, notes or progress");
  flag("lenient", standard_.lenient, "only warn of what STRICT=1 refuses in a file; the guards on changes stay");
  flag("help", standard_.help, "show this help");
  flag("version", standard_.version, "show the version");
}

}  // namespace shopwire::app
