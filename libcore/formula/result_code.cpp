#include "formula/result_code.hpp"

#include <utility>

namespace shopwire::formula {
namespace {

ResultCode usual_result(const Error& error) {
  switch (error.code) {
    case Exit::port: return error.kind == Failure::in_use ? ResultCode::claimed : ResultCode::no_hardware;
    case Exit::usage: return ResultCode::illegal;
    case Exit::silent:
    case Exit::unknown_outcome: return ResultCode::timeout;
    default: return ResultCode::failure;
  }
}

}  // namespace

void fail_with(ResultCode result, Exit code, std::string cause, std::string advice) {
  Error error(code, std::move(cause), std::move(advice));
  error.detail = static_cast<int>(result);
  throw Error(std::move(error));
}

ResultCodes result_codes(const Error& error) {
  const int detail = error.detail != 0 ? error.detail : static_cast<int>(usual_result(error));
  constexpr int extended = static_cast<int>(ResultCode::extended);
  return detail > extended ? ResultCodes{extended, detail} : ResultCodes{detail, 0};
}

}  // namespace shopwire::formula
