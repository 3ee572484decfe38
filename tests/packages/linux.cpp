#include "packages/prefix.hpp"
#include "support/scales.hpp"
#include "support/walkthrough.hpp"

// The .deb and the tarball that scripts/package.sh left in dist/.

namespace shopwire::test {
namespace {

std::string quoted_package(std::string_view ending) { return '"' + show(package_named(ending)) + '"'; }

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
  shop.ok(strf("/usr/bin/dpkg-deb -x {} root", quoted_package(".deb")));
  check_installed(shop, shop.path("root/usr"));
}

TEST_CASE("a shop's day runs from the tarball, wherever it is unpacked, and a program builds against its libraries") {
  SimulatedShop shop("--ledger ledger");
  shop.environment = {"PATH=/usr/bin:/bin"};
  make_folder(shop.path("moved"));
  shop.ok(strf("/bin/tar -xzf {} -C moved --strip-components=1", quoted_package(".tar.gz")));
  check_installed(shop, shop.path("moved"));
  shop.write("app/CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.20)
project(app CXX)
find_package(shopwire 1 REQUIRED COMPONENTS core xgatdll)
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
  CHECK_HAS(shop.fails(1, "/usr/bin/env cmake app/build -DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON"), "not found: fmt");
}

TEST_CASE("lintian finds no error in the .deb, which is compressed with xz") {
  Sandbox box;
  box.environment = {"PATH=/usr/bin:/bin", "HOME=" + show(box.path(""))};
  CHECK_HAS(box.ok("/usr/bin/ar t " + quoted_package(".deb")), "data.tar.xz");
  const Result result = box.run("/usr/bin/lintian --allow-root --fail-on error " + quoted_package(".deb"));
  CHECK_MESSAGE(result.code == 0, result.out, result.err);
}

/// dpkg really installs it, but into overlays in a mount namespace, which vanish with the script.
constexpr const char* install_script = R"sh(set -e
mkdir layers && mount -t tmpfs none layers
for top in usr etc var; do
  mkdir layers/$top layers/$top.work
  mount -t overlay none -o lowerdir=/$top,upperdir=layers/$top,workdir=layers/$top.work /$top
done
dpkg -i "$1" >&2
stat -c '%U %G %a' /var/lib/shopwire
ls /lib/systemd/system/*-poll.service
echo "enabled: $(find /etc/systemd -name '*-poll.service' | wc -l)"
read -r _ <done
touch /var/lib/shopwire/journal
dpkg --purge shopwire >&2
ls /var/lib/shopwire
)sh";

TEST_CASE(
    "the installed .deb has its group, folder and units, and a user who is not root can follow the walk-through") {
  Sandbox box;
  box.environment = {"PATH=/usr/sbin:/usr/bin:/sbin:/bin"};
  make_folder(box.path("a"));
  make_folder(box.path("b"));
  if (!is_root() || box.run("/usr/bin/unshare -m /bin/mount -t overlay none -o lowerdir=a:b a").code != 0) {
    MESSAGE("not run: it needs root, and overlays in a mount namespace");
    return;
  }
  box.write("install.sh", install_script);
  box.ok("/usr/bin/mkfifo done");
  const auto machine = box.start("/usr/bin/unshare -m /bin/sh install.sh " + quoted_package(".deb"));
  machine->wait_for("enabled: ");
  Sandbox shop;
  shop.environment = box.environment;
  shop.hand_over();
  follow_walkthrough(shop, [&](const std::string& line) {
    return strf("/usr/bin/nsenter -t {} -m --wd=. -S {} -G {} /usr/bin/{}", machine->id(), other_user, other_user,
                line);
  });
  box.ok("/bin/sh -c \"echo >done\"");
  CHECK(machine->wait().out ==
        "shopwire shopwire "
        "2775\n/lib/systemd/system/dct-poll.service\n/lib/systemd/system/formula-poll.service\nenabled: 0\njournal\n");
}

}  // namespace
}  // namespace shopwire::test
