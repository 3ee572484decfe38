#pragma once

#include "support/sandbox.hpp"

// The checks of xgatdll, which are the same on Linux and under Wine. `client` is the command that starts the C client.

namespace shopwire::test {

void check_xgatdll_vectors(const std::string& client, const Strings& environment = {});
void check_xgatdll_other_functions(const std::string& client, const Strings& environment = {});

// For these, `client` is any_call with xgatdll3 as its argument.
void check_xgatdll3_recorded_calls(const std::string& client, const Strings& environment = {});
void check_xgatdll3_session(const std::string& client, const Strings& environment = {});
/// Calls each of the maker's exports with the socket closed, by its name or by its ordinal.
void check_xgatdll3_exports(const std::string& client, bool by_ordinal, const Strings& environment = {});

}  // namespace shopwire::test
