#pragma once

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/reporter.hpp"
#include "cli/arguments.hpp"
#include "cli/ini.hpp"
#include "link/trace.hpp"
#include "records/output.hpp"

namespace shopwire::cli {

/// What a running tool has: its arguments, its configuration, and the ways to tell the user.
class Context : public Reporter {
 public:
  Context(const Tool& tool, Strings command_line);

  void parse(const Options& options);
  /// Finds and reads PARGAT.INI, if there is one, and opens the trace.
  void configure();

  /// Reads that file in place of the one that was found.
  void use_ini(const std::string& name);

  const Strings& arguments() const { return arguments_.positional; }
  /// A usage error unless the number of arguments is in this range.
  void expect_arguments(std::size_t least, std::size_t most) const;
  std::string argument(std::size_t index, const std::string& otherwise) const;
  bool has(std::string_view option) const { return arguments_.options.contains(option); }
  Setting option(std::string_view name) const;
  Strings option_values(std::string_view name) const;

  const Ini& ini() const { return ini_; }
  /// Fails because something has no setting, and says where the settings were looked for.
  [[noreturn]] void fail_unset(std::string_view what, std::string_view how) const;
  /// A path that PARGAT.INI names, taken from that file's folder.
  Path beside_ini(const std::string& name) const;
  Path state_folder() const;
  Duration lock_wait() const { return ini_.get("", "LOCK_WAIT").seconds(0, 60s); }
  Trace& trace() { return trace_; }

  std::optional<Format> chosen_format() const;
  /// How records are written to the file of that name, which may be "-".
  OutputStyle style(const std::string& file) const;
  OutputStyle style(const std::string& file, Format format) const;
  Charset file_charset() const;
  TextFile read_text(const std::string& file, std::size_t limit = max_file_size) const;

  /// Whether DISPLAY asks for records that go to, or come from, that file to be shown too.
  bool displays(std::string_view file = {}) const;
  /// Shows a line on standard output. A closed pipe does not stop the job.
  static void display(std::string_view line) { write_console(Console::output, line); }

  void warn(std::string_view message) override;
  void note(std::string_view message) override;
  void progress(std::size_t done, std::size_t total) override;
  void end_progress();
  /// Prints a failure and appends it to ORDENES.ERR.
  void log_failure(const Error& error);

  /// For a run that ends with another code than 0 and has nothing more to log.
  int exit_code = 0;

 private:
  void load_ini();
  std::string command() const;

  const Tool& tool_;
  Strings command_line_;
  Arguments arguments_;
  Ini ini_;
  std::optional<Path> ini_path_;
  Strings searched_;
  Trace trace_;
  bool display_ = false;
  Instant next_progress_;
  bool progress_shown_ = false;
};

}  // namespace shopwire::cli
