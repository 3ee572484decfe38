#pragma once

#include "dct/exchange.hpp"
#include "store/state.hpp"

namespace shopwire::dct {

class TerminalMemory;

/// The file that has the changes made to a terminal's lists.
Path lists_note(const Path& state_folder, std::string_view port, char address);

inline std::string service_body(bool in_service) { return body_of(Command::service, in_service ? "1" : "0"); }

/// The file in which Service keeps its note of a terminal.
Path service_note(const Path& state_folder, const std::string& port, char address);
/// In words, why such a note says that the terminal is out of service; empty if it does not.
std::string why_out_of_service(const Path& note);

/// Takes terminals out of service for a job, and puts them back as they were. It leaves a note on the disk meanwhile,
/// so that if the job is killed, the next one knows that the terminal belongs in service.
class Service {
 public:
  Service(Exchange& exchange, Path state_folder, std::string port);

  enum class Job { command, load, list };

  /// After half a load or half a list, the terminal stays out of service.
  void while_out(char address, const std::function<void()>& work);
  /// For a load, inside while_out(): `first_change` is the command from which on the old files are gone. If it
  /// fails with Exit::refused or Exit::no_result, they are still there.
  void begin_load(char address, const std::function<void()>& first_change);
  /// Inside while_out(): the list is not whole from the first call to the second.
  void begin_list(char address, char file) const;
  void end_list(char address, char file) const;
  /// The lists that an earlier job left unfinished, as their numbers.
  std::string half_lists(char address) const;

  /// What an earlier job left unfinished, if anything.
  std::optional<Job> unfinished(char address) const;
  /// The terminal is in the state that it should be in.
  void forget(char address) const;
  /// The user has put it in or out of service. While it is out, a half list stays noted.
  void note_switched(char address, bool in_service) const;

  /// What else the jobs of this line remember of its terminals.
  const std::shared_ptr<TerminalMemory>& memory() const { return memory_; }
  Path lists_note(char address) const { return dct::lists_note(folder_, port_, address); }

 private:
  Path note(char address) const { return service_note(folder_, port_, address); }
  void remember(char address, const State& state) const;
  void put_back(char address);

  Exchange& exchange_;
  Path folder_;
  std::string port_;
  std::shared_ptr<TerminalMemory> memory_;
  mutable bool made_folder_ = false;  ///< Then the folder goes with the last note.
};

}  // namespace shopwire::dct
