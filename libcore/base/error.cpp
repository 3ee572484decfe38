#include "base/error.hpp"

#include <utility>

namespace shopwire {

Error::Error(Exit exit_code, std::string what_happened, std::string what_to_do)
    : code(exit_code), cause(std::move(what_happened)), advice(std::move(what_to_do)) {}

void fail(Exit code, std::string cause, std::string advice) { throw Error(code, std::move(cause), std::move(advice)); }

void fail_at(const std::string& place, Error error) {
  error.cause = place + ": " + error.cause;
  throw Error(std::move(error));
}

bool concerns_one_device(const Error& error) {
  return error.code != Exit::port && error.code != Exit::output && error.code != Exit::interrupted;
}

}  // namespace shopwire
