#include "config/value_types.hpp"

#include "base/format.hpp"

namespace shopwire {

std::string WholeNumber::describe() const { return strf("{} to {}", min, max); }

std::string RealNumber::show(double value) { return strf("{:g}", value); }

std::string RealNumber::describe() const { return strf("{:g} to {:g}", min, max); }

std::string TimeSpan::describe() const { return strf("{}, {:g} to {:.0f}", unit_name, range.min, range.max); }

bool Switch::parse(std::string_view what, std::string_view text) {
  return Choice<bool>{{"0", false},     {"1", true},    {"no", false},  {"yes", true},
                      {"false", false}, {"true", true}, {"off", false}, {"on", true}}
      .parse(what, text);
}

}  // namespace shopwire
