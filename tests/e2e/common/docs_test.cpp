#include "support/walkthrough.hpp"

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

TEST_CASE("the walk-through works as it is written") {
  follow_walkthrough(Sandbox(), [](const std::string& line) { return line; });
}

TEST_CASE("each link between the pages leads to a file, and to a heading in it") {
  std::vector<Path> pages{source_path("README.md"), source_path("CHANGELOG.md"), source_path("CONTRIBUTING.md")};
  for (const std::string& name : list_folder(source_path("docs"))) {
    if (name.ends_with(".md")) pages.push_back(source_path("docs") / name);
  }
  const auto has_heading = [](const Path& page, const std::string& anchor) {
    return std::ranges::any_of(lines_of(read_file(page)), [&](const std::string& line) {
      return line.starts_with('#') && replace_all(lower(trim(replace_all(line, "#", ""))), " ", "-") == anchor;
    });
  };
  for (const Path& page : pages) {
    const std::string text = read_file(page);
    for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
      const std::string link = text.substr(at + 2, text.find(')', at) - at - 2);
      const Strings parts = split(link, '#');
      const Path target = parts[0].empty() ? page : folder_of(page) / parts[0];
      INFO(show(page), ": ", link);
      REQUIRE(path_exists(target));
      if (parts.size() > 1) CHECK(has_heading(target, parts[1]));
    }
  }
}

}  // namespace
}  // namespace shopwire::test
