#include "support/xgatdll_checks.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("a C program gets the 150 recorded calls' requests and lines") {
  check_xgatdll_vectors("../xgatdll/xgatdll_client");
}

TEST_CASE("a C program can use every other function") { check_xgatdll_other_functions("../xgatdll/xgatdll_client"); }

}  // namespace
}  // namespace shopwire::test
