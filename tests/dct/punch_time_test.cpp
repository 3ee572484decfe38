#include <cstdlib>
#include <deque>

#include "dct/list_changes.hpp"
#include "dct/punch_time.hpp"
#include "records/csv.hpp"
#include "support/time_clock.hpp"

// When each punch was made, in a factory in Madrid whose computer is not always on.

namespace shopwire::test {
namespace {

using dct::Second;

// NOLINTBEGIN(concurrency-mt-unsafe): these tests have one thread.
class InMadrid {
 public:
  InMadrid() {
    if (const char* zone = std::getenv("TZ")) before_ = zone;
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
  }
  ~InMadrid() {
    before_ ? setenv("TZ", before_->c_str(), 1) : unsetenv("TZ");
    tzset();
  }
  InMadrid(const InMadrid&) = delete;
  InMadrid& operator=(const InMadrid&) = delete;

 private:
  std::optional<std::string> before_;
};
// NOLINTEND(concurrency-mt-unsafe)

/// `local` is such as 2027-03-15T06:00:00.
Second moment(std::string_view local) {
  const Second as_if_utc(DateTime::require(local).epoch());
  return as_if_utc - dct::zone_offset(as_if_utc - dct::zone_offset(as_if_utc));
}

class Factory : InMadrid, public Sandbox {
 public:
  enum class Event { punch, power_cut, swap };

  struct Punch {
    Second made;
    bool was_watched = false;  ///< The poller was running, and the clock was right.
  };

  struct Saved {
    std::string file;
    std::string time;
    std::string doubt;
  };

  explicit Factory(std::string_view start) : start_(moment(start)) {
    time_ = &wire_.clock;
    wire_.hook = [this](Direction direction, const std::string& frame) {
      const bool is_poll = direction == Direction::sent && frame.size() == 4;
      while (is_poll && !events_.empty() && events_.front().first <= now()) happen(true);
    };
  }

  /// In the order of their times.
  void plan(Second time, Event event = Event::punch) { events_.emplace_back(time, event); }

  void stay_off_until(Second end) {
    while (!events_.empty() && events_.front().first < end) {
      wire_.clock.sleep_until(instant_of(events_.front().first));
      happen(false);
    }
    wire_.clock.sleep_until(instant_of(end));
  }

  /// One run of dct-poll, with SET_CLOCK=1 and LOAD_DIR.
  void poll_until(Second end, bool once = false) {
    dct::Exchange exchange(wire_.line, {});
    dct::Service service(exchange, path("state"), "line");
    Journal journal(path("{date}.csv"), {.framing = {}, .clock = wall_}, warnings);
    dct::CollectOptions options{
        {.punch_time = has_columns}, {Format::csv, Charset::utf8, "\n"}, dct::default_judge(warnings)};
    options.clock = wall_;
    dct::Collector collector(exchange, journal, warnings, options);
    const dct::LoadPlan files = clocking_plan();
    dct::PollOptions polling{"a", once, 45s, &files, [this](const Error& error) { warnings.warn(error.cause); }};
    polling.watch.set_clock = true;
    polling.watch.clock = wall_;
    dct::Poller(exchange, service, collector, warnings, polling).run(instant_of(end));
    wire_.sent.clear();
  }

  /// By badge.
  std::map<std::string, Saved> saved() const {
    std::map<std::string, Saved> all;
    for (const auto& file : std::filesystem::directory_iterator(path(""))) {
      if (file.path().extension() != ".csv") continue;
      for (const std::string& row : lines(show(file.path().filename()))) {
        const Strings cells = CsvReader(row, ',').next().value();
        REQUIRE(cells.size() == 9);
        CHECK(all.try_emplace(cells[2], Saved{show(file.path().stem()), cells[7], cells[8]}).second);
      }
    }
    return all;
  }

  Saved saved(int number) const { return saved().at(strf("{:010}", number)); }

  std::map<std::string, Punch> punches;  ///< Without those that a swapped terminal took with it.
  Warnings warnings;
  bool has_columns = true;

 private:
  Second now() const { return std::chrono::floor<std::chrono::seconds>(wall_()); }
  Instant instant_of(Second time) const { return Instant(time - start_); }

  void happen(bool is_polled) {
    const Event event = events_.front().second;
    events_.pop_front();
    sim::DctTerminal& terminal = line_.terminal('a');
    for (const std::string& record : dct::records_in(event == Event::swap ? terminal.contents('9') : ""))
      punches.erase(record.substr(2, 10));
    if (event != Event::punch) return terminal.lose_power(event == Event::power_cut);
    const std::string badge = strf("{:010}", ++badges_);
    if (!terminal.start_program(sim::DctTerminal::badge_record, {badge}, wire_.clock.now())) return;
    const auto ahead = dct::stamp_ahead(dct::records_in(terminal.contents('9')).back().substr(12, 6), now());
    punches[badge] = {now(), is_polled && std::chrono::abs(ahead.value()) <= 2s};
  }

  Second start_;
  FakeClock* time_ = nullptr;
  WallClock wall_ = [this] {
    return std::chrono::floor<WallTime::duration>(start_ + (time_ == nullptr ? Duration() : time_->elapsed()));
  };
  sim::Multidrop line_{{.terminal = {.clock = wall_}}};
  ModelLine wire_{line_};
  std::deque<std::pair<Second, Event>> events_;
  int badges_ = 0;
};

TEST_CASE("punches of two nights get their days from the order of the queue") {
  Factory factory("2027-02-01T17:00");
  for (const char* time : {"2027-02-01T21:58", "2027-02-02T06:02", "2027-02-02T21:55", "2027-02-03T06:01"})
    factory.plan(moment(time));
  factory.poll_until(moment("2027-02-01T18:00"));
  factory.stay_off_until(moment("2027-02-03T08:00"));
  factory.poll_until(moment("2027-02-03T08:05"));
  Strings found;
  for (const auto& [badge, row] : factory.saved()) found.push_back(row.time + row.doubt);
  CHECK(found == Strings{"2027-02-01T21:58:00+01:00", "2027-02-02T06:02:00+01:00", "2027-02-02T21:55:00+01:00",
                         "2027-02-03T06:01:00+01:00"});
}

TEST_CASE("a punch that is collected after midnight goes into its own day's file") {
  Factory factory("2027-02-01T23:50");
  factory.plan(moment("2027-02-01T23:59:42"));
  factory.poll_until(moment("2027-02-01T23:59"));
  factory.stay_off_until(moment("2027-02-02T00:00:02"));
  factory.poll_until(moment("2027-02-02T00:02"));
  CHECK(factory.saved(1).file == "2027-02-01");
  CHECK(factory.saved(1).doubt.empty());
}

TEST_CASE("a lone punch of a weekend is in doubt, and without the columns it draws a warning") {
  for (const bool has_columns : {true, false}) {
    Factory factory("2027-02-05T17:00");
    factory.has_columns = has_columns;
    factory.plan(moment("2027-02-06T10:00"));
    factory.poll_until(moment("2027-02-05T18:00"));
    factory.stay_off_until(moment("2027-02-08T07:00"));
    factory.poll_until(moment("2027-02-08T07:05"));
    if (has_columns) CHECK(factory.saved(1).doubt == "it may be of any day from 2027-02-06");
    CHECK(count_of(factory.warnings.text, "PUNCH_TIME=1") == (has_columns ? 0 : 1));
  }
}

TEST_CASE("a punch by a clock that has missed summer time is corrected, and says so") {
  Factory factory("2027-03-27T19:00");
  factory.plan(moment("2027-03-28T06:00"));
  factory.poll_until(moment("2027-03-27T20:00"));
  factory.stay_off_until(moment("2027-03-28T08:00"));
  factory.poll_until(moment("2027-03-28T08:05"));
  CHECK(factory.saved(1).time == "2027-03-28T06:00:00+02:00");
  CHECK_HAS(factory.saved(1).doubt, "the clock was 60 minutes slow");
}

TEST_CASE("a short power cut is noticed by the next punch, and a spare by its lost memory") {
  Factory factory("2027-02-01T09:00");
  factory.plan(moment("2027-02-01T09:10"), Factory::Event::power_cut);
  factory.plan(moment("2027-02-01T09:12"));
  factory.plan(moment("2027-02-01T09:20"));
  factory.plan(moment("2027-02-01T12:00"), Factory::Event::swap);
  factory.poll_until(moment("2027-02-01T09:30"));
  CHECK_HAS(factory.saved(1).time, "2027-02-01T09:12");
  CHECK(!factory.saved(1).doubt.empty());
  CHECK(factory.saved(2).doubt.empty());
  CHECK(count_of(factory.warnings.text, "had lost the time") == 1);
  factory.stay_off_until(moment("2027-02-01T13:00"));
  factory.poll_until(moment("2027-02-01T13:05"));
  CHECK_HAS(factory.warnings.text, "has lost its memory or has been replaced, so punches made after 2027-02-01T09:");
}

TEST_CASE("a clock that falls back by a few minutes is noticed, though it has just been read") {
  Factory factory("2027-02-01T00:10");
  factory.plan(moment("2027-02-01T00:10:30"), Factory::Event::power_cut);
  factory.plan(moment("2027-02-01T00:10:30"));
  factory.poll_until(moment("2027-02-01T00:15"));
  CHECK_HAS(factory.saved(1).time, "T00:10:4");
  CHECK(!factory.saved(1).doubt.empty());
}

TEST_CASE("punches are sure after a single run has set the clock") {
  Factory factory("2027-03-27T23:00");
  factory.plan(moment("2027-03-28T06:00"));
  for (const char* time : {"2027-03-27T23:30", "2027-03-28T05:00", "2027-03-28T23:00"}) {
    factory.stay_off_until(moment(time));
    factory.poll_until(moment(time) + 1h, true);
  }
  CHECK(factory.saved(1).time + factory.saved(1).doubt == "2027-03-28T06:00:00+02:00");
}

void plan_month(Factory& factory, Second start, std::uint64_t seed) {
  sim::Dice dice(seed);
  for (Second time = start + 8h; time < start + 30 * 24h; time += std::chrono::seconds(dice.between(1, 6 * 3600))) {
    const bool is_mishap = dice.chance(0.04);
    factory.plan(time, !is_mishap         ? Factory::Event::punch
                       : dice.chance(0.7) ? Factory::Event::power_cut
                                          : Factory::Event::swap);
  }
}

TEST_CASE("in a month of nights, weekends and mishaps, every punch has its true time or a doubt") {
  // Both begin on a Monday, and have a change of summer time.
  for (const auto& [first_day, seed] : {std::pair("2027-03-15T00:00", 1), {"2027-10-18T00:00", 2}}) {
    Factory factory(first_day);
    const Second start = moment(first_day);
    plan_month(factory, start, static_cast<std::uint64_t>(seed));
    for (int day = 0; day <= 30; ++day) {
      if (day % 7 >= 5) continue;
      factory.stay_off_until(start + day * 24h + 7h);
      factory.poll_until(start + day * 24h + 15h);
    }
    const auto saved = factory.saved();
    CHECK(saved.size() == factory.punches.size());
    std::size_t sure = 0;
    for (const auto& [badge, punch] : factory.punches) {
      const Factory::Saved& row = saved.at(badge);
      const std::string truth = dct::iso_with_offset(punch.made);
      INFO("made ", truth, ", saved ", row.time, " ", row.doubt);
      CHECK((row.time == truth || !row.doubt.empty()));
      CHECK((row.doubt.empty() || !punch.was_watched));
      CHECK(row.time.starts_with(row.file));
      sure += row.doubt.empty() ? 1 : 0;
    }
    MESSAGE(sure, " of ", saved.size(), " punches have no doubt");
    CHECK(2 * sure > saved.size());
    CHECK_HAS(factory.warnings.text, "had lost the time");
    CHECK_HAS(factory.warnings.text, "has lost its memory");
  }
}

}  // namespace
}  // namespace shopwire::test
