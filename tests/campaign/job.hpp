#pragma once

#include <set>

#include "campaign/sites.hpp"

// The fault campaign. A job is a fresh site, some runs of its collector that each meet a mishap, and then the same
// command until it succeeds. What the back office has got by then is compared with the simulator's ledger.

namespace shopwire::test {

enum class Mishap {
  // mishap.cpp describes these.
  kill,
  term,
  power,
  full_disk,
  read_only_disk,
  call_fails_once,
  call_fails_for_good,
  // Another program does these to the output while the collector is paused.
  made_read_only,
  made_unreadable,
  held_open,
  renamed,             ///< And read at once, and deleted.
  deleted,             ///< After it has been read.
  renamed_while_held,  ///< Somebody has had it open since before the run.
  // And the rest.
  second_job,
  named_differently,  ///< A kill, after which the output has another name.
  another_user,       ///< A kill of root's run under umask 077, after which the folder's owner runs the job.
};

std::string name_of(Mishap mishap);
/// Whether its step is counted among all file calls, and not only among those that change something.
bool strikes_at_any_call(Mishap mishap);

struct Tally {
  int jobs = 0;
  int mishaps = 0;
  std::size_t records = 0;
  std::size_t lost = 0;
  std::size_t announced_repeats = 0;
  std::size_t silent_extras = 0;
  int left_stopped = 0;
  Strings failures;

  std::string str() const;
};

/// How the tools are run, and how the back office gets at the output. This one is Linux.
class Platform {
 public:
  /// What is left to do once the collector is no longer paused.
  using Afterwards = std::function<void()>;

  virtual ~Platform() = default;
  virtual void set_up(Site& /*site*/) const {}
  /// `variables` are for mishap.cpp.
  virtual std::unique_ptr<Process> start(Sandbox& box, const std::string& command, const Strings& launcher,
                                         const Strings& variables) const;
  virtual bool sees_all_calls() const { return true; }
  /// The mishap that ends a run before the output gets another name.
  virtual const char* way_to_fail() const { return "kill"; }
  /// Keeps the file open, if it exists, for as long as the result lives.
  virtual std::shared_ptr<void> hold_open(Sandbox& box, const std::string& name) const;
  /// Renames the file, appends its whole lines to "imported", and deletes it.
  virtual Afterwards take(Sandbox& box, const std::string& name) const;
};

/// What makes mishap.cpp bring that mishap at that step.
Strings mishap_variables(Mishap mishap, int step, const Platform& platform = {});

bool warns_of_repeats(const std::string& line);
/// Copies a failed job's files into the folder that CAMPAIGN_KEEP names, if it is set.
void keep_if_asked(const Sandbox& box, const std::string& job_name);

class Job {
 public:
  Job(Site site, Tally& tally, std::string name, const Platform& platform);

  /// Returns whether the run got as far as that step.
  bool run_with(Mishap mishap, int step, const Strings& more_variables = {});
  /// A plain read into the collector's output.
  void look();
  /// The back office takes the output between two runs.
  void take_output();
  /// So that the collector has a file to append to.
  void begin_with_output();
  void finish();
  int last_exit_code() const { return last_exit_code_; }
  const std::string& said() const { return said_; }

 private:
  std::unique_ptr<Process> start(const std::string& command, const Strings& variables);
  void meddle(Mishap mishap, Process& run);
  std::multiset<std::string> saved_records() const;
  void judge(const Strings& issued, bool done);

  Site site_;
  Sandbox& box_;
  Tally& tally_;
  std::string name_;
  const Platform& platform_;
  std::string output_ = "out";
  std::string command_;
  Strings launcher_ = obeying_file_modes();
  std::string said_;
  int runs_ = 0;
  int last_exit_code_ = 0;
  /// A look's own lines may be there a second time, unless the collection follows into the very same file.
  Strings looked_at_;
  bool look_must_be_adopted_ = false;
};

}  // namespace shopwire::test
