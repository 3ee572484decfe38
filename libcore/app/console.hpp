#pragma once

#include <functional>
#include <string>

#include "base/clock.hpp"
#include "base/reporter.hpp"

namespace shopwire::app {

/// Warnings, notes and progress on standard error, and the records that DISPLAY asks for on standard output.
class Console : public Reporter {
 public:
  explicit Console(std::string tool_name);

  void configure(bool quiet, bool displays_records);
  void warn(std::string_view message) override;
  void doubt(std::string_view message) override;
  bool is_strict() const override { return is_strict_; }
  void set_strict(bool strict) { is_strict_ = strict; }
  /// `keep` gets each warning, even with --quiet.
  void keep_warnings(std::function<void(std::string_view)> keep) { keep_ = std::move(keep); }
  void note(std::string_view message) override;
  void progress(std::size_t done, std::size_t total) override;
  void end_progress();
  /// Shows a failure, even with --quiet.
  void failure(const std::string& line);

  /// Whether the records that go to that file, or come from it, are to be shown as well.
  bool displays(std::string_view file = {}) const { return displays_records_ && file != "-"; }
  /// Shows a line on standard output. A closed pipe does not stop the job.
  static void display(std::string_view line);

 private:
  std::string tool_name_;
  std::function<void(std::string_view)> keep_;
  bool is_strict_ = false;
  bool quiet_ = false;
  bool displays_records_ = false;
  Instant next_progress_;
  bool progress_shown_ = false;
};

}  // namespace shopwire::app
