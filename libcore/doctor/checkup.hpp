#pragma once

#include "base/error.hpp"
#include "base/reporter.hpp"
#include "config/config.hpp"

// What the doctor has found, whatever the family.

namespace shopwire::doctor {

enum class Verdict { right, wrong, unknown };

/// The value that a device needs a key to have.
struct Need {
  enum class State {
    met,
    unmet,
    optional,  ///< The device works with the present value, and better with this one.
  };

  std::string section;  ///< Empty for the keys before the first heading.
  std::string key;
  std::string value;
  State state = State::unmet;

  /// Met if `value` is the `present` one.
  template <typename Type>
  static Need of(const TypedKey<Type>& key, const typename Type::Value& value,
                 const std::optional<typename Type::Value>& present) {
    return {std::string(key.group.sections.front()), std::string(key.name), key.type.show(value),
            present == value ? State::met : State::unmet};
  }

  std::string str() const { return key + '=' + value; }
};

using Needs = std::vector<Need>;

struct Finding {
  std::string family;
  std::string device;
  std::string check;
  Verdict verdict = Verdict::unknown;
  std::string text;
  Needs needs;
};

class Checkup {
 public:
  /// `show` gets each finding as soon as it is made.
  Checkup(Reporter& reporter, std::function<void(const Finding&)> show) : reporter_(reporter), show_(std::move(show)) {}

  /// The findings that follow are about this device.
  void begin(std::string family, std::string device);
  void right(std::string_view check, const std::string& text, Needs needs = {});
  /// The needs that are not met are added to the text as its cure.
  void wrong(std::string_view check, const std::string& text, Needs needs = {});
  /// Right if the need is met, and otherwise wrong.
  void compare(std::string_view check, const std::string& text, Needs needs);
  void unknown(std::string_view check, const std::string& text, Needs needs = {});
  void failed(std::string_view check, const Error& error);
  void note_answer() { any_answered_ = true; }
  void count_request() { reporter_.progress(++requests_, 0); }
  /// Runs a device's checks. If the device or its port fails, that is a finding.
  void guarded(const std::function<void()>& checks);

  const std::vector<Finding>& findings() const { return findings_; }
  /// What to add at the end of that PARGAT.INI. Devices whose needs contradict each other get a comment instead.
  Strings settings(const Ini& ini) const;
  /// Fails with the doctor's exit code, unless all is well.
  void conclude() const;

 private:
  void add(std::string_view check, Verdict verdict, const std::string& text, Needs needs);

  /// Whether each device of the family has said what it needs of that key.
  bool is_known_for_all(const std::string& family, const Need& need) const;

  Reporter& reporter_;
  std::function<void(const Finding&)> show_;
  std::string family_;
  std::string device_;
  std::vector<Finding> findings_;
  std::size_t requests_ = 0;
  std::size_t devices_ = 0;
  std::vector<Error> port_failures_;
  bool any_answered_ = false;
};

/// The check "clock". `time` is nothing if the device has none. `cure` is the command that sets it.
void check_clock(Checkup& checkup, std::optional<DateTime> time, Duration tolerance, std::string_view cure);

}  // namespace shopwire::doctor
