#include <csignal>

#include "support/scales.hpp"
#include "support/wire.hpp"

// Two users with one folder and one port.

namespace shopwire::test {
namespace {

Strings as_user_under_strict_umask(int user) {
  Strings launcher = as_other_user(user);
  for (const std::string& word : under_strict_umask()) launcher.push_back(word);
  return launcher;
}

TEST_CASE("a second user can do all that a first has done in a folder that they share" * doctest::skip(!is_root())) {
  SimulatedShop shop("--ledger ledger");
  shop.append("PARGAT.INI", "REINTENTS=1 TIMEOUT=0.7\n");
  shop.write("prices.csv", "plu;name;price\n1;A;2,50\n");
  shop.hand_over();
  Strings first = as_user_under_strict_umask(other_user - 1);
  SUBCASE("root, then the folder's owner") { first = under_strict_umask(); }
  SUBCASE("two of the folder's group") { shop.set_mode("", 0770); }
  SUBCASE("a folder that is open to all") { shop.set_mode("", 0777); }
  for (const Strings& launcher : {first, as_user_under_strict_umask(other_user), first}) {
    shop.launcher = launcher;
    shop.tell("sell 1");
    for (const char* command :
         {"shopwire check", "wmsync S 0 prices.csv --full", "wmbloq S 0 --trace trace", "wmtotik S 0 0 20000 T.ASC 1",
          "wmacvnr", "wmclrgt S 0 3", "wmbackup S 0 backup --last-plu 2"})
      shop.ok(command);
    shop.fails(4, "wmplr --wrong");
  }
  CHECK(as_ledger(shop.lines("T.ASC")) == shop.lines("ledger"));
  CHECK(shop.lines("ORDENES.ERR").size() == 3);
}

TEST_CASE("the lock that a killed job left under umask 077 shuts nobody out" * doctest::skip(!is_root())) {
  Sandbox box;
  const auto server = box.start("dct-sim --listen 127.0.0.1:0 --badges 2");
  const std::string poll = strf("dct-poll out --port tcp://{}", words(lines_of(server->wait_for("ready\n"))[0]).back());
  box.hand_over();
  box.launcher = under_strict_umask();
  const auto first = box.start(poll);
  wait_until([&] { return box.lines("out").size() == 2; });
  first->signal(SIGKILL);
  first->wait();
  box.set_mode(".out.lock", 0);  // As an earlier release may have left it.
  box.launcher = as_other_user();
  box.ok(poll + " --once");
  CHECK(box.lines("out").size() == 2);
}

TEST_CASE("without a usable state folder, a job fails before it touches the scale, and shopwire check says why") {
  HookedShop shop;
  shop.tell("sell 1");
  shop.launcher = obeying_file_modes();
  make_folder(shop.path("locked"));
  shop.set_mode("locked", 0555);
  SUBCASE("it cannot be written") { shop.append("PARGAT.INI", "STATE_DIR=locked\n"); }
  SUBCASE("it cannot be made") { shop.append("PARGAT.INI", "STATE_DIR=locked/state\n"); }
  for (const char* command : {"wmbloq S 0", "wmtotik S 0 0 20000 T.ASC 1", "shopwire check"})
    CHECK_HAS(shop.fails(5, command), "state folder");
  CHECK(shop.scale.take_requests().empty());
}

TEST_CASE("shopwire check names an error log, an output and a port that this user may not use") {
  SimulatedLine rig("dct");
  rig.launcher = obeying_file_modes();
  rig.ok("shopwire check");
  for (const char* name : {"ORDENES.ERR", "DCT.ASC"}) rig.write(name, "");
  for (const char* name : {"ORDENES.ERR", "DCT.ASC", "line"}) rig.set_mode(name, 0444);
  const std::string said = rig.fails(5, "shopwire check");
  for (const char* name : {"write ORDENES.ERR", "write DCT.ASC", "the port line"}) CHECK_HAS(said, name);
}

TEST_CASE("wmbloq unblocks again if it cannot finish") {
  HookedShop shop;
  shop.set_hooks([&](const std::string&) {
    std::filesystem::create_directories(shop.path("bloqinfo.asc/in the way"));
    return true;
  });
  CHECK_HAS(shop.fails(5, "wmbloq S 0"), "unblocked again");
  CHECK_HAS(shop.tell("status"), "selling");
}

TEST_CASE("a lock file is open for writing, as NFS demands") {
  const SimulatedLine rig("dct");
  const auto poller = rig.start("dct-poll out");
  wait_until([&] { return rig.exists("out"); });
  const Path descriptors = strf("/proc/{}/fd", poller->id());
  int writable_locks = 0;
  for (const std::string& number : list_folder(descriptors)) {
    std::error_code gone;
    const bool writable = (std::filesystem::symlink_status(descriptors / number, gone).permissions() &
                           std::filesystem::perms::owner_write) != std::filesystem::perms::none;
    writable_locks += writable && same_file(descriptors / number, rig.path(".out.lock")) ? 1 : 0;
  }
  CHECK(writable_locks == 1);
}

TEST_CASE("a lock that fails for another reason is not blamed on another job") {
  SimulatedLine rig("dct");
  rig.write("PARGAT.INI", "LOCK_WAIT=0.1\n" + rig.read("PARGAT.INI"));
  rig.environment = {"LD_PRELOAD=" + show(built_path("../tests/libmishap.so")), "MISHAP=fail-always",
                     "MISHAP_FUNCTION=flock"};
  CHECK_HAS(rig.fails(1, "dct-poll out --once"), "cannot lock");
  CHECK_HAS(rig.fails(1, "dct-cmd status"), "Input/output error");
}

}  // namespace
}  // namespace shopwire::test
