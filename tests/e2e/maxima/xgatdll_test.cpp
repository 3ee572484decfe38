#include "support/sandbox.hpp"
#include "support/xgatdll_checks.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("a C program gets the 150 recorded calls' requests and lines") {
  check_xgatdll_vectors("../xgatdll/xgatdll_client");
}

TEST_CASE("a C program can use every other function") { check_xgatdll_other_functions("../xgatdll/xgatdll_client"); }

std::string with_xgatdll3() {
  return strf("../xgatdll/any_call \"{}\"", show(built_path("../xgatdll/libxgatdll3.so")));
}

TEST_CASE("xgatdll3 gives what the maker's library gave for the recorded calls") {
  check_xgatdll3_recorded_calls(with_xgatdll3());
}
TEST_CASE("xgatdll3 has the maker's codes, and saves the tickets before it erases them") {
  check_xgatdll3_session(with_xgatdll3());
}
TEST_CASE("xgatdll3 has each of the maker's exports") { check_xgatdll3_exports(with_xgatdll3(), false); }

}  // namespace
}  // namespace shopwire::test
