#pragma once

#include "common/serial.hpp"
#include "formula/connection.hpp"
#include "formula/settings.hpp"

namespace shopwire::app {

/// What the Formula tools share: the port, and the device.
class FormulaProgram : public Program {
 public:
  /// A tool calls this after it has declared its own options.
  void declare(Options& options) override { declare_port(options, port_); }

  PortOptions port(const Job& job) const { return read_port(job.config, formula::keys(), port_); }
  /// The settings of PARGAT.INI, with --timeout and --allow-assumed applied.
  static formula::Settings settings(const Job& job, std::optional<int> address = {});
  formula::Connection connect(Job& job, int address) const { return {port(job), settings(job, address), job.trace}; }

 protected:
  void declare_id(Options& options);
  /// The address that --id or ID names.
  int device(const Job& job) const { return id_ ? *id_ : job.config.get(formula::keys().id); }

 private:
  PortChoice port_;
  std::optional<int> id_;
};

/// For Tool::error_detail: the codes that the maker's OLE control would have given.
std::string result_code_text(const Error& error);

}  // namespace shopwire::app
