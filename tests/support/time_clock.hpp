#pragma once

#include "dct/files.hpp"
#include "dct/order_sender.hpp"
#include "dct/poller.hpp"
#include "sim/dct/multidrop.hpp"
#include "store/journal.hpp"
#include "support/wire.hpp"

namespace shopwire::test {

/// Simulated 7526 terminals on a fake clock, with all that the tools put together to work on them.
class TimeClocks : public Sandbox {
 public:
  explicit TimeClocks(const sim::MultidropOptions& options)
      : addresses(options.addresses), line(with_ledger(options)) {}

  sim::DctTerminal& terminal(char address = 'a') { return line.terminal(address); }
  void punch(const std::string& badge, char address = 'a') {
    REQUIRE(terminal(address).start_program(sim::DctTerminal::badge_record, {badge}, wire.clock.now()));
  }
  /// Fills a file without a frame on the line.
  void fill(char file, const std::string& records, char address = 'a') {
    for (const std::string& body : dct::cut_into_bodies(strf("9C{}", file), records, 255))
      terminal(address).command(body, false, wire.clock.now());
  }

  /// As dct-cmd.
  void order(std::string_view words, bool to_all = false, std::string_view targets = "a") {
    const Strings parts = command_words(words);
    const dct::Order order = dct::prepare_order(parts[0], {parts.begin() + 1, parts.end()}, {.broadcast = to_all});
    dct::OrderSender sender(exchange, service, warnings,
                            {[&]() -> dct::Collector& { return collector; }, [](char, const dct::Facts&) {}});
    to_all ? sender.broadcast_order(order, targets) : sender.send_to_each(order, targets);
  }
  /// As dct-poll --once.
  void poll(const dct::LoadPlan* plan = nullptr) {
    std::vector<Error> failures;
    dct::Poller(exchange, service, collector, warnings,
                {addresses, true, {}, plan, [&](const Error& error) { failures.push_back(error); }})
        .run(Instant::max());
    fail_together(failures);
  }
  /// As dct-load --replace.
  void replace(char file, std::string_view records, bool force = false) {
    std::optional<std::string> old;
    if (const auto found = dct::read_old_list(exchange, 'a', file, false, force, warnings))
      old = found->empty() ? "" : join(*found, "\x1E") + dct::rs;
    dct::replace_list(exchange, service, 'a', file, records, old, warnings);
  }

  /// The transactions in the output, in the form of `made`.
  Strings saved() const {
    Strings all;
    for (const std::string& row : lines("out")) {
      const Strings cells = split(row, ',');
      all.push_back(cells[0] + ' ' + cells[2] + cells[3] + cells[4]);
    }
    return all;
  }
  /// Those in the terminals, in the same form.
  Strings queued() {
    Strings all;
    for (const char address : addresses) {
      for (const std::string& record : split(terminal(address).contents('9'), dct::rs)) {
        if (record.empty()) continue;
        all.push_back(strf("{} {}", address, dct::shown_text(record.substr(record[0] == 'B' ? 3 : 2))));
      }
    }
    return all;
  }

  Strings made;  ///< For each transaction, the address and all that follows the function's ID.
  std::string addresses;
  Warnings warnings;
  sim::Multidrop line;
  ModelLine wire{line};
  dct::Exchange exchange{wire.line, {}};
  dct::Service service{exchange, path("state"), "line"};
  Journal journal{path("out"), {}, 0s, warnings};
  dct::Collector collector{
      exchange, journal, warnings, {{}, {Format::csv, Charset::utf8, "\n"}, dct::default_judge(warnings)}};

 private:
  sim::MultidropOptions with_ledger(sim::MultidropOptions options) {
    options.terminal.ledger = [this](const std::string& entry) {
      if (entry[1] == ' ') made.push_back(entry);
    };
    return options;
  }
};

/// A validation list of the badges with these numbers.
inline std::string badge_records(int first, int last) {
  std::string records;
  for (int badge = first; badge <= last; ++badge) records += strf("{:010}\x1E", badge);
  return records;
}

/// Programs that take a badge, a list and messages.
inline dct::LoadPlan clocking_plan(const std::string& parameters = "140") {
  dct::LoadPlan plan{{{'0', parameters + dct::rs + repeat(":9\x1E", 28) + ":11000\x1E", ""},
                      {'2', badge_records(101, 130), ""},
                      {'8', repeat("HELLO\x1E", 10), ""}},
                     {},
                     {},
                     {}};
  for (dct::PlannedFile& each : plan.files)
    each.allocation = dct::allocation_text(dct::usual_size(each.file, each.records), false, false);
  return plan;
}

}  // namespace shopwire::test
