#pragma once

#include "base/error.hpp"

namespace shopwire::formula {

/// The ResultCode and ResultCodeExtended values of the maker's OLE control that have a meaning here.
enum class ResultCode {
  claimed = 102,
  no_service = 104,
  illegal = 106,
  no_hardware = 107,
  offline = 108,
  no_exists = 109,
  failure = 111,
  timeout = 112,
  busy = 113,
  extended = 114,
  address = 201,
  file_opened = 202,
  not_open = 203,
  memory_full = 204,
  ram = 205,
  eeprom = 206,
  ram_and_eeprom = 207,
  polling = 208,
};

[[noreturn]] void fail_with(ResultCode result, Exit code, std::string cause, std::string advice = {});

struct ResultCodes {
  int result = 0;
  int extended = 0;
};

/// What the control would have reported for this failure.
ResultCodes result_codes(const Error& error);

}  // namespace shopwire::formula
