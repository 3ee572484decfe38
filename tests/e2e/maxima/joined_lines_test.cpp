#include "support/scales.hpp"

// Files whose line ends are missing, and names that a program has cut by bytes.

namespace shopwire::test {
namespace {

std::string without_end(std::string line) {
  line.pop_back();
  return line;
}

TEST_CASE("records of exactly the layout's width need no line ends") {
  std::string lines;
  for (int plu = 1; plu <= 600; ++plu) lines += plu_line(0, plu, strf("AÑEJO {}", plu), 100 + plu);
  for (const char* command : {"wmplw PLW.ASC", "wmsync S 0 PLW.ASC"}) {
    const HookedShop shop;
    shop.write("PLW.ASC", encode_text(replace_all(lines, "\n", ""), Charset::windows1252));
    shop.ok(command);
    CHECK(shop.ok("wmplr S 0 1 600 -") == lines);
  }
}

TEST_CASE("two files that were joined without a line end give each article its own price") {
  const HookedShop shop;
  const std::string ham = plu_line(0, 1, "HAM", 1890);
  const std::string rest = plu_line(0, 2, "EGGS", 250) + plu_line(0, 3, "MILK", 95);
  CHECK(shop.fails(0, "wmplw - --verify", without_end(ham) + rest) == "");
  CHECK(shop.ok("wmplr S 0 1 3 -") == ham + rest);
  shop.ok("wmprplw -", "S 00 00000001 000111S 00 00000002 000222");
  CHECK(shop.ok("wmprplr S 0 1 2 -") == "S 00 00000001 000111\nS 00 00000002 000222\n");
}

TEST_CASE("any other text that holds a further record is refused") {
  HookedShop shop;
  const std::string ham = without_end(plu_line(0, 1, "HAM", 1890));
  const std::string eggs = plu_line(0, 2, "EGGS", 250);
  const std::vector<std::pair<std::string, std::string>> cases{
      {"wmplw -", ham + " " + eggs},
      {"wmplw -", ham.substr(0, 30) + eggs},
      {"wmplw -", ham + eggs.substr(16)},
      {"wmplw -", ham.substr(0, 46) + eggs.substr(39)},
      {"wmsync S 0 - --truncate-names", ham + " " + eggs},
      {"wmvnw -", "S 00 00 AnaS 00 01 Luis\n"},
      {"wmcaw -", "S 00 00 CARNICAS MUNEZ, S.A.S 01 01 CALLE MAYOR\n"},
      {"wmpliw -", "S 00 00000001 CERDO, SALS 00 00000002 LECHE\n"}};
  for (const auto& [command, input] : cases) {
    const std::string message = shop.fails(4, command, input);
    CHECK_HAS(message, "holds another record");
    CHECK(count_of(message, "sends such lines all the same") == 0);
  }
  CHECK(shop.scale.take_requests().empty());
}

TEST_CASE("a text that only resembles a record is sent") {
  const HookedShop shop;
  shop.ok("wmcaw -", "S 00 00 LUNES 09 14 H\nS 00 01 ABIERTOS 00 24 H\n");
  CHECK_HAS(shop.fails(0, "wmplw -", plu_line(0, 1, "JAMON IBERICO DE BELLOTA REF 123456", 1)), "loses ' REF 123456'");
}

TEST_CASE("half of a UTF-8 character at the end of a name is left out, with a warning") {
  const HookedShop shop;
  const std::string cut = replace_all(plu_line(0, 1, "JAMÓN CURADO DE MONTA?", 1), "?  ", "\xC3");
  CHECK_HAS(shop.fails(0, "wmplw -", cut), "line 1 has half of a UTF-8 character");
  CHECK(shop.ok("wmplr S 0 1 1 -") == plu_line(0, 1, "JAMÓN CURADO DE MONTA", 1));
}

TEST_CASE("a letter that could be half of a character is sent, and named unless the encoding is given") {
  const HookedShop shop;
  const std::string line = encode_text(plu_line(0, 1, "ROMÃ", 1), Charset::windows1252);
  CHECK_HAS(shop.fails(0, "wmplw -", line), "--encoding windows-1252");
  CHECK(shop.fails(0, "wmplw - --encoding windows-1252", line) == "");
  CHECK(shop.ok("wmplr S 0 1 1 -") == plu_line(0, 1, "ROMÃ", 1));
}

}  // namespace
}  // namespace shopwire::test
