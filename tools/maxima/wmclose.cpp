#include <algorithm>

#include "close/close.hpp"
#include "close/close_note.hpp"
#include "maxima/job_record.hpp"
#include "maxima/settings.hpp"
#include "store/line_journal.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class CloseDay : public Program {
  void declare(Options& options) override {
    options.flag("finish", closing_.only_finish,
                 "only finish a close that failed or died, if there is one, and unblock");
    options.value("copy-to", "FOLDER", copy_to_, Text{},
                  "also add the tickets to TOTIK.ASC there, and replace its ACVNR.ASC and ACPLR.ASC");
    declare_force_for_tickets(options, closing_.force);
    options.dry_run("read a few tickets and totals to see whether they make sense, and change nothing");
    options.allow_assumed();
  }

  void run(Job& job) override {
    const Network network = scale_network(job);
    const std::vector<Destination> sections = sections_asked_for(job, network);
    // With --finish, a section that has no close to finish has not been closed.
    std::vector<Destination> closing = sections;
    std::erase_if(closing, [&](Destination section) {
      const auto is_begun = [&] {
        return sales::CloseNote(job.config.state_folder(), network, section).stage() != sales::CloseNote::Stage::none;
      };
      return closing_.only_finish && !result_or(true, is_begun);
    });
    JobRecord record(job, network, "close", closing);
    record.run([&] { close_all(job, network, sections, record); });
  }

  void close_all(Job& job, const Network& network, const std::vector<Destination>& sections, JobRecord& record) {
    closing_.folder = OutputName(to_path(job.arguments.back())).at(real_wall_time());
    closing_.state_folder = job.config.state_folder();
    closing_.style = {job.files().style(sales::tickets_file), job.config.get(keys().decimals),
                      job.config.get(keys().shop).value_or("")};
    if (job.options.dry_run) {
      for (const Destination section : sections) {
        job.console.note(strf("dry run: {}: would {} {}", section,
                              closing_.only_finish ? "finish a close that died, in" : "close the day into",
                              show(closing_.folder)));
      }
      return rehearse(job, network, sections);
    }
    try {
      require_state_folder(closing_.state_folder);
      sales::require_outside_closes(closing_.folder, "the new close");
      // The journal is locked before the port, as in wmtotik, so that the two never wait for each other.
      if (sections.size() == 1) open_copies(job, network, sections.front());
    } catch (Error& error) {
      if (error.code != Exit::port && error.code != Exit::interrupted) release_all(job, network, sections, error);
      throw;
    }
    Connection connection(network, job.trace);
    std::vector<int> numbers;
    numbers.reserve(sections.size());
    for (const Destination section : sections) numbers.push_back(section.number);
    for_each_device(numbers, [&](int number) {
      const Destination section{Destination::Type::section, number};
      record.run_for(section, [&] { close_one(job, connection.exchange(), section, sections.size() > 1); });
    });
  }

  void close_one(Job& job, Exchange& exchange, Destination section, bool opens_copies) {
    try {
      if (opens_copies) open_copies(job, exchange.network(), section);
    } catch (Error& error) {
      sales::release_unfinished_close(exchange, section, closing_, error);
      throw;
    }
    sales::close_day(exchange, section, closing_, job.console);
  }

  /// A dry run does not need the scales, so only one that answers with nonsense fails it.
  void rehearse(Job& job, Network network, const std::vector<Destination>& sections) const {
    network.lock_wait = {};
    network.on_answer = {};
    network.timeout = std::min<Duration>(network.timeout, 1s);
    std::vector<Error> failures;
    for (const Destination section : sections) {
      const auto failure = failure_of(
          [&] {
            sales::rehearse_close(Connection(network, job.trace).exchange(), section, closing_.force, job.console);
          },
          [](const Error& error) { return error.code != Exit::interrupted; });
      if (failure && failure->code == Exit::no_result) {
        failures.push_back(*failure);
      } else if (failure) {
        job.console.warn(strf("the tickets could not be checked: {}. {}", failure->cause, failure->advice));
      }
    }
    fail_together(failures);
  }

  std::vector<Destination> sections_asked_for(const Job& job, const Network& network) const {
    std::vector<Destination> sections = one_or_all_scales(job, network);
    if (sections.front().type == Destination::Type::terminal)
      fail(Exit::usage, "a day is closed for a whole section, not for a terminal", "Name its section, as in S 0");
    if (copy_to_ && sections.size() > 1) {
      fail(Exit::usage, "--copy-to has room for one section's totals",
           "Close each section by itself, with its own folder for the copies");
    }
    if (job.arguments.back().empty() || job.arguments.back() == "-")
      fail(Exit::usage, "FOLDER must be the name of a folder");
    network.require_address_of(sections.front());
    return sections;
  }

  /// Without --copy-to, a close that was begun with it still makes its copies. Empty if there are none to make.
  Path folder_of_copies(Job& job, const Network& network, Destination section) const {
    if (copy_to_) return OutputName(to_path(*copy_to_)).at(real_wall_time());
    Path folder = sales::copies_of_unfinished_close(network, section, closing_);
    if (folder.empty() || path_exists(folder)) return folder;
    job.console.warn(
        strf("{}: the unfinished close was to leave copies in {}, which is gone; it is finished without them", section,
             show(folder)));
    return {};
  }

  void open_copies(Job& job, const Network& network, Destination section) {
    closing_.copies = nullptr;
    copies_.reset();
    journal_.reset();
    const Path place = folder_of_copies(job, network, section);
    if (place.empty()) return;
    sales::require_outside_closes(place, "the copies");
    make_folder(place);
    CollectOptions collecting{{}, closing_.style.lines, job.config.get(keys().append_tickets)};
    collecting.reporter = &job.console;
    journal_ = open_ticket_journal(job, network, section, show(place / sales::tickets_file), collecting.style);
    closing_.copies = &copies_.emplace(*journal_, collecting);
  }

  /// Whatever is wrong with the files, the shop must be able to sell.
  void release_all(Job& job, const Network& network, const std::vector<Destination>& sections, Error& failure) const {
    const auto needs_it = [&](Destination section) { return sales::may_need_release(network, section, closing_); };
    if (std::ranges::none_of(sections, needs_it)) return;
    Connection connection(network, job.trace);
    for (const Destination section : sections)
      sales::release_unfinished_close(connection.exchange(), section, closing_, failure);
  }

  sales::CloseOptions closing_;
  std::optional<std::string> copy_to_;
  std::unique_ptr<Journal> journal_;
  std::optional<sales::CloseCopies> copies_;
};

}  // namespace

Tool wmclose() {
  return {.name = "wmclose",
          .summary = "close the day: save the tickets and totals, then clear them",
          .usages = {"S NUMBER FOLDER", "all FOLDER"},
          .details = R"(
It reads the tickets, the totals and the names of what was sold while the shop goes on selling. Then it blocks the
vendors, reads what is new, and saves it all. Only then does it erase the tickets, make the grand total and unblock.
'all' means every section in [table]; one that fails does not stop the others.

Each close becomes a new subfolder of FOLDER, named by the date, the section and the scale's count of grand totals, such
as 2026-12-20-S00-007. It appears when it is complete, and never changes. wmreport reads it.

  TOTIK.ASC             the tickets
  ACVNR.ASC, ACPLR.ASC  the totals of the vendors and of the PLUs
  CHOR.ASC, CDIR.ASC    the hourly and daily totals
  PLR.ASC, VNR.ASC      the PLUs that were sold, and the vendors who sold them
  IVAR.ASC, FAMR.ASC    the VAT rates, and the families of those PLUs
  close.txt             the sums, the scale's clock, SHOP, and whether the tickets agreed with the totals

A good close prints nothing. If the tickets differ from the totals, it warns and still closes. If nothing was sold since
the last close, it makes no subfolder and no grand total. If what it reads makes no sense as a whole, it saves and clears
nothing, and ends with code 7.

After any failure, run it again: each ticket and each total ends up in exactly one close, also if the scale has sold in
between. Give each shop a FOLDER of its own, and leave the hidden files in it alone.)",
          .example = "wmclose S 0 closes",
          .program = program<CloseDay>(),
          .daily_job = "close"};
}

}  // namespace shopwire::app
