#include <utility>

#include "base/format.hpp"
#include "doctor/doctor.hpp"
#include "doctor/line_search.hpp"

// A request has no check, so at a wrong speed it could arrive as a tare. Other speeds are therefore only listened to.

namespace shopwire::doctor {
// The families use the same names, and this folder may be compiled as one unit.
namespace of_indicator {
namespace {

using namespace indicator;

/// A stream of records has at least one in this time.
constexpr Duration time_to_listen = 1200ms;
/// Time enough to put a load on, and for it to come to rest.
constexpr Duration time_to_load = 10s;

struct Answer {
  std::optional<Reading> reading{};
  std::string frame{};
  std::optional<Error> failure{};

  bool is_garbled() const { return failure && failure->code != Exit::silent; }
};

Answer next_record(Line& line, const Settings& settings, int address) {
  Indicator indicator(line, settings);
  Answer answer;
  answer.failure = failure_of(
      [&] {
        answer.reading = indicator.next_record(address, line.clock().now() + settings.timeout);
        if (!answer.reading) indicator.fail_silent(address);
      },
      concerns_one_device);
  answer.frame = indicator.last_frame();
  return answer;
}

/// The way in which the indicators have answered.
struct Contact {
  Settings settings;
  std::vector<int> addresses;
  std::vector<Answer> answers{};

  bool has_record() const {
    return std::ranges::any_of(answers, [](const Answer& each) { return each.reading.has_value(); });
  }
};

Contact listen(Line& line, const Setup& setup) {
  Contact contact{setup.settings, {1}};
  contact.settings.mode = Mode::continuous;
  contact.settings.timeout = setup.settings.mode == Mode::automatic ? time_to_load : time_to_listen;
  Answer first = next_record(line, contact.settings, 1);
  contact.settings.timeout = time_to_listen;
  if (first.is_garbled() && !is_clean_text(first.frame)) {
    Settings brief = contact.settings;
    brief.timeout = 3 * search_wait;
    const auto is_readable = [&] {
      line.discard();
      return next_record(line, brief, 1).reading.has_value();
    };
    if (search_line(line, at_usual_speeds(usual_forms), is_readable)) first = next_record(line, contact.settings, 1);
  }
  // A weighing comes alone, and a stream goes on.
  if (first.reading && !next_record(line, contact.settings, 1).reading) contact.settings.mode = Mode::automatic;
  contact.answers = {first};
  return contact;
}

Contact ask(Line& line, const Settings& settings, const std::vector<int>& addresses, Checkup& checkup) {
  Contact contact{settings, settings.mode == Mode::network ? addresses : std::vector{1}};
  for (const int address : contact.addresses) {
    checkup.count_request();
    Answer answer = next_record(line, settings, address);
    contact.answers.push_back(answer.is_garbled() ? next_record(line, settings, address) : answer);
  }
  return contact;
}

/// A load may have come to rest just after our request. An indicator that answers requests does so again.
Contact confirmed(Line& line, Contact contact) {
  const auto answers = [&] { return next_record(line, contact.settings, 1).reading.has_value(); };
  for (int tries = 0; tries < 2; ++tries) {
    if (contact.settings.mode != Mode::request || answers()) return contact;
  }
  contact.settings.mode = Mode::automatic;
  return contact;
}

/// The first way that gives a record. Otherwise the first that gave anything, or else the configured one.
Contact find_indicators(Line& line, const Setup& setup, Checkup& checkup) {
  Contact best = listen(line, setup);
  if (best.has_record() || best.answers[0].is_garbled()) return best;
  const Settings& ours = setup.settings;
  const bool is_asked = ours.mode == Mode::request || ours.mode == Mode::network;
  const bool sends_cr = ours.send_cr && !ours.read_without_cr;
  best.settings = ours;
  bool is_first = true;
  for (const Mode mode : {ours.mode == Mode::network ? Mode::network : Mode::request,
                          ours.mode == Mode::network ? Mode::request : Mode::network}) {
    for (const bool with_cr : {sends_cr, !sends_cr}) {
      const bool is_ours = std::exchange(is_first, false) && is_asked;
      const Settings settings{mode, is_ours ? ours.timeout : std::min(ours.timeout, time_to_listen), ours.retries,
                              with_cr};
      Contact contact = ask(line, settings, setup.addresses, checkup);
      if (contact.has_record()) return confirmed(line, std::move(contact));
      if (is_ours || (contact.answers[0].is_garbled() && !best.answers[0].is_garbled())) best = std::move(contact);
    }
  }
  return best;
}

void report_reading(const Answer& answer, Checkup& checkup) {
  const Reading& reading = *answer.reading;
  const bool is_base = reading.tare || reading.pieces || answer.frame.size() > 30;
  checkup.right("record", strf("{} is a {}", quote(printable(answer.frame)),
                               is_base ? "BASE record" : "repeater record, which has no tare"));
  if (!reading.weight) {
    checkup.unknown("weight", "it shows dashes. Bring the load within its range, and run the doctor again");
  } else {
    checkup.unknown(
        "weight",
        strf("we read {}, {}{}. Compare that with the display{}", *reading.weight,
             reading.stable ? "stable" : "not stable", reading.tare ? strf(", with a tare of {}", *reading.tare) : "",
             reading.weight->units < 0 ? "" : ", also for a weight below zero, whose sign may stand elsewhere"));
  }
  checkup.unknown(
      "keys",
      "reading cannot show whether tare and zero are answered or need SEND_CR, or what it sends to a label printer");
}

void report_garbled(const Answer& answer, Checkup& checkup) {
  checkup.note_answer();
  Error error = answer.failure.value();
  if (error.code == Exit::garbled && !is_clean_text(answer.frame))
    error.cause += ": " + to_hex(bytes_of(answer.frame).first(std::min<std::size_t>(answer.frame.size(), 40)));
  checkup.failed("record", error);
}

}  // namespace
}  // namespace of_indicator

void examine_indicators(const indicator::Setup& setup, Line& line, Checkup& checkup) {
  using namespace of_indicator;
  const auto& keys = keys_of<Keys>();
  const Settings& ours = setup.settings;
  const Contact contact = find_indicators(line, setup, checkup);
  const Settings& found = contact.settings;
  for (std::size_t i = 0; i < contact.answers.size(); ++i) {
    const Answer& answer = contact.answers[i];
    checkup.begin("indicator", strf("scale {} on {}", contact.addresses[i], setup.port.name));
    if (answer.is_garbled()) {
      report_garbled(answer, checkup);
    } else if (!answer.reading && ours.mode == Mode::automatic) {
      checkup.unknown("answers",
                      "in automatic mode it sends only when a load comes to rest. Put one on within ten seconds after "
                      "the doctor starts");
    } else if (!answer.reading) {
      checkup.wrong(
          "answers",
          strf("it sends nothing, and does not answer. Check its cable and that it is set to {}. If it sends only "
               "when a load comes to rest, it needs MODE=automatic; in a network, its ADDRESS",
               line.settings()));
    } else {
      report_line(line, setup.port.line, keys, checkup);
      Needs needs{Need::of(keys.mode, found.mode, ours.mode)};
      const bool is_asked = found.mode == Mode::request || found.mode == Mode::network;
      const bool differs_in_cr = is_asked && found.send_cr != (ours.send_cr && !ours.read_without_cr);
      if (differs_in_cr)
        needs.push_back(Need::of(keys.send_cr, found.send_cr ? CrAfter::everything : CrAfter::commands, {}));
      checkup.compare("mode",
                      strf("it is in {} mode{}", modes().show(found.mode),
                           !differs_in_cr  ? ""
                           : found.send_cr ? ", and answers only if CR follows"
                                           : ", and answers only if no CR follows"),
                      needs);
      report_reading(answer, checkup);
    }
  }
}

}  // namespace shopwire::doctor
