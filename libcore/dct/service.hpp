#pragma once

#include "dct/exchange.hpp"
#include "store/state.hpp"

namespace shopwire::dct {

inline std::string service_body(bool in_service) { return body_of(Command::service, in_service ? "1" : "0"); }

/// Takes terminals out of service for a job, and puts them back as they were. It leaves a note on the disk meanwhile,
/// so that if the job is killed, the next one knows that the terminal belongs in service.
class Service {
 public:
  Service(Exchange& exchange, Path state_folder, std::string port)
      : exchange_(exchange), folder_(std::move(state_folder)), port_(std::move(port)) {}

  enum class Job { command, load };

  /// After half a load, the terminal stays out of service.
  void while_out(char address, const std::function<void()>& work);
  /// For a load, inside while_out(): `first_change` is the command from which on the old files are gone.
  void begin_load(char address, const std::function<void()>& first_change);

  /// What an earlier job left unfinished, if anything.
  std::optional<Job> unfinished(char address) const;
  /// The terminal is in the state that it should be in.
  void forget(char address) const;

 private:
  Path note(char address) const;
  void remember(char address, std::optional<Job> job) const;
  void put_back(char address);

  Exchange& exchange_;
  Path folder_;
  std::string port_;
  mutable bool made_folder_ = false;  ///< Then the folder goes with the last note.
};

}  // namespace shopwire::dct
