#include <utility>

#include "base/format.hpp"
#include "dct/files.hpp"
#include "dct/settings.hpp"
#include "doctor/doctor.hpp"
#include "doctor/line_search.hpp"

// The doctor never polls, so every transaction stays in its terminal.

namespace shopwire::doctor {
// The families use the same names, and this folder may be compiled as one unit.
namespace of_dct {
namespace {

using namespace dct;

std::string fact(const Facts& facts, std::string_view name) {
  const auto found = std::ranges::find(facts, name, &Facts::value_type::first);
  return found == facts.end() ? "" : found->second;
}

bool has_times(std::string_view block, const TransactionShape& shape) {
  return std::ranges::all_of(parse_block(block, shape), [&](const Transaction& each) {
    return each.stamp.size() == shape.stamp_digits && !each.has_impossible_stamp();
  });
}

/// Whether each transaction has what that shape promises: a time of day, and the number after the one before.
bool fits(std::string_view block, const TransactionShape& shape) {
  std::optional<std::int64_t> last;
  return has_times(block, shape) && std::ranges::all_of(parse_block(block, shape), [&](const Transaction& each) {
           // A number of two binary bytes is no digits, and is not followed.
           const auto number = all_digits(each.sequence) ? parse_integer(each.sequence) : std::nullopt;
           const auto before = std::exchange(last, number);
           return !before || !number || *number == *before + 1 || (*before == 99 && *number <= 1);
         });
}

std::string oldest_as(std::string_view block, const TransactionShape& shape) {
  const Transaction first = parse_block(block, shape).front();
  return strf("the data {}, the time {} and the number {}", quote(first.data), quote(first.stamp),
              quote(first.sequence));
}

class Terminal {
 public:
  Terminal(const Config& config, Exchange& exchange, char address, Checkup& checkup)
      : config_(config), exchange_(exchange), address_(address), checkup_(checkup) {}

  void examine(const Status& status) {
    examine_mode(status);
    examine_service(status);
    if (!status.needs_download()) {
      examine_clock();
      examine_files();
      examine_dump();
      examine_transactions();
    }
    checkup_.unknown("commands",
                     "reading cannot show how it takes polls, answers, texts, resets, loads, erases and routines. "
                     "The jobs confirm each command through its status, and read back what they can");
  }

 private:
  /// Nothing if it gives no answer. One without the fact `wanted` is asked for twice.
  Facts ask(Command command, std::string_view wanted, std::string_view data = {}) {
    const std::string body = body_of(command, data);
    Facts facts;
    for (int tries = 0; tries < 2 && fact(facts, wanted).empty(); ++tries) {
      exchange_.take_break();
      facts = result_or(
          {}, [&] { return decode_reply(body, exchange_.query(address_, body)); }, is_refusal);
    }
    return facts;
  }

  static bool is_refusal(const Error& error) { return error.code == Exit::refused; }
  std::string command(std::string_view words) const { return strf("dct-cmd --address {} {}", address_, words); }

  void examine_mode(const Status& status) {
    const Facts features = ask(Command::features, "mode");
    const std::string queue =
        "its queue is " + fact(status.facts(), "queue_mode") +
        (status.is_purely_interactive() ? ", so it discards a transaction that no poller takes in time" : "");
    if (fact(features, "mode").empty())
      return checkup_.unknown(
          "mode", strf("it answers {} to the request for its features; {}", quote(fact(features, "reply")), queue));
    checkup_.right("mode",
                   strf("{}, with a display of {}; {}", fact(features, "mode"), fact(features, "display"), queue));
  }

  void examine_service(const Status& status) {
    if (status.needs_download() && config_.is_set(keys().load_folder))
      return checkup_.wrong("service", "it needs its files. Start dct-poll, which loads them from LOAD_DIR");
    if (status.needs_download())
      return checkup_.wrong("service", strf("it needs its files. Run 'dct-load FOLDER --address {}'", address_));
    if (status.in_service()) return checkup_.right("service", "it is in service");
    checkup_.wrong("service",
                   strf("it is out of service. Run the load that failed again, or '{}'", command("service in")));
  }

  void examine_clock() {
    const std::string time = fact(ask(Command::clock, "time"), "time");
    if (time.empty()) return checkup_.unknown("clock", "it does not give its time");
    const auto parse = [&] { return std::optional(DateTime::require(time)); };
    check_clock(checkup_, result_or({}, parse), config_.get(keys().clock_tolerance), command("set-clock"));
  }

  void examine_files() {
    Strings sizes;
    Strings as_given;
    std::size_t swapped = 0;
    for (const char file : std::string_view("0123456789")) {
      const Facts facts = ask(Command::file_status, "file", std::string{file, rs});
      if (const std::string reply = fact(facts, "reply"); reply.find_first_not_of('0', 1) < 5)
        as_given.emplace_back(1, file);
      const auto reserved = parse_integer(fact(facts, "reserved")).value_or(0);
      const auto unused = parse_integer(fact(facts, "unused")).value_or(0);
      swapped += unused > reserved ? 1 : 0;
      if (reserved > 0) sizes.push_back(strf("{} uses {} of {} bytes", file, reserved - unused, reserved));
    }
    if (swapped > 0) {
      return checkup_.wrong("files",
                            "it gives their unused bytes before their size, so 'dct-load --replace' may find no room "
                            "for a list. Load the whole folder instead");
    }
    if (!as_given.empty())
      return checkup_.unknown(
          "files", strf("it has the files {}; the manual does not say how to read their sizes", join(as_given, ", ")));
    if (sizes.empty()) return checkup_.unknown("files", "it does not describe them");
    checkup_.right("files", join(sizes, "; "));
  }

  void examine_dump() {
    if (exchange_.settings().at_break)
      return checkup_.unknown("dump", "no file is read beside a poller that must not wait");
    Strings records;
    const auto failure =
        failure_of([&] { records = read_records(exchange_, address_, '0', no_reporter()); }, concerns_one_device);
    if (failure)
      return checkup_.wrong("dump",
                            failure->cause + ". So dct-dump will fail, and 'dct-load --replace' may need --force");
    const bool took_several_blocks = join(records, " ").size() > Settings{}.frame_size;
    if (took_several_blocks)
      return checkup_.right("dump", strf("it gives file 0 whole, with {}", counted(records.size(), "record")));
    checkup_.unknown("dump", "its file 0 fits one block, which does not show whether it gives longer files whole");
  }

  /// The whole records in the first block of the queue. That block is not acknowledged.
  std::string oldest_transactions() {
    for (int tries = 0; tries < 2; ++tries) {
      exchange_.take_break();
      const Heard heard = exchange_.peek(address_, body_of(Command::read_file, std::string{'9', rs}));
      if (heard.kind == Heard::Kind::data) return heard.text.substr(0, heard.text.rfind(rs) + 1);
    }
    return {};
  }

  void examine_transactions() {
    const std::string block = oldest_transactions();
    const TransactionShape ours = read_transaction_shape(config_);
    const std::vector<Transaction> transactions = parse_block(block, ours);
    if (transactions.empty()) {
      return checkup_.unknown("transactions",
                              "it shows none, so STAMP_DIGITS and SEQUENCE cannot be checked. Stop the poller, "
                              "clock three times, and run the doctor again");
    }
    if (!exchange_.status(address_).transactions_wait())
      checkup_.right("queue",
                     "its status does not say that transactions wait. The jobs poll before they wipe anything");
    judge_shape(block, ours);
  }

  /// Digits can make sense in two ways, so the settings are wrong only if they give no times at all.
  void judge_shape(const std::string& block, const TransactionShape& ours) {
    const TransactionShape other{6, ours.stamp_digits != 6 ? fits(block, {6, true}) : !ours.sequence};
    const bool other_fits = fits(block, other);
    if (has_times(block, ours)) {
      const bool is_telling =
          other_fits && (other.sequence ? parse_block(block, ours).size() >= 3 : !fits(block, ours));
      return checkup_.unknown(
          "transactions",
          strf("the oldest has {}. If that is not what was entered, correct STAMP_DIGITS and SEQUENCE{}",
               oldest_as(block, ours),
               is_telling ? strf("; STAMP_DIGITS=6 SEQUENCE={:d} gives {}", other.sequence, oldest_as(block, other))
                          : ""));
    }
    if (!other_fits) {
      return checkup_.wrong("transactions",
                            strf("they do not end with a time of day. The oldest is {}: set STAMP_DIGITS "
                                 "to the length of its stamp, or to 0 if it has none",
                                 quote(parse_block(block, {0, false}).front().data)));
    }
    checkup_.wrong(
        "transactions", "they have times of day only if the oldest has " + oldest_as(block, other),
        {Need::of(keys().stamp_digits, static_cast<int>(other.stamp_digits), static_cast<int>(ours.stamp_digits)),
         Need::of(keys().sequence, other.sequence, ours.sequence)});
  }

  const Config& config_;
  Exchange& exchange_;
  char address_;
  Checkup& checkup_;
};

}  // namespace
}  // namespace of_dct

void examine_dct(const Config& config, const dct::Settings& settings, Line& line, const std::string& port,
                 Checkup& checkup) {
  using namespace of_dct;
  const LineSettings configured = line.settings();
  std::string addresses = config.get(keys().terminals).value_or(keys().terminals.default_text());
  Exchange exchange(line, settings);
  exchange.settings().on_answer = [&](char) { checkup.count_request(); };
  const auto any_answers = [&](Exchange& asking, std::string_view among) {
    return std::ranges::any_of(among, [&](char address) {
      checkup.count_request();
      return !failure_of([&] { asking.status(address); }, concerns_one_device);
    });
  };
  Exchange quick(line, {.timeout = search_wait, .retries = 0, .at_break = settings.at_break});
  // With "all", most addresses are meant to be unused.
  if (addresses.size() == all_addresses.size()) {
    std::string used = addresses;
    std::erase_if(used, [&](const char& address) { return !any_answers(quick, {&address, 1}); });
    addresses = used.empty() ? addresses.substr(0, 2) : used;
  }
  // A poller that lends its line only briefly has found a terminal with these settings.
  if (!settings.at_break && !any_answers(exchange, addresses)) {
    search_line(line, at_usual_speeds(usual_forms),
                [&] { return any_answers(quick, std::string_view(addresses).substr(0, 2)); });
  }
  for (const char address : addresses) {
    checkup.begin("dct", strf("{} on {}", terminal_name(address), port));
    checkup.guarded([&] {
      const Status status = exchange.status(address);
      report_line(line, configured, keys(), checkup);
      Terminal(config, exchange, address, checkup).examine(status);
    });
  }
}

}  // namespace shopwire::doctor
