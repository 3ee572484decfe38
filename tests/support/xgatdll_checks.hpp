#pragma once

#include "support/sandbox.hpp"

// The checks of xgatdll, which are the same on Linux and under Wine. `client` is the command that starts the C client.

namespace shopwire::test {

void check_xgatdll_vectors(const std::string& client, const Strings& environment = {});
void check_xgatdll_other_functions(const std::string& client, const Strings& environment = {});

}  // namespace shopwire::test
