#include "deviations/outcome.hpp"

#include <algorithm>
#include <set>

#include "support/sandbox.hpp"

namespace shopwire::test {
namespace {

bool cannot_be_told(std::string_view deviation, std::string_view job) {
  static const Strings guarantee = lines_of(read_file(source_path("docs/guarantee.md")));
  return std::ranges::any_of(guarantee, [&](const std::string& row) {
    const Strings cells = split(row, '|');
    return cells.size() > 3 && trim(cells[1]) == strf("`{}`", deviation) &&
           cells[2].find(strf("`{}`", job)) != std::string::npos;
  });
}

}  // namespace

std::string objection(const Outcome& outcome) {
  if (!outcome.harm.empty()) return outcome.harm;
  return outcome.failure.code == Exit::done && !outcome.unfinished.empty() ? "code 0, but " + outcome.unfinished : "";
}

void check_outcome(std::string_view deviation, std::string_view job, const Outcome& outcome) {
  const std::string label = strf("{} with the deviation '{}' ended with code {}: {}", job, deviation,
                                 static_cast<int>(outcome.failure.code), outcome.failure.cause);
  INFO(label);
  if (deviation.empty()) CHECK(outcome.failure.code == Exit::done);
  if (cannot_be_told(deviation, job)) {
    CHECK_MESSAGE(!objection(outcome).empty(), "docs/guarantee.md lists this case, and need not");
  } else {
    CHECK(objection(outcome) == "");
  }
}

std::string lost_or_doubled(const Strings& made, const Strings& kept, const Strings& in_device) {
  std::multiset<std::string> not_kept(made.begin(), made.end());
  for (const std::string& record : kept) {
    if (not_kept.extract(record).empty()) return strf("{} is doubled, or was never made", quote(record));
  }
  for (const std::string& record : in_device) not_kept.extract(record);
  return not_kept.empty() ? ""
                          : strf("{} lost, such as {}", counted(not_kept.size(), "record"), quote(*not_kept.begin()));
}

void check_documented(std::string_view deviation) {
  static const std::string pages =
      read_file(source_path("docs/evidence.md")) + read_file(source_path("docs/formula.md"));
  const std::string name = strf("`{}`", deviation);
  CHECK_MESSAGE(pages.find(name) != std::string::npos, name, " is not documented");
}

}  // namespace shopwire::test
