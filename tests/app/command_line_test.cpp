#include "app/options.hpp"

#include "support/checks.hpp"

namespace shopwire::app {
namespace {

enum class Colour { red, green };

struct Parsed {
  explicit Parsed(const Strings& words, const Strings& subcommands = {}) {
    Options options(standard);
    options.flag("erase", erase, "");
    options.value("id", "N", id, WholeNumber{-5, 99}, "");
    options.value("name", "TEXT", name, Text{}, "");
    options.value("colour", "NAME", colour, Choice<Colour>{{"red", Colour::red}, {"green", Colour::green}}, "");
    options.list("map", "A=B", maps, "");
    options.those_of_every_tool();
    rest = parse_command_line(options.all(), subcommands, words);
  }

  StandardOptions standard;
  bool erase = false;
  int id = 7;
  std::optional<std::string> name;
  Colour colour = Colour::red;
  Strings maps;
  ParsedWords rest;
};

TEST_CASE("options stand anywhere, with a space or an equals sign before their value") {
  const Parsed parsed({"--id", "-1", "a", "--erase", "-", "--name=2=3", "-5", ""});
  CHECK(parsed.rest.arguments == Strings{"a", "-", "-5", ""});
  CHECK(parsed.id == -1);
  CHECK(parsed.name == "2=3");
  CHECK(parsed.erase);
  CHECK(Parsed({"-h"}).standard.help);
}

TEST_CASE("a field keeps its value when its option is not given") { CHECK(Parsed({"--erase"}).id == 7); }

TEST_CASE("of a repeated option the last counts, unless it is a list") {
  const Parsed parsed({"--id", "1", "--map", "a=b", "x", "--id", "2", "--map", "c="});
  CHECK(parsed.id == 2);
  CHECK(parsed.maps == Strings{"a=b", "c="});
  CHECK(parsed.rest.arguments == Strings{"x"});
}

TEST_CASE("a number is decimal, whatever zeros stand before it") {
  CHECK(Parsed({"--id", "010"}).id == 10);
  CHECK(Parsed({"--id", "09"}).id == 9);
  CHECK_FAILS(Parsed({"--id", "0x10"}), Exit::usage, "--id is '0x10'");
  CHECK_FAILS(Parsed({"--id", "1.5"}), Exit::usage, "--id is '1.5'");
}

TEST_CASE("a time may have a decimal comma") { CHECK(Parsed({"--timeout", "1,5"}).standard.timeout == 1500ms); }

TEST_CASE("a value outside the range or the choices is refused with what is allowed") {
  CHECK_FAILS(Parsed({"--id", "100"}), Exit::usage, "from -5 to 99");
  CHECK_FAILS(Parsed({"--colour", "blue"}), Exit::usage, "one of: red, green");
  CHECK(Parsed({"--colour", "GREEN"}).colour == Colour::green);
}

TEST_CASE("what follows two dashes is no option, and neither is a Windows path") {
  const Parsed parsed({"/erase", "--", "--erase"});
  CHECK(parsed.rest.arguments == Strings{"/erase", "--erase"});
  CHECK(!parsed.erase);
}

TEST_CASE("a misspelt option, a missing value and a value for a flag are refused") {
  for (const char* word : {"--erse", "--er", "-e", "--id", "--erase=0"}) CHECK_THROWS_AS(Parsed({word}), Error);
}

TEST_CASE("an option without its value does not swallow the next word") {
  for (const Strings& words :
       {Strings{"--name=", "--erase"}, {"--name=", "a"}, {"--name", "--erase"}, {"--name", "--id=1"}, {"--name", ""}})
    CHECK_FAILS(Parsed{words}, Exit::usage, "--name needs a value");
  CHECK(Parsed({"--name=--a"}).name == "--a");
}

TEST_CASE("a value may look like anything but one of the options") {
  CHECK(Parsed({"--name", "--L"}).name == "--L");
  CHECK(Parsed({"--name", "++"}).name == "++");
}

TEST_CASE("a wrong value does not stand in the way of --help") {
  CHECK(Parsed({"--id", "x", "--help"}).standard.help);
  CHECK(Parsed({"--version", "--colour", "blue"}).standard.version);
  CHECK_FAILS(Parsed({"--id", "x", "--", "--help"}), Exit::usage, "--id is 'x'");
}

TEST_CASE("only the first argument is a subcommand") {
  const Strings names{"display", "status"};
  const Parsed parsed({"--id", "3", "Display", "status", "++", "display", "--erase", "[a,b]"}, names);
  CHECK(parsed.rest.subcommand == "display");
  CHECK(parsed.rest.arguments == Strings{"status", "++", "display", "[a,b]"});
  CHECK(parsed.erase);
  CHECK(Parsed({"typo", "status"}, names).rest.subcommand.empty());
  CHECK(Parsed({"--", "display", "-x"}, names).rest.arguments == Strings{"-x"});
}

}  // namespace
}  // namespace shopwire::app
