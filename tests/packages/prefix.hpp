#pragma once

#include "support/sandbox.hpp"

namespace shopwire::test {

/// A Wine prefix with the Windows .zip from dist/ unpacked in it, and its server kept running.
class Wine {
 public:
  Wine();
  ~Wine() { home_.run("/usr/bin/wineserver -k"); }

  Path tools() const { return home_.path("Archivos de programa"); }
  const Strings& environment() const { return home_.environment; }
  void map_port(std::string_view name, const Path& device) const;
  /// Runs a batch file in the sandbox's folder.
  void run_job(Sandbox& box, const Path& job, int code = 0) const;

 private:
  Sandbox home_;
};

const Wine& wine();

/// For any other loopback address, Wine binds to all addresses, and so collides with the simulator.
constexpr std::string_view local_address = "IP_LOCAL=127.0.0.1 LOCK_WAIT=5\n";

}  // namespace shopwire::test
