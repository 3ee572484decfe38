#pragma once

#include "common/collecting.hpp"
#include "link/line.hpp"
#include "link/turns.hpp"

// The tools' side of link/turns.hpp.

namespace shopwire::app {

enum class JobLength { brief, any };

/// Waits for the line, which a running poller lends. It fails at once if that would lose records.
std::unique_ptr<FileLock> take_line(const PortOptions& port, JobLength length);

/// A poller's line and journals, which it gives up while another job wants them.
class SharedLine {
 public:
  /// Unless the poller runs only `once`, it must be the line's only one. One that `lends` nothing refuses other jobs.
  SharedLine(Job& job, std::string family, PortOptions port, const RunLimit& limit, bool once, bool lends = true);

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
  };

  /// Ends the poller's work when its time runs out while the line is lent.
  struct TimeIsUp : std::exception {};

  void show_signs();
  void open(PolledOutput& output);
  void give_up();
  void take_back();
  bool is_wanted();

  Job& job_;
  std::string family_;
  PortOptions port_;
  const RunLimit& limit_;
  bool once_;
  bool lends_;
  Activity& activity_;
  LineTurns turns_;
  std::map<PollerSign, std::unique_ptr<FileLock>> signs_;
  std::unique_ptr<FileLock> turn_;
  std::shared_ptr<LineJournal> line_journal_;
  std::map<Path, PolledOutput> outputs_;
  Instant next_look_;
};

}  // namespace shopwire::app
