#pragma once

#include "support/checks.hpp"

// Every deviation of a simulator is tried against every job that writes or erases, and each outcome is judged here.

namespace shopwire::test {

/// What a job has left behind in a device and in the files.
struct Outcome {
  Error failure{Exit::done, ""};
  /// In words, what is not as the job should have left it. Empty if the job is right.
  std::string unfinished{};
  /// In words, what is worse than before: a record lost, doubled or garbled, half a text, a shop that cannot sell.
  std::string harm{};
};

/// What is wrong with an outcome; empty if the job is right, or has failed with a code and done no harm.
std::string objection(const Outcome& outcome);

/// Checks that there is no objection. The cases that no driver could tell are the rows of a table in
/// docs/guarantee.md, which begin with the deviation and then name its jobs, each in backticks. Those must draw an
/// objection, so that the table lists nothing that has been mended. The deviation "" is the ordinary device, with which
/// the job must succeed.
void check_outcome(std::string_view deviation, std::string_view job, const Outcome& outcome);

/// The harm, if `kept` and `in_device` together are not each of the records that were `made`, or if `kept` has one
/// twice or has something else. A record that is kept may still be in the device.
std::string lost_or_doubled(const Strings& made, const Strings& kept, const Strings& in_device);

/// Checks that docs/evidence.md or docs/formula.md names the deviation, beside the assumption that it breaks.
void check_documented(std::string_view deviation);

}  // namespace shopwire::test
