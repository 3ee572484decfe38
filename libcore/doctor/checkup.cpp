#include "doctor/checkup.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/format.hpp"

namespace shopwire::doctor {
namespace {

bool is_unmet(const Need& need) { return need.state == Need::State::unmet; }

/// For the needs of one key: its line, a comment, or nothing.
std::string line_for(const Needs& needs) {
  std::set<std::string> required;
  std::set<std::string> all;
  for (const Need& need : needs) {
    all.insert(need.value);
    if (need.state != Need::State::optional) required.insert(need.value);
  }
  if (required.size() > 1) {
    return strf("; The devices need different values of {}: {}. Give each kind a PARGAT.INI of its own", needs[0].key,
                join(Strings(required.begin(), required.end()), " and "));
  }
  if (const auto unmet = std::ranges::find_if(needs, is_unmet); unmet != needs.end()) return unmet->str();
  return required.empty() && all.size() == 1 ? needs[0].str() : "";
}

}  // namespace

void Checkup::begin(std::string family, std::string device) {
  family_ = std::move(family);
  device_ = std::move(device);
  ++devices_;
}

void Checkup::add(std::string_view check, Verdict verdict, const std::string& text, Needs needs) {
  show_(findings_.emplace_back(
      Finding{family_, device_, std::string(check), verdict, printable(text), std::move(needs)}));
}

void Checkup::right(std::string_view check, const std::string& text, Needs needs) {
  add(check, Verdict::right, text, std::move(needs));
}

void Checkup::wrong(std::string_view check, const std::string& text, Needs needs) {
  Strings cure;
  for (const Need& need : needs) {
    if (is_unmet(need)) cure.push_back(need.str());
  }
  add(check, Verdict::wrong, cure.empty() ? text : strf("{}. Set {}", text, join(cure, " ")), std::move(needs));
}

void Checkup::compare(std::string_view check, const std::string& text, Needs needs) {
  if (std::ranges::any_of(needs, is_unmet)) return wrong(check, text, std::move(needs));
  right(check, text, std::move(needs));
}

void Checkup::unknown(std::string_view check, const std::string& text, Needs needs) {
  add(check, Verdict::unknown, text, std::move(needs));
}

void Checkup::failed(std::string_view check, const Error& error) {
  wrong(check, error.advice.empty() ? error.cause : strf("{}. {}", error.cause, error.advice));
}

void Checkup::guarded(const std::function<void()>& checks) {
  const auto failure =
      failure_of(checks, [](const Error& error) { return error.code == Exit::port || concerns_one_device(error); });
  if (failure && failure->code == Exit::port) port_failures_.push_back(*failure);
  if (failure) failed(failure->code == Exit::port ? "port" : "answers", *failure);
}

bool Checkup::is_known_for_all(const std::string& family, const Need& need) const {
  std::map<std::string, bool> has_said;
  for (const Finding& finding : findings_) {
    if (finding.family == family)
      has_said[finding.device] |= std::ranges::count(finding.needs, need.key, &Need::key) > 0;
  }
  return std::ranges::all_of(has_said, [](const auto& device) { return device.second; });
}

Strings Checkup::settings(const Ini& ini) const {
  std::map<std::string, std::map<std::string, Needs>> by_section;
  for (const Finding& finding : findings_) {
    for (const Need& need : finding.needs) {
      // What only helps one device might harm another, which shares the key.
      if (need.state != Need::State::optional || is_known_for_all(finding.family, need))
        by_section[need.section][need.key].push_back(need);
    }
  }
  Strings lines;
  std::string current = ini.entries().empty() ? "" : ini.entries().back().section;
  for (const auto& [section, by_key] : by_section) {
    for (const auto& [key, needs] : by_key) {
      const std::string line = line_for(needs);
      if (line.empty()) continue;
      // A section of its own is named even if the file ends with it, since the lines may go into another place.
      const bool needs_heading = section != current || (lines.empty() && !section.empty());
      if (needs_heading) lines.push_back(strf("[{}]", section.empty() ? general_section : section));
      current = section;
      lines.push_back(line);
    }
  }
  return lines;
}

void Checkup::conclude() const {
  if (port_failures_.size() == devices_ && !any_answered_) fail_together(port_failures_);
  if (!any_answered_) fail(Exit::silent, "no device answered", "The doctor's output says what to check");
  Strings wrong_ones;
  for (const Finding& finding : findings_) {
    if (finding.verdict == Verdict::wrong) wrong_ones.push_back(strf("{} of {}", finding.check, finding.device));
  }
  if (!wrong_ones.empty())
    fail(Exit::no_result, "found wrong: " + join(wrong_ones, "; "), "The doctor's output has the cures");
}

void check_clock(Checkup& checkup, std::optional<DateTime> time, Duration tolerance, std::string_view cure) {
  if (!time || !time->valid()) return checkup.wrong("clock", strf("it is not set. Run '{}'", cure));
  const std::chrono::seconds ahead = time->epoch() - DateTime::now().epoch();
  if (std::chrono::abs(ahead) <= tolerance) return checkup.right("clock", "it says " + time->iso());
  checkup.wrong("clock", strf("it says {}, which is {}. If this computer's is right, run '{}'", time->iso(),
                              drift_text(ahead), cure));
}

}  // namespace shopwire::doctor
