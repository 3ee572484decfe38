#include "deviations/outcome.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("the judge objects to any harm, and to a job that ends with code 0 and is not done") {
  const Error failure(Exit::no_result, "");
  CHECK(objection({}) == "");
  CHECK(objection({.failure = failure, .unfinished = "not erased"}) == "");
  CHECK(objection({.unfinished = "not erased"}) == "code 0, but not erased");
  CHECK(objection({.failure = failure, .harm = "lost"}) == "lost");
}

TEST_CASE("a record is safe in the files, in the device or in both, but not twice in the files") {
  CHECK(lost_or_doubled({"A", "A", "B"}, {"A"}, {"A", "B"}) == "");
  CHECK(lost_or_doubled({"A", "B"}, {"A", "B"}, {"A", "B"}) == "");
  CHECK_HAS(lost_or_doubled({"A", "B"}, {"A"}, {"A"}), "1 record lost");
  CHECK_HAS(lost_or_doubled({"A"}, {"A", "A"}, {}), "doubled");
}

}  // namespace
}  // namespace shopwire::test
