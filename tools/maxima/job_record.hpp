#pragma once

#include "maxima/driver.hpp"

namespace shopwire::app {

/// Tells `shopwire status` how a close, a sync or a backup has ended for each of its scales. A dry run tells nothing.
class JobRecord {
 public:
  JobRecord(Job& job, const maxima::Network& network, std::string kind, std::vector<maxima::Destination> scales);

  /// If `work` fails, so has the job for each scale whose end it has not noted.
  void run(const std::function<void()>& work);
  /// The same for one scale's part of the job, which has succeeded if `work` returns.
  void run_for(maxima::Destination scale, const std::function<void()>& work);
  /// `failure` is null for a success.
  void note_end(maxima::Destination scale, const Error* failure);

 private:
  Job& job_;
  const maxima::Network& network_;
  std::string kind_;
  std::vector<maxima::Destination> open_;
};

}  // namespace shopwire::app
