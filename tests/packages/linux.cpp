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

/// A shop with the tarball unpacked in the folder "moved".
struct UnpackedTarball : SimulatedShop {
  UnpackedTarball() : SimulatedShop("--ledger ledger") {
    environment = {"PATH=/usr/bin:/bin"};
    make_folder(path("moved"));
    ok(strf("/bin/tar -xzf {} -C moved --strip-components=1", quoted_package(".tar.gz")));
  }

  /// Builds the project in the folder "app".
  void build() const {
    ok(strf("/usr/bin/env cmake -S app -B app/build -DCMAKE_PREFIX_PATH={}", show(path("moved"))));
    ok("/usr/bin/env cmake --build app/build");
  }

  /// Builds the program "app" from one source.
  void build(const std::string& source) const {
    write("app/CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.20)
project(app CXX)
find_package(shopwire 1 REQUIRED COMPONENTS core xgatdll)
add_executable(app app.cpp)
target_link_libraries(app shopwire::core shopwire::xgatdll))");
    write("app/app.cpp", source);
    build();
  }

  std::string program(std::string_view name) const { return show(path("app/build") / name); }
};

TEST_CASE_FIXTURE(UnpackedTarball, "a shop's day runs from the tarball, wherever it is unpacked") {
  check_installed(*this, path("moved"));
}

TEST_CASE_FIXTURE(UnpackedTarball, "all installed headers, and all that release 1.1.0 had, build with both libraries") {
  const Path headers = path("moved/include/shopwire");
  Strings names = lines_of(read_file(source_path("tests/data/release-1.1-headers.txt")));
  CHECK(names.size() == 143);
  for (const auto& entry : std::filesystem::recursive_directory_iterator(headers)) {
    if (entry.is_regular_file()) names.push_back(show(entry.path().lexically_relative(headers)));
  }
  std::string source = "#include <xgatdll.h>\n";
  for (const std::string& name : names) {
    CHECK_MESSAGE(path_exists(headers / name), name);
    if (name != "base/windows.hpp") source += strf("#include <{}>\n", name);
  }
  source += R"(std::string by_its_old_name() { return shopwire::cite("x"); })";
  build(source + R"(int main() { return shopwire::maxima::record_type("iva").file + bloq('S', 0); })");
  fails(33 + 1, program("app"));
  CHECK_HAS(fails(1, "/usr/bin/env cmake app/build -DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON"), "not found: fmt");
}

TEST_CASE_FIXTURE(UnpackedTarball, "the examples of docs/library.md read and collect") {
  const std::string page = replace_all(read("moved/share/doc/shopwire/docs/library.md"), "```", "\f");
  for (const std::string& block : split(page, '\f')) {
    const std::string code = block.substr(block.find('\n') + 1);
    if (block.starts_with("cmake\n")) write("app/CMakeLists.txt", code);
    if (block.starts_with("cpp\n// ")) write("app/" + lines_of(code).at(0).substr(3), code);
  }
  build();
  ok("wmplw -", plu_line(0, 1, "Año", 250));
  CHECK(ok(program("read_prices")) == ok("wmplr S 0 1 10 - --format csv"));
  for (int run = 0; run < 2; ++run) {
    tell("sell 3");
    ok(program("collect_tickets"));
  }
  CHECK(as_ledger(lines("TICKETS.ASC")) == lines("ledger"));
  CHECK_HAS(tell("status"), "selling, no tickets");
}

TEST_CASE_FIXTURE(UnpackedTarball, "a collector that was written for release 1.0.0 builds, and collects") {
  build(read_file(source_path("tests/data/release-1.0-collector.cpp.txt")));
  for (int run = 0; run < 2; ++run) {
    tell("sell 3");
    CHECK(ok(strf("{} {} {}", program("app"), endpoint.address, endpoint.port)) == "2 1\n");
  }
  CHECK(as_ledger(lines("OLD.ASC")) == lines("ledger"));
  CHECK_HAS(tell("status"), "selling, no tickets");
  CHECK(read("RUNS.TXT") == "run\nI\nII\n");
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
