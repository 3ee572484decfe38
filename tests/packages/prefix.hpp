#pragma once

#include "support/sandbox.hpp"

namespace shopwire::test {

enum class Bits { sixty_four, thirty_two };

/// The file in dist/ whose name ends like this.
Path package_named(std::string_view ending);

/// A Wine prefix with a Windows .zip from dist/ unpacked in it, and its server kept running.
class Wine {
 public:
  explicit Wine(Bits bits);
  ~Wine() { home_.run(server_ + " -k"); }

  /// What starts a Windows program.
  const std::string& loader() const { return loader_; }
  Path drive_c() const { return home_.path("prefix/drive_c"); }
  /// Makes \\server\share stand for that folder.
  void map_share(const Path& folder) const;
  Path tools() const { return home_.path("Archivos de programa"); }
  const Strings& environment() const { return home_.environment; }
  void map_port(std::string_view name, const Path& device) const;
  /// Runs a batch file in the sandbox's folder.
  void run_job(Sandbox& box, const Path& job, int code = 0) const;

 private:
  std::string loader_;
  std::string server_;
  Sandbox home_;
};

/// Some kernels run no 32-bit program. Then this says in the test's output what is left out.
bool wine_runs(Bits bits);

const Wine& wine(Bits bits = Bits::sixty_four);

/// For any other loopback address, Wine binds to all addresses, and so collides with the simulator.
constexpr std::string_view local_address = "IP_LOCAL=127.0.0.1 LOCK_WAIT=5\n";

}  // namespace shopwire::test
