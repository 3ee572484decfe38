#include "store/erasing.hpp"

#include "support/checks.hpp"

namespace shopwire::test {
namespace {

using enum Contents;

/// A device that shows these contents one after the other, and answers only after `lost` commands.
struct ScriptedDevice {
  Erased erase(std::optional<Instant> seen_at = {}) {
    const auto look = [&] {
      steps += "look ";
      return looks.at(count_of(steps, "look") - 1);
    };
    const auto send = [&] {
      steps += "erase ";
      if (lost-- > 0) fail(Exit::silent, "no answer");
    };
    return erase_and_check({look, send, seen_at}, clock);
  }

  std::vector<Contents> looks;
  int lost = 0;
  FakeClock clock{};
  std::string steps{};
};

TEST_CASE("an erase stands between two looks") {
  ScriptedDevice device{{as_read, gone}};
  CHECK(device.erase() == Erased::yes);
  CHECK(device.steps == "look erase look ");
}

TEST_CASE("a device that holds something else is not erased") {
  ScriptedDevice device{{different}};
  CHECK(device.erase() == Erased::not_sent);
  CHECK(device.steps == "look ");
}

TEST_CASE("a reading counts as the first look, unless the job has waited since") {
  ScriptedDevice prompt{{gone}};
  CHECK(prompt.erase(prompt.clock.now()) == Erased::yes);
  ScriptedDevice held_up{{different}};
  CHECK(held_up.erase(held_up.clock.now() - 2s) == Erased::not_sent);
}

TEST_CASE("an erase without an answer is repeated only over the same contents") {
  ScriptedDevice untouched{{as_read, as_read, gone}, 1};
  CHECK(untouched.erase() == Erased::yes);
  CHECK(untouched.steps == "look erase look erase look ");
  ScriptedDevice swapped{{as_read, different}, 1};
  CHECK(swapped.erase() == Erased::unknown);
  CHECK(swapped.steps == "look erase look ");
  ScriptedDevice deaf{{as_read, as_read, as_read, as_read}, 9};
  CHECK_FAILS(deaf.erase(), Exit::silent, "no answer");
}

TEST_CASE("an acknowledgement is believed only once the records are gone") {
  ScriptedDevice slow{{as_read, as_read, gone}};
  CHECK(slow.erase() == Erased::yes);
  ScriptedDevice keeping{{as_read, as_read, as_read}};
  CHECK(keeping.erase() == Erased::ignored);
  CHECK(count_of(keeping.steps, "erase") == 1);
}

}  // namespace
}  // namespace shopwire::test
