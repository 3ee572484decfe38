#include "support/scales.hpp"

// The .deb and the tarball that scripts/package.sh left in dist/.

namespace shopwire::test {
namespace {

std::string package_named(std::string_view ending) {
  for (const std::string& name : list_folder(source_path("dist"))) {
    if (name.ends_with(ending)) return '"' + show(source_path("dist") / name) + '"';
  }
  throw std::runtime_error("run scripts/package.sh first");
}

void check_installed(SimulatedShop& shop, const Path& prefix) {
  shop.environment = {strf("PATH={}:/usr/bin:/bin", show(prefix / "bin"))};
  shop.write("prices.csv", "plu;name;price\n1;Año;2,50\n");
  shop.ok(show(prefix / "share/shopwire/scripts/morning-load.sh") + " .");
  shop.tell("sell 5");
  shop.ok(show(prefix / "share/shopwire/scripts/nightly-close.sh") + " .");
  CHECK(as_ledger(shop.lines("TOTIK.ASC")) == shop.lines("ledger"));
  CHECK(list_folder(prefix / "bin") == list_folder(built_path("")));
  CHECK(list_folder(prefix / "share/man/man1").size() == list_folder(prefix / "bin").size());
  CHECK_HAS(read_file(prefix / "share/bash-completion/completions/wmplw"), "complete -o default");
  CHECK_HAS(read_file(prefix / "share/doc/shopwire/licenses/libfmt-dev.txt"), "Zverovich");
}

TEST_CASE("a shop's day runs from the .deb's files") {
  SimulatedShop shop("--ledger ledger");
  shop.environment = {"PATH=/usr/bin:/bin"};
  shop.ok(strf("/usr/bin/dpkg-deb -x {} root", package_named(".deb")));
  check_installed(shop, shop.path("root/usr"));
}

TEST_CASE("a shop's day runs from the tarball, wherever it is unpacked, and a program builds against its libraries") {
  SimulatedShop shop("--ledger ledger");
  shop.environment = {"PATH=/usr/bin:/bin"};
  make_folder(shop.path("moved"));
  shop.ok(strf("/bin/tar -xzf {} -C moved --strip-components=1", package_named(".tar.gz")));
  check_installed(shop, shop.path("moved"));
  shop.write("app/CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.20)
project(app CXX)
find_package(shopwire 1 REQUIRED)
add_executable(app app.cpp headers.cpp)
target_link_libraries(app shopwire::core shopwire::xgatdll))");
  shop.write("app/app.cpp", R"(#include <xgatdll.h>
#include <maxima/catalog.hpp>
int main() { return shopwire::maxima::record_type("iva").file + bloq('S', 0); })");
  // Each installed header must find all that it includes, and the names of release 1.0.0 must still be there.
  std::string uses_all;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(shop.path("moved/include/shopwire"))) {
    const bool needs_more = entry.path().filename() == "windows.hpp";
    if (entry.is_regular_file() && !needs_more) uses_all += strf("#include \"{}\"\n", show(entry.path()));
  }
  shop.write("app/headers.cpp", uses_all + R"(#include <base/saved_set.hpp>
#include <base/store.hpp>
bool old_names() { return shopwire::maxima::record_type(shopwire::cite("x")).sound({}); })");
  shop.ok(strf("/usr/bin/env cmake -S app -B app/build -DCMAKE_PREFIX_PATH={}", show(shop.path("moved"))));
  shop.ok("/usr/bin/env cmake --build app/build");
  shop.fails(33 + 1, show(shop.path("app/build/app")));
}

}  // namespace
}  // namespace shopwire::test
