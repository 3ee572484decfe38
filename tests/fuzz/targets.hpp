#pragma once

#include <map>
#include <string>
#include <string_view>

namespace shopwire::fuzz {

/// Gives `input` to a parser. A refusal is fine; any other exception, and any sanitizer's report, is a finding.
void run_target(const std::string& name, std::string_view input);

const std::map<std::string, void (*)(std::string_view)>& targets();

}  // namespace shopwire::fuzz
