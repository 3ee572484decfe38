#pragma once

#include <algorithm>

#include "base/clock.hpp"
#include "base/text.hpp"

// The types of the values that keys and options take. Each can read a value, show one, and say which it allows. `what`
// names the key or the option, for the usage error that a wrong value causes.

namespace shopwire {

struct WholeNumber {
  using Value = int;
  int min = 0;
  int max = 0;

  int parse(std::string_view what, std::string_view text) const { return require_int(what, text, min, max); }
  static std::string show(int value) { return std::to_string(value); }
  std::string describe() const;
};

/// With a decimal point or comma.
struct RealNumber {
  using Value = double;
  double min = 0;
  double max = 0;

  double parse(std::string_view what, std::string_view text) const { return require_real(what, text, min, max); }
  static std::string show(double value);
  std::string describe() const;
};

/// A duration, given as a real number of some unit.
struct TimeSpan {
  using Value = Duration;
  RealNumber range;
  Duration unit;
  std::string_view unit_name;

  Duration from(double count) const { return from_seconds(count * to_seconds(unit)); }
  Duration parse(std::string_view what, std::string_view text) const { return from(range.parse(what, text)); }
  std::string show(Duration value) const { return RealNumber::show(to_seconds(value) / to_seconds(unit)); }
  std::string describe() const;
};

constexpr TimeSpan in_seconds(double least = 0) { return {{least, 366.0 * 24 * 3600}, 1s, "seconds"}; }
constexpr TimeSpan in_milliseconds{{0, 600'000}, 1ms, "milliseconds"};
constexpr TimeSpan time_out = in_seconds(0.001);

/// 0 or 1, no or yes, false or true, off or on.
struct Switch {
  using Value = bool;

  static bool parse(std::string_view what, std::string_view text);
  static std::string show(bool value) { return value ? "1" : "0"; }
  static std::string describe() { return "0 or 1"; }
};

struct Text {
  using Value = std::string;
  std::string_view description = "text";

  static std::string parse(std::string_view /*what*/, std::string_view text) { return std::string(text); }
  static std::string show(const std::string& value) { return value; }
  std::string describe() const { return std::string(description); }
};

/// One of some names, in any letter case. Of several names for one value, the first is the one that is shown.
template <typename T>
class Choice {
 public:
  using Value = T;
  struct Name {
    std::string_view text;
    T value;
  };

  Choice(std::initializer_list<Name> names) : names_(names) {}

  T at(std::size_t index) const { return names_.at(index).value; }
  std::vector<std::string_view> texts() const {
    std::vector<std::string_view> all;
    for (const Name& name : names_) all.push_back(name.text);
    return all;
  }

  T parse(std::string_view what, std::string_view text) const { return at(require_choice(what, text, texts())); }
  std::string show(const T& value) const { return std::string(std::ranges::find(names_, value, &Name::value)->text); }
  std::string describe() const {
    Strings shown;
    for (const Name& name : names_) {
      if (show(name.value) == name.text) shown.push_back('`' + std::string(name.text) + '`');
    }
    return join(shown, ", ");
  }

 private:
  std::vector<Name> names_;
};

/// A value with a reader of its own. It needs `show` only to be a key's default.
template <typename T>
struct Custom {
  using Value = T;
  T (*parse)(std::string_view what, std::string_view text);
  std::string_view description{};
  std::string (*show)(const T& value) = nullptr;

  std::string describe() const { return std::string(description); }
};

/// Numbers such as "1-3,7", each from Min to Max.
template <int Min, int Max>
constexpr Custom<std::vector<int>> number_list{
    [](std::string_view what, std::string_view text) { return require_int_list(what, text, Min, Max); },
    "a list such as `1-8,12`", [](const std::vector<int>& numbers) { return int_list_text(numbers); }};

}  // namespace shopwire
