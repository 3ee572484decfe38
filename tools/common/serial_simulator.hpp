#pragma once

#include "common/simulators.hpp"
#include "sim/serial_server.hpp"

namespace shopwire::app {

/// What the simulators of the three serial families share.
class SerialSimulator : public Simulator {
 public:
  void declare(Options& options) override;

 protected:
  /// Serves `device`, or the trace that --replay names, on the line that the options ask for.
  void serve(Job& job, sim::SerialDevice& device, const LineSettings& usual);

 private:
  std::function<std::unique_ptr<Stream>()> line_opener() const;

  std::optional<std::string> pty_;
  std::optional<Endpoint> listen_;
  std::optional<int> pace_;
  sim::WireOptions wire_;
};

}  // namespace shopwire::app
