#include <algorithm>
#include <utility>

#include "deviations/outcome.hpp"
#include "formula/loaded_tables.hpp"
#include "formula/poller.hpp"
#include "formula/replacing.hpp"
#include "sim/deviation.hpp"
#include "sim/formula/sysnet.hpp"
#include "store/journal.hpp"
#include "store/line_journal.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

constexpr int hand_terminal = 1;
constexpr int radio_satellite = 101;

Strings formula_deviation_names() {
  Strings names{""};
  for (const auto& each : sim::formula_deviations()) names.emplace_back(each.name);
  return names;
}

/// One Formula device with a deviation, the scans that were made with it, and a folder for the jobs.
struct Stockroom {
  Stockroom(const std::string& deviation, int id, bool immediate = false)
      : options(options_for(deviation, id, immediate)), network(options), wire(network), address(id) {}

  sim::SysnetOptions options_for(const std::string& deviation, int id, bool immediate) {
    sim::SysnetOptions chosen;
    chosen.addresses = {id};
    chosen.device.immediate = immediate;
    chosen.device.ledger = [this](const std::string& line) { ledger.push_back(line); };
    if (!deviation.empty()) sim::deviate(chosen.device, sim::formula_deviations(), {&deviation, 1});
    return chosen;
  }

  sim::FormulaDevice& device() const { return *network.device_at(address); }
  Strings file(std::string_view name) const {
    const auto* terminal = dynamic_cast<const sim::FormulaTerminal*>(&device());
    return terminal == nullptr ? Strings{} : terminal->records_of(name);
  }
  /// The scans that a job can reach now.
  Strings at_hand() const { return address == hand_terminal ? file("STOCK") : device().scans(); }

  /// An article that is new, and whose check digit holds in one digit order only; or the last one again.
  void scan(bool twin = false) {
    std::string code = strf("2000000000{}0", made.size() % 4 + 1);
    code += '0';
    while (!formula::check_digit_holds(formula::CheckDigit::ean, code)) ++code.back();
    made.push_back(twin ? made.back() : strf("{}|{}|", code, made.size() + 1));
    device().scan(made.back(), 1);
  }

  /// Runs one job as a tool would: with a new exchange, and the journal read from the disk.
  Error run(const std::function<void(formula::Exchange&, const std::shared_ptr<LineJournal>&)>& job) {
    wire.clock.sleep(1min);
    formula::Exchange exchange(wire.line, {});
    const auto line = std::make_shared<LineJournal>(box.path("state"), LineName{"formula", "line"}, 0s, warnings);
    return error_of([&] { job(exchange, line); });
  }

  Error load(std::string_view name, const Strings& records) {
    return run([&](formula::Exchange& exchange, const auto& line) {
      const auto table = formula::Table::require(name, 0, "CODE:13,NAME:20:left");
      load_table(exchange, {address, table, records, &line->file()}, warnings);
    });
  }

  Strings kept(std::string_view name = "out") const {
    Strings lines = box.lines(name);
    for (std::string& line : lines) line += '|';
    return lines;
  }

  /// The scans whose bytes are kept. That is all that can be done for a garbled frame of immediate mode.
  Strings in_hex_file() const {
    const std::string bytes = join(box.lines("out.hex"), "\n");
    Strings found;
    std::ranges::copy_if(made, std::back_inserter(found), [&](const std::string& record) {
      return bytes.find(hex_of(compress(record, formula::DigitOrder::low_first))) != std::string::npos;
    });
    return found;
  }

  Strings ledger;
  sim::SysnetOptions options;
  sim::Sysnet network;
  ModelLine wire;
  int address;
  Sandbox box;
  Warnings warnings;
  Strings made;
};

/// Keeps the first outcome that draws an objection, or else the first failure.
void keep_worse(Outcome& worst, const Outcome& outcome) {
  if (objection(worst).empty() && (!objection(outcome).empty() || worst.failure.code == Exit::done)) worst = outcome;
}

struct FormulaCollection {
  std::string job;
  int address = hand_terminal;
  bool polls = false;
  bool by_record = false;
  std::string name{};
  bool erase = true;
  bool immediate = false;
};

Error collect_once(Stockroom& room, const FormulaCollection& how) {
  return room.run([&](formula::Exchange& exchange, const auto& line) {
    Journal journal(room.box.path("out"), {.framing = {}, .line = line}, room.warnings);
    formula::CollectOptions options{.address = how.address, .name = how.name, .erase = how.erase};
    options.style.separator = "|";
    options.saved = [](const formula::Record&) {};
    options.table = "ARTICLES";
    options.may_be_absent = true;
    if (!how.polls) {
      formula::Collector collector(exchange, journal, room.warnings, options);
      how.by_record ? collector.take_records(999) : collector.take_files();
      return;
    }
    const formula::Member member{
        .collect = options, .file = "out", .journal = &journal, .by_record = how.by_record, .immediate = how.immediate};
    std::vector<Error> logged;
    const formula::PollEvents events{[](int, std::size_t) {}, [&](int, const Error& error) { logged.push_back(error); },
                                     [](int, formula::DeviceState) {}};
    formula::Poller poller(exchange, {member}, {}, events, room.warnings);
    // A satellite in immediate mode is listened to for some time, and any other device visited once.
    poller.run(exchange.clock().now() + 4s, !how.immediate);
    fail_together(logged);
  });
}

enum class Workload { many, one_a_visit, twins };

void scan_for_a_day(Stockroom& room, Workload workload) {
  for (int i = 0; i < (workload == Workload::one_a_visit ? 1 : 6); ++i)
    room.scan(workload == Workload::twins && i % 3 != 0);
}

Outcome outcome_of_visit(Stockroom& room, const FormulaCollection& how, Workload workload) {
  const Strings table = room.file("PRICES");
  const Strings other_table = room.file("ARTICLES");
  Outcome outcome{collect_once(room, how)};
  Strings kept = room.kept();
  const sim::FormulaOptions& device = room.options.device;
  // The guarantee allows a repeat with a warning where an unclear erase or a second terminal meets very few records.
  const bool may_repeat = workload != Workload::many && room.warnings.text.find("repeat") != std::string::npos &&
                          (device.erasing == sim::FormulaOptions::Erasing::unanswered ||
                           (device.erasing == sim::FormulaOptions::Erasing::late && how.address == radio_satellite) ||
                           device.second_terminal != sim::FormulaOptions::SecondTerminal::none);
  for (const std::string& record : may_repeat ? room.made : Strings{}) {
    while (std::ranges::count(kept, record) > std::ranges::count(room.made, record))
      kept.erase(std::ranges::find(kept, record));
  }
  outcome.harm = lost_or_doubled(room.made, kept, how.immediate ? room.in_hex_file() : room.device().scans());
  const auto is_emptied = [&](std::string_view name, const Strings& before) {
    return device.second_terminal == sim::FormulaOptions::SecondTerminal::none && room.file(name) != before;
  };
  if (is_emptied("PRICES", table) || is_emptied("ARTICLES", other_table)) outcome.harm = "a table is erased";
  for (const std::string& record : room.at_hand()) {
    if (how.erase || std::ranges::count(kept, record) == 0) outcome.unfinished = record + " is left in the device";
  }
  return outcome;
}

/// Two days of scans and a day without. On the second a table is loaded, or a scan reaches the satellite in the
/// midst of the erase.
Outcome outcome_of_week(const std::string& deviation, const FormulaCollection& how, Workload workload) {
  Stockroom room(deviation, how.address, how.immediate);
  Outcome worst;
  for (int day = 0; day < 3; ++day) {
    if (day < 2) scan_for_a_day(room, workload);
    if (day == 1 && how.address == hand_terminal) room.load("PRICES", {"1|TEA", "2|JAM"});
    if (day == 1 && how.by_record && !how.polls)
      room.run([](formula::Exchange& exchange, const auto&) { open_file(exchange, hand_terminal, "STOCK"); });
    bool is_due = day == 1 && how.address == radio_satellite;
    room.wire.hook = [&](Direction, const std::string& frame) {
      if (frame.find("\0331*") != std::string::npos && std::exchange(is_due, false))
        room.scan(workload == Workload::one_a_visit);
    };
    keep_worse(worst, outcome_of_visit(room, how, workload));
    room.wire.hook = {};
    if (!how.polls) room.network.restart();
  }
  return worst;
}

TEST_CASE("no Formula deviation makes a collector lose, double or garble a scan") {
  const std::vector<FormulaCollection> collections{
      {.job = "formula-download --erase"},
      {.job = "formula-download --name --erase", .name = "STOCK"},
      {.job = "formula-download --current --erase", .by_record = true},
      {.job = "formula-download --id 101 --erase", .address = radio_satellite},
      {.job = "formula-poll", .polls = true, .erase = false},
      {.job = "formula-poll --erase", .polls = true},
      {.job = "DOWNLOAD=record", .polls = true, .by_record = true},
      {.job = "DOWNLOAD=record NAME=STOCK", .polls = true, .by_record = true, .name = "STOCK"},
      {.job = "[satellite] ERASE=0", .address = radio_satellite, .polls = true, .erase = false},
      {.job = "[satellite] ERASE=1", .address = radio_satellite, .polls = true},
      {.job = "MODE=immediate", .address = radio_satellite, .polls = true, .immediate = true}};
  for (const std::string& deviation : formula_deviation_names()) {
    for (const FormulaCollection& how : collections) {
      Outcome worst;
      for (const Workload workload : {Workload::many, Workload::one_a_visit, Workload::twins})
        keep_worse(worst, outcome_of_week(deviation, how, workload));
      check_outcome(deviation, how.job, worst);
    }
  }
}

Strings unfilled(Strings records) {
  for (std::string& record : records) record = formula::without_filling(record);
  return records;
}

TEST_CASE("no Formula deviation lets a table replace scans, or leaves half a table") {
  for (const std::string& deviation : formula_deviation_names()) {
    Stockroom room(deviation, hand_terminal);
    Outcome worst;
    for (const Strings& prices :
         {Strings{"12|TEA", "34|JAM"}, Strings{"56|OIL", "78|RYE", "91|FIG"}, Strings{"23|NUT"}}) {
      scan_for_a_day(room, Workload::many);
      const Strings before = unfilled(room.file("PRICES"));
      Outcome outcome{room.load("PRICES", prices)};
      const Strings after = unfilled(room.file("PRICES"));
      if (after != prices) outcome.unfinished = "the table is not loaded";
      if (after != prices && after != before) outcome.harm = "the table is neither the old one nor the new";
      CHECK(room.load("STOCK", prices).code != Exit::done);
      if (outcome.harm.empty()) outcome.harm = lost_or_doubled(room.made, {}, room.device().scans());
      keep_worse(worst, outcome);
    }
    check_outcome(deviation, "formula-sendfile", worst);
  }
}

TEST_CASE("no Formula deviation harms a file that goes through a satellite") {
  for (const std::string& deviation : formula_deviation_names()) {
    Stockroom room(deviation, radio_satellite);
    Outcome worst;
    for (int day = 0; day < 2; ++day) {
      scan_for_a_day(room, Workload::many);
      Outcome outcome{room.run([&](formula::Exchange& exchange, const auto&) {
        send_through_satellite(exchange, radio_satellite, 1, {"12|TEA", "34|JAM"}, room.warnings);
        wait_for_delivery(exchange, radio_satellite, 1, 5s);
      })};
      const Strings delivered = std::exchange(room.ledger, {});
      outcome.harm = lost_or_doubled(room.made, {}, room.device().scans());
      if (delivered != Strings{"delivered 1 12|TEA", "delivered 1 34|JAM"})
        (delivered.empty() ? outcome.unfinished : outcome.harm) = "the file did not arrive as it was sent";
      keep_worse(worst, outcome);
    }
    check_outcome(deviation, "formula-sendfile --terminal", worst);
  }
}

TEST_CASE("no Formula deviation lets a new program take scans with it") {
  for (const std::string& deviation : formula_deviation_names()) {
    Stockroom room(deviation, hand_terminal);
    Outcome worst;
    for (int day = 0; day < 2; ++day) {
      scan_for_a_day(room, Workload::many);
      const std::string copy = strf("copy{}", day);
      Outcome outcome{room.run([&](formula::Exchange& exchange, const auto&) {
        load_program_with_copy(exchange, hand_terminal, {":00000001FF"}, {room.box.path(copy), {{}, "|"}},
                               room.warnings);
      })};
      for (const std::string& record : room.kept(copy)) std::erase(room.made, record);
      outcome.harm = lost_or_doubled(room.made, {}, room.device().scans());
      if (std::exchange(room.ledger, {}).empty()) outcome.unfinished = "the program was not started";
      keep_worse(worst, outcome);
    }
    check_outcome(deviation, "formula-hexload", worst);
  }
}

TEST_CASE("no Formula deviation lets a set-up wipe a satellite's scans") {
  for (const std::string& deviation : formula_deviation_names()) {
    Stockroom room(deviation, formula::new_satellite);
    const auto set_up = [&](formula::Exchange& exchange, const auto&) {
      require_empty_satellite(exchange, room.address, {room.box.path("copy"), {{}, "|"}}, room.warnings);
      set_up_satellite(exchange, room.address, {}, formula::usual_delays);
    };
    Outcome outcome{room.run(set_up)};
    if (room.network.device_at(radio_satellite) == nullptr) {
      outcome.unfinished = "it has its old address";
    } else {
      room.address = radio_satellite;
    }
    scan_for_a_day(room, Workload::many);
    CHECK(room.run(set_up).code != Exit::done);
    outcome.harm = lost_or_doubled(room.made, room.kept("copy"), room.device().scans());
    check_outcome(deviation, "formula-setup", outcome);
  }
}

TEST_CASE("each Formula deviation is documented") {
  for (const auto& each : sim::formula_deviations()) check_documented(each.name);
}

}  // namespace
}  // namespace shopwire::test
