#include "support/closes.hpp"

#include <algorithm>

namespace shopwire::test {

Strings closes_in(const Sandbox& box) {
  Strings found;
  for (const std::string& folder : list_folder(box.path(""))) {
    if (!folder.starts_with("closes")) continue;
    for (const std::string& name : list_folder(box.path(folder))) {
      if (!name.starts_with('.')) found.push_back(strf("{}/{}", folder, name));
    }
  }
  return found;
}

Strings lines_of_closes(const Sandbox& box, std::string_view file) {
  Strings all;
  for (const std::string& close : closes_in(box)) {
    for (std::string& line : lines_of(box.read(strf("{}/{}", close, file)))) all.push_back(std::move(line));
  }
  return all;
}

std::int64_t field_sum(const Strings& lines, std::size_t field) {
  std::int64_t sum = 0;
  for (const std::string& line : lines) sum += parse_integer(words(line).at(field)).value();
  return sum;
}

std::int64_t ledger_total(const Strings& ledger) {
  Strings headers = ledger;
  std::erase_if(headers, [](const std::string& line) { return words(line).at(2) != "header"; });
  return field_sum(headers, 3);
}

std::string difference_from_ledger(const Sandbox& box, Strings ledger) {
  Strings saved = as_ledger(lines_of_closes(box, "TOTIK.ASC"));
  std::ranges::sort(saved);
  std::ranges::sort(ledger);
  if (saved != ledger) return strf("the closes have {} lines, and the ledger {}", saved.size(), ledger.size());
  const std::int64_t vendors = field_sum(lines_of_closes(box, "ACVNR.ASC"), 8);
  const std::int64_t plus = field_sum(lines_of_closes(box, "ACPLR.ASC"), 4);
  if (vendors == ledger_total(ledger) && plus == vendors) return {};
  return strf("the vendors have {}, the PLUs {}, and the ledger {}", vendors, plus, ledger_total(ledger));
}

std::string TicketText::header(std::int64_t plus, std::int64_t minus, int operations, int payment) const {
  return strf(
      "S {:02} 000000 {:02} 9 {:08} {:08} 0000000000 {} 000000 000000 {:06} {} 000000 0 000000 0 {:05} 0 01\r\n",
      section, vendor, plus, minus, payment, number, time, operations);
}

std::string TicketText::operation(int plu, int quantity, int price, std::int64_t amount, int type,
                                  int cancelled) const {
  return strf("S {:02} 000000 {:02} {} {:08} {:08} {:010} 0 {:06} 000000 {:06} {} 000000 {} 000000 0 00000 0 01\r\n",
              section, vendor, type, quantity, price, amount, plu, number, time, cancelled);
}

void check_closes(const Sandbox& box, const Strings& ledger, const std::string& status, std::size_t closes) {
  CHECK(difference_from_ledger(box, ledger) == "");
  CHECK(closes_in(box).size() == closes);
  CHECK(list_folder(box.path("closes")).size() == closes);
  CHECK(status == "S 0: selling, no tickets, " + counted(closes, "grand total"));
}

void write_two_tickets(const Sandbox& box) {
  const TicketText first{.number = 41};
  const TicketText second{.number = 42, .time = "05 17 21 12 26", .vendor = 3};
  box.write("TOTIK.ASC", first.header(1359, 0, 2) + first.operation(7, 1250, 895, 1119) +
                             first.operation(8, 2, 120, 240, 2) + second.header(448, 0, 1, 0) +
                             second.operation(7, 500, 895, 448));
  box.write("PLR.ASC", encode_text(plu_line(0, 7, "AÑOJO", 895), Charset::windows1252));
  box.write("VNR.ASC", "S 00 03 Obrador\r\n");
}

}  // namespace shopwire::test
