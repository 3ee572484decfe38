#include <sys/xattr.h>

#include "dct/frame.hpp"
#include "support/wire.hpp"

// Outputs on a network share, as tests/campaign/share.cpp imitates one. The test plays another machine.

namespace shopwire::test {
namespace {

/// A simulated 7526, and the folder "share".
struct LineWithShare : SimulatedLine {
  LineWithShare(std::string_view kind, std::string_view options) : SimulatedLine("dct", options) {
    make_folder(path("share"));
    environment = {"LD_PRELOAD=" + show(built_path("../tests/libshare.so")), strf("SHARE={}", kind),
                   "SHARE_FOLDER=" + show(real_path(path("share")))};
  }

  /// Renames, reads and deletes the output, as a back office should.
  Strings import() const {
    if (!exists("share/out")) return {};
    std::filesystem::rename(path("share/out"), path("share/taken"));
    Strings taken = lines("share/taken");
    remove_file(path("share/taken"));
    return taken;
  }

  Strings lines_moved_aside() const {
    for (const std::string& name : list_folder(path("share"))) {
      if (name.starts_with("out.2")) return lines("share/" + name);
    }
    return {};
  }
};

TEST_CASE("on NFS, a poller notices that another machine has taken its output") {
  Wire wire;
  make_folder(wire.path("share"));
  wire.environment = {"LD_PRELOAD=" + show(built_path("../tests/libshare.so")), "SHARE=nfs",
                      "SHARE_FOLDER=" + show(real_path(wire.path("share")))};
  const auto poller = wire.start("dct-poll share/out --port line --timeout 20");
  for (int punch = 1; punch <= 6; ++punch) {
    wire.expect("02 61 61 03");
    wire.say(dct::encode_reply(strf("30BADGE12000{}\x1E", punch)));
    wire.expect("06");
    if (punch % 2 == 1) continue;
    REQUIRE(wire.lines("share/out").size() == 2);
    std::filesystem::rename(wire.path("share/out"), wire.path("share/taken"));
    remove_file(wire.path("share/taken"));
  }
}

TEST_CASE("on NFS, records that reach the server after the output was taken are written again") {
  LineWithShare rig("nfs", "--badges 3");
  rig.environment.push_back("SHARE_RESUME=" + show(rig.path("resume")));
  const auto poller = rig.start("dct-poll share/out --once");
  poller->wait_for("share waits");
  CHECK(rig.import().empty());
  rig.write("resume", "");
  CHECK(poller->wait().code == 0);
  CHECK(rig.import().size() == 3);
}

TEST_CASE("on NFS, a file that another machine has just made is not replaced") {
  LineWithShare rig("nfs", "--badges 3");
  rig.ok("dct-poll share/out --once");
  rig.environment.emplace_back("SHARE_ABSENT=out");
  SUBCASE("by a plain read") {
    rig.ok("dct-dump 8 share/out");
    CHECK(rig.lines_moved_aside().size() == 3);
  }
  SUBCASE("by a collector") {
    rig.ok("dct-cmd function 1D");
    rig.ok("dct-poll share/out --once");
    CHECK(rig.import().size() == 4);
  }
}

TEST_CASE("on NFS, a lock that another machine has just taken holds") {
  LineWithShare rig("nfs", "--badges 3");
  rig.write("PARGAT.INI", "LOCK_WAIT=0.1\n" + rig.read("PARGAT.INI"));
  rig.environment.emplace_back("SHARE_ABSENT=.out.lock");
  const FileLock others(rig.path("share/.out.lock"), {}, "the output");
  CHECK_HAS(rig.fails(1, "dct-poll share/out --once"), "in use by another job");
}

TEST_CASE("on a Windows share, a plain read does not replace collected records") {
  const LineWithShare rig("windows", "--badges 3");
  rig.ok("dct-poll share/out --once");
  CHECK(rig.exists("share/.out.marks"));
  CHECK_HAS(rig.fails(0, "dct-dump 8 share/out"), "held collected");
  CHECK(rig.lines_moved_aside().size() == 3);
  CHECK(rig.fails(0, "dct-dump 8 share/out") == "");
}

TEST_CASE("on a Windows share, the mark that release 1.1.0 has left is found") {
  const LineWithShare rig("windows", "");
  rig.write("share/out", "the only copy\n");
  const std::string_view marks = "shopwire-marks 1\ncollected=1\n";
  REQUIRE(setxattr(rig.path("share/out").c_str(), "user.SHOPWIRE", marks.data(), marks.size(), 0) == 0);
  rig.ok("dct-dump 8 share/out");
  CHECK(rig.lines_moved_aside() == Strings{"the only copy"});
}

}  // namespace
}  // namespace shopwire::test
