#pragma once

#include "common/serial.hpp"
#include "common/shared_line.hpp"
#include "formula/connection.hpp"
#include "formula/replacing.hpp"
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
  /// The same, for a job that opens the line.
  formula::Settings line_settings(Job& job, std::optional<int> address = {}) const;
  /// Waits for the line, unless the job has it. That comes before any journal or output is opened.
  void take_turn(Job& job);
  void end_turn() { turn_.reset(); }
  formula::Connection connect(Job& job, int address);
  /// TERMnn.BAK or SATnnn.BAK, in the working folder.
  static formula::RecordCopy record_copy(const Job& job, int address);
  /// For `shopwire status`. Empty `words` end it.
  void set_pending(Job& job, int address, const std::string& kind, std::string words) const;
  static std::string table_kind(std::string_view name) { return "table-" + safe_name(trim(name)); }
  static std::string file_kind(int terminal) { return "file-" + std::to_string(terminal); }
  /// Fails if a poller runs on the line, since it would not listen for the records.
  void require_free_for_immediate(const Job& job) const;

 protected:
  void declare_id(Options& options);
  /// For the collectors.
  static void declare_force(Options& options, bool& force);
  /// Warns once for each device.
  void check_separator(Job& job, const formula::RecordStyle& style, const formula::Record& record);
  /// The address that --id or ID names.
  int device(const Job& job) const { return id_ ? *id_ : job.config.get(formula::keys().id); }

 private:
  PortChoice port_;
  std::optional<int> id_;
  std::unique_ptr<FileLock> turn_;
  std::set<int> warned_of_separator_;
};

/// For Tool::error_detail: the codes that the maker's OLE control would have given.
std::string result_code_text(const Error& error);

}  // namespace shopwire::app
