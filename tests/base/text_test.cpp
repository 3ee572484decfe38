#include "store/saved_set.hpp"
#include "support/checks.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("lists of numbers") {
  CHECK(require_int_list("n", "1-3,12,2", 1, 32) == std::vector{1, 2, 3, 12});
  CHECK(int_list_text(std::vector{1, 2, 3, 12}) == "1-3,12");
  CHECK_FAILS(require_int_list("n", "3-1", 1, 32), Exit::usage, "from 3 to 32");
}

TEST_CASE("a command line splits back into its words") {
  const Strings arguments{"a", "two words", "", "say \"hi\""};
  CHECK(command_words(command_line(arguments)) == arguments);
}

TEST_CASE("times") {
  CHECK(DateTime::require("2026-12-20 10:30").compact() == "261220103000");
  CHECK(DateTime::from_epoch(DateTime::require("2028-02-29T23:59:59").epoch() + 1s).iso() == "2028-03-01T00:00:00");
  for (const char* bad : {"2026-02-29T00:00:00", "1999-01-01T00:00:00", "20/12/2026"})
    CHECK_FAILS(DateTime::require(bad), Exit::usage, "not a time");
  CHECK(from_seconds(require_real("t", "0,25", 0, 9)) == 250ms);
}

TEST_CASE("a SavedSet keeps twins and drops repeats") {
  SavedSet first("");
  CHECK(first.add("a"));
  CHECK(first.add("a"));
  SavedSet second(first.str());
  CHECK_FALSE(second.add("a"));
  CHECK_FALSE(second.add("a"));
  CHECK(second.add("a"));
  CHECK(fingerprint("a") == "af63dc4c8601ec8c");
}

}  // namespace
}  // namespace shopwire::test
