#include "cli/arguments.hpp"

#include <doctest/doctest.h>

#include "base/error.hpp"

namespace shopwire::cli {
namespace {

Arguments parsed(const Strings& words) {
  return parse_arguments({{"help", "", ""}, {"erase", "", ""}, {"id", "N", ""}}, words);
}

TEST_CASE("options stand anywhere, in either spelling, and may be repeated") {
  const Arguments arguments = parsed({"--id", "1", "a", "--erase", "-", "--id=2=3", "-5", "", "--id", "-1", "-h"});
  CHECK(arguments.positional == Strings{"a", "-", "-5", ""});
  CHECK(arguments.options.at("id") == Strings{"1", "2=3", "-1"});
  CHECK(arguments.options.contains("erase"));
  CHECK(arguments.options.contains("help"));
}

TEST_CASE("what follows two dashes is no option, and neither is a Windows path") {
  const Arguments arguments = parsed({"/erase", "--", "--erase"});
  CHECK(arguments.positional == Strings{"/erase", "--erase"});
  CHECK(arguments.options.empty());
}

TEST_CASE("a misspelt option, a missing value and a value for a flag are refused") {
  for (const char* word : {"--erse", "--er", "-e", "--id", "--erase=0"}) CHECK_THROWS_AS(parsed({word}), Error);
}

TEST_CASE("an option without its value does not swallow the next word") {
  for (const Strings& words : {Strings{"--id=", "--erase"}, {"--id=", "a"}, {"--id", "--erase"}, {"--id", "--typo"}})
    CHECK_THROWS_AS(parsed(words), Error);
  CHECK(parsed({"--id", "", "--erase"}).options.contains("erase"));
  CHECK(parsed({"--id=--a"}).options.at("id") == Strings{"--a"});
}

}  // namespace
}  // namespace shopwire::cli
