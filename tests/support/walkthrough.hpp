#pragma once

#include "support/sandbox.hpp"

namespace shopwire::test {

/// Does what docs/walkthrough.md says, on a free port. `as_command` turns one of its lines into a command for the
/// sandbox.
void follow_walkthrough(const Sandbox& box, const std::function<std::string(const std::string&)>& as_command);

}  // namespace shopwire::test
