#pragma once

#include "base/store.hpp"
#include "dct/exchange.hpp"

namespace shopwire::dct {

/// Takes terminals out of service for a job, and puts them back as they were. It leaves a note on the disk meanwhile,
/// so that if the job is killed, the next one knows that the terminal belongs in service.
class Service {
 public:
  Service(Exchange& exchange, Path state_folder, std::string port)
      : exchange_(exchange), folder_(std::move(state_folder)), port_(std::move(port)) {}

  enum class Job { command, load };

  /// After a load that worked, the terminal goes in service whatever it was before.
  void while_out(char address, Job job, const std::function<void()>& work);

  /// What an earlier job left unfinished, if anything.
  std::optional<Job> unfinished(char address) const;
  /// The user has chosen the terminal's state.
  void forget(char address) const;

 private:
  Path note(char address) const;

  Exchange& exchange_;
  Path folder_;
  std::string port_;
};

}  // namespace shopwire::dct
