#include "records/fault_list.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

constexpr std::size_t most_of_a_group = 3;
constexpr std::size_t most_advice = 12;

}  // namespace

void FaultList::add(std::string_view subject, std::string cause, const std::string& advice) {
  auto group = std::ranges::find(groups_, subject, &Group::subject);
  if (group == groups_.end()) group = groups_.insert(group, {std::string(subject)});
  if (++group->count <= most_of_a_group) group->causes.push_back(std::move(cause));
  if (!advice.empty() && advice_.size() < most_advice && std::ranges::count(advice_, advice) == 0)
    advice_.push_back(advice);
}

void FaultList::guard(std::string_view subject, int line, const std::function<void()>& work) {
  check_stop();
  if (const auto error = failure_of(work)) add(subject, strf("{}: {}", place_(line), error->cause), error->advice);
}

bool FaultList::has(std::string_view subject) const { return count(subject) > 0; }

std::size_t FaultList::count(std::string_view subject) const {
  const auto group = std::ranges::find(groups_, subject, &Group::subject);
  return group == groups_.end() ? 0 : group->count;
}

void FaultList::fail_if_any() const {
  Strings parts;
  for (const Group& group : groups_) {
    parts.insert(parts.end(), group.causes.begin(), group.causes.end());
    if (group.count > group.causes.size())
      parts.push_back(strf("and {} more of that kind", group.count - group.causes.size()));
  }
  if (!parts.empty()) fail(Exit::usage, join(parts, "; "), join(advice_, ". "));
}

}  // namespace shopwire
