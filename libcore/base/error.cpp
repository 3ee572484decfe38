#include "base/error.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace shopwire {

Error::Error(Exit exit_code, std::string what_happened, std::string what_to_do)
    : code(exit_code), cause(std::move(what_happened)), advice(std::move(what_to_do)) {}

void fail(Exit code, std::string cause, std::string advice) { throw Error(code, std::move(cause), std::move(advice)); }

void fail(Failure kind, Exit code, std::string cause, std::string advice) {
  Error error(code, std::move(cause), std::move(advice));
  error.kind = kind;
  throw Error(std::move(error));
}

void fail_at(const std::string& place, Error error) {
  error.cause = place + ": " + error.cause;
  throw Error(std::move(error));
}

bool concerns_one_device(const Error& error) {
  return error.code != Exit::port && error.code != Exit::output && error.code != Exit::interrupted;
}

std::optional<Error> failure_of(const std::function<void()>& work, const std::function<bool(const Error&)>& expected) {
  try {
    work();
    return {};
  } catch (const Error& error) {
    if (expected && !expected(error)) throw;
    return error;
  }
}

std::optional<Error> failure_of(const std::function<void()>& work, std::initializer_list<Exit> expected) {
  return failure_of(work, [&](const Error& error) { return std::ranges::count(expected, error.code) > 0; });
}

void fail_together(std::span<const Error> failures) {
  if (failures.empty()) return;
  Error all = failures.front();
  for (const Error& failure : failures.subspan(1)) all.cause += "; " + failure.cause;
  throw Error(std::move(all));
}

void for_each_device(std::span<const int> devices, const std::function<void(int)>& work) {
  std::vector<Error> failures;
  for (const int device : devices) {
    if (const auto failure = failure_of([&] { work(device); }, concerns_one_device)) failures.push_back(*failure);
  }
  fail_together(failures);
}

}  // namespace shopwire
