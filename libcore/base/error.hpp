#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace shopwire {

/// The exit codes of every tool. 0 to 3, 6 and 8 are those of the scale maker's programs.
enum class Exit {
  done = 0,
  port = 1,
  no_input = 2,
  silent = 3,
  usage = 4,
  output = 5,
  refused = 6,
  no_result = 7,
  garbled = 8,
  unknown_outcome = 9,
  interrupted = 130,
};

/// What kind of failure it is, where code must tell apart more than the exit code does.
enum class Failure {
  general,
  in_use,       ///< Another job or program has the port or the file.
  unreachable,  ///< A device server cannot be connected to.
  hung_up,      ///< A device server accepted the connection, and then closed it.
  server_busy,  ///< As hung_up, after it said that it has another client.
  unsaved,      ///< A collector's journal could not store something, so the device must keep it.
  endless,      ///< The device sent more than any device can hold.
  too_slow,     ///< The time-out ended in the middle of a frame.
};

/// A failure as the user will read it: the code, what happened, and what to do about it.
struct Error : std::exception {
  Error(Exit exit_code, std::string what_happened, std::string what_to_do = {});
  const char* what() const noexcept override { return cause.c_str(); }

  Exit code;
  std::string cause;
  std::string advice;
  int detail = 0;  ///< A family's own, finer code; 0 if there is none.
  Failure kind = Failure::general;
  /// What follows the advice. A terminal shows each on a line of its own, so that a table can be read and a command
  /// pasted.
  std::vector<std::string> lines;
};

[[noreturn]] void fail(Exit code, std::string cause, std::string advice = {});

[[noreturn]] void fail(Failure kind, Exit code, std::string cause, std::string advice = {});

/// Throws `error` with `place` in front of its cause.
[[noreturn]] void fail_at(const std::string& place, Error error);

/// Runs `work`, and names `place` in any Error that it throws.
template <typename Work>
decltype(auto) at_place(const std::string& place, Work&& work) {
  try {
    return work();
  } catch (const Error& error) {
    fail_at(place, error);
  }
}

/// Whether the failure is one device's, so that work with the others can go on.
bool concerns_one_device(const Error& error);

/// Runs `work`, and returns the Error that it throws, if any. One that is not `expected` is thrown on.
std::optional<Error> failure_of(const std::function<void()>& work,
                                const std::function<bool(const Error&)>& expected = {});
/// The same, where only these exit codes are expected.
std::optional<Error> failure_of(const std::function<void()>& work, std::initializer_list<Exit> expected);

/// What `work` returns, or `fallback` if it throws an Error. One that is not `expected` is thrown on.
template <typename Work, typename Result = std::invoke_result_t<Work>>
Result result_or(std::type_identity_t<Result> fallback, const Work& work,
                 const std::function<bool(const Error&)>& expected = {}) {
  failure_of([&] { fallback = work(); }, expected);
  return fallback;
}

inline bool is_silence(const Error& error) { return error.code == Exit::silent; }

/// Unless there are no failures, throws one Error with all their causes and the first one's code.
void fail_together(std::span<const Error> failures);

/// Runs `work` for each device, even after one has failed, and then fails with all that did.
void for_each_device(std::span<const int> devices, const std::function<void(int)>& work);

}  // namespace shopwire
