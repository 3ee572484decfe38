#pragma once

#include "doctor/doctor.hpp"
#include "sim/deviation.hpp"
#include "support/checks.hpp"

namespace shopwire::test {

inline Config config_of(const std::string& text) { return Config(Ini({"PARGAT.INI", text})); }

/// What one run of the doctor has printed, with a line for each finding as in "wrong clock: it is not set".
struct Examined {
  std::string findings;
  std::string settings;
  Exit code = Exit::done;

  Examined(const Config& config, const std::function<void(doctor::Checkup&)>& examine) {
    doctor::Checkup checkup(no_reporter(), [&](const doctor::Finding& finding) {
      constexpr std::array verdicts{"right", "wrong", "unknown"};
      findings +=
          strf("{} {}: {}\n", verdicts.at(static_cast<std::size_t>(finding.verdict)), finding.check, finding.text);
    });
    examine(checkup);
    for (const std::string& line : checkup.settings(config.ini())) settings += line + '\n';
    code = error_of([&] { checkup.conclude(); }).code;
  }

  /// The first line that begins like this.
  std::string line(std::string_view start) const {
    for (const std::string& each : lines_of(findings)) {
      if (each.starts_with(start)) return each;
    }
    return strf("no line begins with '{}' in:\n{}", start, findings);
  }
};

/// How the doctor must speak of some deviations: the beginning of a line, and words in it.
struct Diagnosis {
  std::string_view deviations;
  std::string_view start;
  std::string_view words;
};

/// Fails if the table lacks the deviation, so that a new one cannot be forgotten.
inline void check_diagnosis(std::span<const Diagnosis> table, std::string_view deviation, const Examined& result) {
  const auto row = std::ranges::find_if(
      table, [&](const Diagnosis& each) { return std::ranges::count(words(each.deviations), deviation) > 0; });
  REQUIRE(row != table.end());
  const std::string line = result.line(row->start);
  REQUIRE_MESSAGE(line.starts_with(row->start), line);
  CHECK_HAS(line, row->words);
  CHECK_MESSAGE((result.code != Exit::done) == row->start.starts_with("wrong"), result.findings);
}

}  // namespace shopwire::test
