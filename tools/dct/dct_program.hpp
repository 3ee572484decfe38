#pragma once

#include "common/serial.hpp"
#include "common/shared_line.hpp"
#include "dct/load_folder.hpp"
#include "dct/settings.hpp"

namespace shopwire::app {

/// What the 7526 tools share: the port, the terminals, and saving transactions.
class DctProgram : public Program {
 public:
  /// A tool calls this after it has declared its own options.
  void declare(Options& options) override { declare_port(options, port_); }

  PortOptions port(const Job& job) const { return read_port(job.config, dct::keys(), port_); }
  /// The settings of PARGAT.INI, with --timeout applied.
  static dct::Settings settings(const Job& job);
  /// The same, for a job that opens the line.
  dct::Settings line_settings(Job& job) const;
  /// The file in which transactions are saved before a terminal is wiped.
  std::string rescue_file(const Job& job) const { return save_ ? *save_ : job.config.get(dct::keys().file); }
  bool names_rescue_file() const { return save_.has_value(); }
  /// How transactions are written to that file, and answered.
  dct::CollectOptions collect_options(Job& job, const std::string& file, const dct::JudgeChoice& judge = {}) const;

 protected:
  void declare_address(Options& options);
  void declare_save(Options& options);
  void declare_sequence(Options& options);
  const std::optional<std::string>& address_option() const { return address_; }
  /// --address, or else the only one of `configured`, or else a.
  std::string addresses(const std::optional<std::string>& configured) const;
  std::string addresses(const Job& job) const {
    return addresses(address_ ? std::nullopt : job.config.get(dct::keys().terminals));
  }

  static bool may_load_routine(const Job& job) { return job.options.allow_assumed || job.options.dry_run; }
  static dct::LoadPlan load_plan(Job& job, const Path& folder);

 private:
  PortChoice port_;
  std::optional<std::string> address_;
  std::optional<std::string> save_;
  bool sequence_ = false;
};

/// Where and how a running poller saves, so that a job that borrows its line saves in the same way.
struct PollerOutput {
  std::string file;
  Format format = Format::fixed;
  bool sequence = false;

  State as_note() const;
  static std::optional<PollerOutput> of(const std::optional<Lender>& lender);
};

/// An open line, and what works on it.
class DctConnection {
 public:
  DctConnection(Job& job, const DctProgram& program, JobLength length = JobLength::any);

  dct::Exchange& exchange() { return exchange_; }
  dct::Service& service() { return service_; }
  /// Saves into --save, or else the file of a running poller, or else the program's rescue_file(). That is locked from
  /// the first call on.
  dct::Collector& collector();

 private:
  Job& job_;
  const DctProgram& program_;
  dct::Settings settings_;
  PortOptions port_;
  std::unique_ptr<FileLock> turn_;
  Line line_;
  dct::Exchange exchange_;
  dct::Service service_;
  std::unique_ptr<Journal> journal_;
  std::optional<dct::Collector> collector_;
};

}  // namespace shopwire::app
