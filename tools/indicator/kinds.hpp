#pragma once

#include "app/tool.hpp"
#include "indicator/frame.hpp"

namespace shopwire::app {

/// A tool that presses one of the indicator's keys.
Tool key_presser(std::string_view name, indicator::Command command, std::string_view summary);

}  // namespace shopwire::app
