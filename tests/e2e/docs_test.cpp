#include "support/sandbox.hpp"

namespace shopwire::test {
namespace {

TEST_CASE(
    "the generated pages are current: run 'shopwire reference >docs/tools.md' and 'shopwire keys >docs/keys.md'") {
  const Sandbox box;
  CHECK((box.ok("shopwire reference") == read_file(source_path("docs/tools.md"))));
  CHECK((box.ok("shopwire keys") == read_file(source_path("docs/keys.md"))));
}

TEST_CASE("shopwire lists every tool, and writes its man page") {
  const Sandbox box;
  const std::string list = box.ok("shopwire");
  box.ok("shopwire man pages");
  for (const std::string& tool : list_folder(built_path(""))) {
    if (tool != "shopwire") CHECK_HAS(list, "  " + tool + ' ');
    CHECK_HAS(box.read("pages/" + tool + ".1"), ".SH EXIT STATUS");
  }
}

TEST_CASE("bash completes options and subcommands") {
  const Sandbox box;
  box.write("c.sh", box.ok("shopwire completion") + R"(
COMP_WORDS=(wmplw --ver) COMP_CWORD=1; _shopwire wmplw; echo "${COMPREPLY[*]}"
COMP_WORDS=(shopwire ch) COMP_CWORD=1; _shopwire shopwire; echo "${COMPREPLY[*]}")");
  CHECK(box.ok("/bin/bash c.sh") == "--verify --version\ncheck\n");
}

TEST_CASE("shopwire check passes the example, and names a mistake") {
  const Sandbox box;
  const std::string example = read_file(source_path("PARGAT.INI.example"));
  box.write("good.ini", example);
  CHECK_HAS(box.ok("shopwire check good.ini"), "is in order");
  box.write("bad.ini", replace_all(example, "TIMEOUT=4", "TIMEOUT=four"));
  CHECK_HAS(box.fails(4, "shopwire check bad.ini"), "TIMEOUT is 'four'");
  box.write("bad.ini", replace_all(example, "REINTENTS", "REINTENTOS"));
  CHECK_HAS(box.fails(4, "shopwire check bad.ini"), "unknown key REINTENTOS");
}

}  // namespace
}  // namespace shopwire::test
