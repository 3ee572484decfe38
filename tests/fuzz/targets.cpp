#include "fuzz/targets.hpp"

#include <stdexcept>

#include "app/all_keys.hpp"
#include "base/format.hpp"
#include "base/garbled.hpp"
#include "dct/files.hpp"
#include "dct/routine.hpp"
#include "dct/transaction.hpp"
#include "dct/value_list.hpp"
#include "explain/explain.hpp"
#include "formula/intel_hex.hpp"
#include "formula/record.hpp"
#include "formula/record_file.hpp"
#include "formula/table.hpp"
#include "fuzz/workbooks.hpp"
#include "link/slip.hpp"
#include "link/telnet.hpp"
#include "logo/logo_file.hpp"
#include "maxima/record_file.hpp"
#include "maxima/ticket_builder.hpp"
#include "prices/price_list.hpp"
#include "prices/sync_state.hpp"
#include "records/table.hpp"
#include "report/report.hpp"
#include "report/report_views.hpp"
#include "sim/dct/multidrop.hpp"
#include "sim/formula/sysnet.hpp"
#include "sim/indicator/indicators.hpp"
#include "sim/maxima/shop.hpp"
#include "store/journal_snapshot.hpp"

namespace shopwire::fuzz {
namespace {

void insist(bool holds) {
  if (!holds) throw std::logic_error("a parser broke its promise");
}

/// For a target that tries several parsers on one input.
void refusal_is_fine(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    insist(!has_control_characters(printable(error.cause)));
  }
}

TextFile as_file(std::string_view input) { return {"f", decode_file(std::string(input))}; }

/// The input as a file, and its halves as a request and its answer in each family.
void explained(std::string_view input) {
  const auto check = [](const explain::Explanation& line) { insist(!has_control_characters(line.text)); };
  const std::size_t cut = std::min(input.find('\n'), input.size());
  for (const char* tool : {"wm", "formula", "dct", "indicator"}) {
    const std::string trace =
        strf("# shopwire-trace 1 {}\n0 > {}\n0 < {}\n", tool, to_hex(bytes_of(input.substr(0, cut))),
             to_hex(bytes_of(input.substr(std::min(cut + 1, input.size())))));
    explain::explain_file({"f", trace}, {}, check);
  }
  explain::explain_file(as_file(input), {}, check);
}

void each_frame(std::string_view input, const Splitter& split, const std::function<void(std::string_view)>& visit) {
  while (!input.empty()) {
    const std::size_t length = split(input);
    insist(length <= input.size());
    visit(length == 0 ? input : input.substr(0, length));
    input.remove_prefix(length == 0 ? input.size() : length);
  }
}

const std::vector<maxima::RecordType>& scale_types() {
  static const auto types = maxima::record_types({2});
  return types;
}

void scale_frames(std::string_view input) {
  const ByteView bytes = bytes_of(input);
  insist(maxima::password_in(bytes, {}).size() <= 3);
  sim::ShopOptions options;
  options.dialect.reset();
  sim::ScaleShop(options).answer(bytes);
  const auto reply = maxima::parse_reply(bytes);
  if (!reply) return;
  const auto show_if_valid = [&](const maxima::RecordType& type) {
    if (type.is_valid(reply->data))
      insist(!has_control_characters(join(type.to_row({{}, 0, reply->data}, Charset::cp850), "")));
  };
  for (const maxima::RecordType& type : scale_types()) show_if_valid(type);
  static const maxima::TicketTypes tickets(110);
  if (tickets.is_valid(reply->data)) show_if_valid(tickets.of(reply->data));
}

void scale_records(std::string_view input) {
  const TextFile file = as_file(input);
  for (const maxima::RecordType& type : scale_types()) {
    if (type.write_size == 0) continue;
    refusal_is_fine([&] {
      for (const maxima::Record& record :
           parse_records(type, file, guess_format(file), Charset::windows1252, maxima::Destination{}))
        insist(type.is_valid(record.data));
    });
  }
}

void price_list(std::string_view input) {
  const TextFile file = as_file(input);
  Reporter nobody;
  static const maxima::RecordType type = maxima::record_type("pl");
  for (const maxima::Article& article :
       maxima::read_price_list({file, guess_format(file)}, {{}, Charset::cp850, 2, true, true, {}}, nobody))
    insist(type.is_valid(article.data));
}

void workbook(std::string_view input) {
  constexpr std::size_t limit = std::size_t{1} << 20;
  const std::string xml(input);
  for (const std::string& file : {xml, xlsx_around(xml, xml, xml), ods_around(xml)}) {
    refusal_is_fine([&] {
      const TableFile table{{"f", ""}, Format::csv, read_workbook(file, limit)};
      for (const Sheet& sheet : table.sheets.value()) {
        for (const Sheet::Row& row : sheet.rows) insist(is_utf8(join(row.cells, " ")));
      }
      Reporter nobody;
      maxima::read_price_list(table, {}, nobody);
    });
  }
}

void lists(std::string_view input) {
  Reporter nobody;
  find_garbling(as_file(input).text, Charset::windows1252);
  for (const char* name : {"f.csv", "f.txt"}) {
    const TextFile file{name, as_file(input).text};
    refusal_is_fine([&] { dct::read_validation_file('2', {file, guess_format(file)}, {}, nobody); });
    refusal_is_fine([&] { dct::read_value_list({file, guess_format(file)}, {.has_messages = true}, nobody); });
    for (const auto& table :
         {std::optional<formula::Table>(), std::optional(formula::Table::require("T", 0, "CODE:13:digits,NAME:20"))})
      refusal_is_fine(
          [&] { insist(is_ascii(join(formula::parse_record_file({file}, {}, 1, table, no_reporter()), ""))); });
  }
}

void tickets(std::string_view input) {
  sales::Report report({}, true);
  sales::TicketBuilder builder([&](const sales::Ticket& ticket) { report.add(ticket); });
  sales::read_ticket_text(as_file(input), [&](const sales::TicketLine& line) { builder.add(line); });
  builder.finish();
  sales::Money by_plu = 0;
  for (const auto& [plu, sold] : report.by_plu) by_plu += sold.amount;
  insist(by_plu == report.all.amount && !sales::report_page(report, {}).empty());
}

void ini(std::string_view input) {
  const Ini parsed(as_file(input));
  unknown_keys(parsed, app::all_keys());
  refusal_is_fine([&] { check_values(parsed, app::all_keys()); });
  for (const IniEntry& entry : parsed.entries()) {
    refusal_is_fine([&] { in_seconds().parse("s", entry.value); });
    refusal_is_fine([&] { require_address("s", entry.value); });
    refusal_is_fine([&] { require_int_list("s", entry.value, 0, 99); });
    refusal_is_fine([&] { DateTime::require(entry.value); });
    refusal_is_fine([&] { dct::require_addresses("s", entry.value); });
    refusal_is_fine([&] { formula::Table::require("T", 0, entry.value).commands(1); });
  }
  parsed.numbered_sections("terminal");
}

void stored(std::string_view input) {
  const Path journal = "/shop/.OUT.journal";
  refusal_is_fine([&] { JournalSnapshot::last_in(input, journal); });
  refusal_is_fine([&] { FileMarks::parse(input); });
  refusal_is_fine([&] { parse_state(input, "state"); });
  refusal_is_fine([&] { maxima::parse_sync_state(input); });
  // A fuzzer cannot guess an entry's fingerprint, so it is supplied.
  const std::string body(input.substr(0, input.find('\n')));
  for (const std::string& version : {version_line("journal"), std::string(journal_version_line)}) {
    refusal_is_fine([&] {
      const JournalSnapshot entry =
          JournalSnapshot::last_in(strf("{}{}\t{}", version, fingerprint(body), body), journal);
      insist(JournalSnapshot::last_in(std::string(journal_version_line) + entry.line(journal), journal).devices ==
             entry.devices);
    });
  }
}

void formula_frames(std::string_view input) {
  sim::SysnetOptions options;
  options.device.check = formula::Check::none;
  options.given_records = {"12|a|"};
  sim::Sysnet network(options);
  for (const auto check : {formula::Check::sum, formula::Check::exclusive_or, formula::Check::none}) {
    each_frame(
        input, [&](std::string_view bytes) { return split_frames(bytes, check); },
        [&](std::string_view bytes) {
          if (check == formula::Check::none) network.answer(bytes, {});
          const auto frame = parse_frame(bytes, check);
          if (!frame) return;
          const formula::Record record = formula::decode_record(frame->address, {}, frame->text, {.source_byte = true});
          insist(!has_control_characters(join(record.fields, "")));
          for (int kind = 0; kind <= 4; ++kind)
            formula::BarcodeRule{0, 0, static_cast<formula::CheckDigit>(kind)}.fault(record);
        });
  }
}

void dct_frames(std::string_view input) {
  sim::Multidrop terminals({});
  each_frame(input, dct::split_frames, [&](std::string_view bytes) {
    terminals.answer(bytes, {});
    dct::parse_reply(bytes);
  });
  insist(dct::parse_reply(dct::encode_reply(input)) == input);
  for (const dct::Transaction& transaction : dct::parse_block(input, {6, input.size() % 2 == 0}))
    insist(!has_control_characters(transaction.data) && !transaction.identity().empty());
  for (const char* body : {"1", "6", "7", "9A", "F", "MA", "MB", "Q", "R"}) {
    for (const auto& fact : dct::decode_reply(body, input)) insist(!has_control_characters(fact.second));
  }
}

void dct_files(std::string_view input) {
  for (const char file : {'0', '1', '2', '8', 'a'})
    refusal_is_fine([&] { dct::cut_into_bodies("9C2", dct::parse_file(file, as_file(input)), 32); });
}

void indicator_frames(std::string_view input) {
  using namespace indicator;
  each_frame(input, split_direct, [](std::string_view frame) { parse_direct(frame).value_or(Reading{}).row(); });
  each_frame(input, split_network,
             [](std::string_view frame) { parse_record(parse_network(frame).value_or(NetworkReply{}).answer); });
  each_frame(input, split_labels, [](std::string_view frame) { parse_label(frame).value_or(Label{}).row(); });
}

}  // namespace

const std::map<std::string, void (*)(std::string_view)>& targets() {
  static const std::map<std::string, void (*)(std::string_view)> all{
      {"scale-frames", scale_frames},
      {"scale-records", scale_records},
      {"price-list", price_list},
      {"picture", [](std::string_view input) { maxima::picture_to_logo(maxima::top_logo, bytes_of(input)); }},
      {"workbook", workbook},
      {"lists", lists},
      {"tickets", tickets},
      {"ini", ini},
      {"stored", stored},
      {"trace", [](std::string_view input) { parse_trace(as_file(input)); }},
      {"explain", explained},
      {"telnet",
       [](std::string_view input) {
         insist(Telnet().decode(input).size() <= input.size() && Telnet().decode(Telnet::escape(input)) == input);
       }},
      {"slip",
       [](std::string_view input) {
         parse_slip_frame(input);
         const std::string frame = slip_frame({{1, 2}, {3, 4}, Bytes(input.begin(), input.end())}, 5);
         const auto packet = parse_slip_frame(std::string_view(frame).substr(1, frame.size() - 2));
         insist(input.size() > 60'000 || (packet && chars_of(packet->payload) == input));
       }},
      {"formula-frames", formula_frames},
      {"intel-hex", [](std::string_view input) { formula::check_intel_hex(as_file(input)); }},
      {"dct-frames", dct_frames},
      {"dct-files", dct_files},
      {"exe", [](std::string_view input) { dct::Routine(bytes_of(input)).relocated(0xFFF0); }},
      {"indicator-frames", indicator_frames},
  };
  return all;
}

void run_target(const std::string& name, std::string_view input) {
  refusal_is_fine([&] { targets().at(name)(input); });
}

}  // namespace shopwire::fuzz
