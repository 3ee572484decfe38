#pragma once

#include "common/collecting.hpp"
#include "common/poller_note.hpp"
#include "link/line.hpp"

// The tools' side of link/turns.hpp.

namespace shopwire::app {

enum class JobLength { brief, brief_collection, any };

/// Waits for the line, which a running poller lends, and then sets `job.lender`. It fails at once if lending would lose
/// records.
std::unique_ptr<FileLock> take_line(Job& job, const PortOptions& port, JobLength length);

/// For a job beside a poller that lends only briefly. At each call, it hands the line back for a round if it has had it
/// long enough. Empty for any other job.
std::function<void()> line_returner(const PortOptions& port, std::unique_ptr<FileLock>& turn, Line& line);

/// A poller's line and journals, which it gives up while another job wants them.
class SharedLine {
 public:
  /// Unless the poller runs only `once`, it must be the line's only one. One that `lends` nothing refuses other jobs.
  /// `note` is for the jobs that borrow the line.
  SharedLine(Job& job, std::string family, PortOptions port, const RunLimit& limit, bool once, bool lends = true,
             State note = {});

  /// The result is the same object whenever the line is back. Devices may share a file, and then its journal.
  Journal& journal_for(const std::string& file, const Framing& framing);
  bool has_journal_for(const std::string& file) const { return outputs_.contains(real_path(to_path(file))); }
  /// Runs `work` until it returns or a signal comes, and again if the port has vanished and come back.
  void run(const std::function<void(Line&, const Lending&)>& work);
  void lend_only_briefly(bool wanted);

 private:
  struct PolledOutput {
    std::string file;
    Framing framing;
    std::optional<Journal> journal{};
    std::optional<Error> outage{};
    bool was_open = false;
  };

  /// Ends the poller's work when its time runs out while the line is lent.
  struct TimeIsUp : std::exception {};

  void show_signs();
  void open(PolledOutput& output);
  void give_up();
  void take_back();
  void note_activity();
  bool is_wanted(bool for_commands);

  Job& job_;
  std::string family_;
  PortOptions port_;
  const RunLimit& limit_;
  bool once_;
  bool lends_;
  State for_borrowers_;
  LineTurns turns_;
  std::map<PollerSign, std::unique_ptr<FileLock>> signs_;
  std::optional<PollerNote> note_;
  std::unique_ptr<FileLock> turn_;
  std::shared_ptr<LineJournal> line_journal_;
  std::map<Path, PolledOutput> outputs_;
  Instant next_look_;
};

}  // namespace shopwire::app
