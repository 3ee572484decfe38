#include <set>

#include "packages/prefix.hpp"
#include "support/xgatdll_checks.hpp"

// The DLLs from C programs, and what the Windows files export and import.

namespace shopwire::test {
namespace {

TEST_CASE("xgatdll.dll from a C program") {
  for (const Bits bits : {Bits::sixty_four, Bits::thirty_two}) {
    if (!wine_runs(bits)) continue;
    const Path program =
        source_path(bits == Bits::sixty_four ? "build-win64" : "build-win32") / "xgatdll/xgatdll_client.exe";
    const std::string client = strf("{} \"{}\"", wine(bits).loader(), show(program));
    check_xgatdll_vectors(client, wine(bits).environment());
    check_xgatdll_other_functions(client, wine(bits).environment());
  }
}

TEST_CASE("the drop-in xGatDll.dll from a 32-bit C program, by name and by ordinal") {
  if (!wine_runs(Bits::thirty_two)) return;
  const Wine& windows = wine(Bits::thirty_two);
  const std::string client =
      strf("{} \"{}\" \"{}\"", windows.loader(), show(source_path("build-win32/xgatdll/any_call.exe")),
           show(windows.tools() / "drop-in/xGatDll.dll"));
  check_xgatdll3_recorded_calls(client, windows.environment());
  check_xgatdll3_session(client, windows.environment());
  for (const bool by_ordinal : {false, true}) check_xgatdll3_exports(client, by_ordinal, windows.environment());
}

TEST_CASE("the 32-bit files import only what Windows XP has") {
  // Before you add a name to that list, look up in Microsoft's documentation since when Windows has it.
  const Strings listed = lines_of(read_file(source_path("tests/data/windows-xp-imports.txt")));
  const std::set<std::string> known(listed.begin(), listed.end());
  const Path folder = source_path("build-win32/bin");
  Strings files{"../drop-in/xGatDll.dll"};
  for (const std::string& name : list_folder(folder)) {
    if (name.ends_with(".exe") || name.ends_with(".dll")) files.push_back(name);
  }
  std::set<std::string> imported;
  const Sandbox box;
  for (const std::string& file : files) {
    const std::string listing = box.ok(strf("/usr/bin/i686-w64-mingw32-objdump -p \"{}\"", show(folder / file)));
    const std::size_t start = listing.find("DLL Name:");
    for (const std::string& line : lines_of(listing.substr(start, listing.find("\nThe", start) - start))) {
      const auto parts = words(line);
      if (line.starts_with('\t') && parts.size() == 3 && all_digits(parts[1])) imported.emplace(parts[2]);
    }
  }
  CHECK(imported.contains("CreateFileW"));
  std::erase_if(imported, [&](const std::string& name) { return known.contains(name); });
  CHECK(join(Strings(imported.begin(), imported.end()), " ") == "");
}

std::set<std::string> names_after(const std::string& listing, std::string_view mark) {
  std::set<std::string> names;
  for (const std::string& line : lines_of(listing)) {
    if (const auto parts = words(line); line.find(mark) != std::string::npos && parts.size() <= 3)
      names.emplace(parts.back());
  }
  return names;
}

TEST_CASE("both DLLs export every function undecorated, and nothing needs more than Windows itself") {
  const Sandbox box;
  const auto functions = names_after(
      box.ok(strf("/usr/bin/nm -D --defined-only \"{}\"", show(built_path("../xgatdll/libxgatdll.so")))), " T ");
  CHECK(functions.size() == 65);
  for (const char* file : {"xgatdll.dll", "32-bit/xgatdll.dll", "wmsync.exe", "dct-poll.exe"}) {
    const std::string listing =
        box.ok(strf("/usr/bin/x86_64-w64-mingw32-objdump -p \"{}\"", show(wine().tools() / file)));
    for (const std::string& library : names_after(listing, "DLL Name:"))
      CHECK_HAS("advapi32.dll kernel32.dll msvcrt.dll ws2_32.dll mswsock.dll", lower(library));
    if (!std::string_view(file).ends_with(".dll")) continue;
    const auto exported = names_after(listing.substr(listing.find("[Ordinal/Name Pointer] Table")), "] ");
    CHECK(std::includes(exported.begin(), exported.end(), functions.begin(), functions.end()));
    CHECK(exported.contains("Totik"));
    CHECK(join(Strings(exported.begin(), exported.end()), "").find('@') == std::string::npos);
    CHECK_HAS(listing, std::string_view(file).starts_with("32") ? "pei-i386" : "pei-x86-64");
  }
}

}  // namespace
}  // namespace shopwire::test
