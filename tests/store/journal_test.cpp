#include "store/journal.hpp"

#include "store/journal_snapshot.hpp"
#include "store/line_journal.hpp"
#include "support/sandbox.hpp"

namespace shopwire::test {
namespace {

const State saved{{"key", "saved"}};

struct Site : Sandbox {
  /// A journal for that output whose devices are remembered in that state folder.
  Journal open(std::string_view output, Framing framing = {}, std::string_view state = "state") {
    return {path(output),
            {std::move(framing), 0s, std::make_shared<LineJournal>(path(state), LineName{"test", "line"}, 0s, warnings),
             [this] { return now; }},
            warnings};
  }

  /// The output's name is taken by a folder, so nothing can be written there.
  void spoil(std::string_view output) const {
    std::filesystem::remove(path(output));
    make_folder(path(output));
  }

  Warnings warnings;
  WallTime now = real_wall_time();
};

/// The files of a job that died when `written` had reached the output.
struct DeadJob : Site {
  DeadJob(const std::string& written, int version) {
    write("OUT", "old\n" + written);
    const Path witness = path(version == 1 ? ".OUT.witness" : ".OUT.work/witness-1");
    make_folder(folder_of(witness));
    std::filesystem::create_hard_link(path("OUT"), witness);
    const std::string body = version == 1
                                 ? "4\t\tone%0Atwo%0A\tdct a key=saved"
                                 : "line=\tstate/dct a/key=saved\twaiting/dct a/records=one%0Atwo%0A\t"
                                   "append/device=dct a\tappend/size=8\tappend/method=extend\tappend/file=OUT\t"
                                   "append/helper=.OUT.work/witness-1\tappend/offset=4\tappend/lead=";
    write(".OUT.journal", strf("shopwire-journal {}\n{}\t{}\n", version, fingerprint(body), body));
  }

  State recover() {
    Journal journal = open("OUT");
    journal.require_writable();
    return journal.recall("dct a");
  }
};

TEST_CASE("an append that died at any byte is completed once, even if the output was moved or deleted") {
  const std::string records = "one\ntwo\n";
  for (const int version : {1, 2}) {
    for (std::size_t cut = 0; cut <= records.size(); ++cut) {
      INFO("version ", version, ", cut at ", cut);
      DeadJob stays(records.substr(0, cut), version);
      CHECK(stays.recover() == saved);
      CHECK(stays.recover() == saved);
      CHECK(stays.read("OUT") == "old\none\ntwo\n");

      DeadJob moved(records.substr(0, cut), version);
      replace_file(moved.path("OUT"), moved.path("TAKEN"));
      moved.recover();
      CHECK(moved.read("TAKEN") + (moved.exists("OUT") ? moved.read("OUT") : "") == "old\none\ntwo\n");

      DeadJob deleted(records.substr(0, cut), version);
      remove_file(deleted.path("OUT"));
      deleted.recover();
      CHECK(deleted.lines("OUT").size() == 2 - cut / 4);
      CHECK(stays.warnings.text + moved.warnings.text + deleted.warnings.text == "");
      CHECK_FALSE(stays.exists(".OUT.witness"));
      CHECK_FALSE(stays.exists(".OUT.work"));
    }
  }
}

TEST_CASE("a journal of version 1 with a fixed fingerprint is completed") {
  DeadJob job("one\n", 1);
  job.write(".OUT.journal", "shopwire-journal 1\n0e4b8b78c61fee00\t4\t\tone%0Atwo%0A\tk=v\n");
  job.recover();
  CHECK(job.read("OUT") == "old\none\ntwo\n");
}

TEST_CASE("a finished journal of version 1 adds nothing, and its state moves to the state folder") {
  DeadJob job("one\ntwo\n", 1);
  job.append(".OUT.journal", "\nfinished\n");
  remove_file(job.path("OUT"));
  remove_file(job.path(".OUT.witness"));
  CHECK(job.recover() == saved);
  CHECK(!job.exists("OUT"));
  CHECK(job.open("OTHER").recall("dct a") == saved);
}

TEST_CASE("zeros that a power failure left are replaced") {
  DeadJob job(std::string("one\nt\0\0\0", 8), 2);
  job.recover();
  CHECK(job.read("OUT") == "old\none\ntwo\n");
}

TEST_CASE("an output that was emptied in place gets the records again, with a warning") {
  DeadJob job("one\ntwo\n", 2);
  job.write("OUT", "");
  job.recover();
  CHECK(job.read("OUT") == "one\ntwo\n");
  CHECK_HAS(job.warnings.text, "may be repeats");
}

TEST_CASE("records that were written unguarded into a file that was then taken are written again, with a warning") {
  DeadJob job("one\ntwo\n", 2);
  job.append(".OUT.journal", unguarded_line);
  remove_file(job.path("OUT"));
  job.recover();
  CHECK(job.read("OUT") == "one\ntwo\n");
  CHECK_HAS(job.warnings.text, "may be repeats");
}

TEST_CASE("a header begins the file, a missing line end is supplied, and a finished job leaves nothing else") {
  Site site;
  site.open("OUT", {"h\n"}).commit("device", {"a\n"}, {});
  site.append("OUT", "b");
  site.open("OUT", {"h\n"}).commit("device", {"c\n"}, {});
  CHECK(site.read("OUT") == "h\na\nb\nc\n");
  Strings names = list_folder(site.path(""));
  std::erase(names, ".OUT.marks");  // Only on a file system without extended attributes.
  CHECK(names == Strings{"OUT"});
}

TEST_CASE("a commit that cannot reach its output changes nothing") {
  Site site;
  {
    Journal journal = site.open("OUT");
    journal.commit("device", {"a\n"}, saved);
    site.spoil("OUT");
    CHECK_FAILS(journal.commit("device", {"b\n"}, {{"key", "more"}}), Exit::output, "OUT");
    CHECK(journal.recall("device") == saved);
  }
  Journal journal = site.open("NEW");
  journal.require_writable("device");
  CHECK(journal.recall("device") == saved);
  CHECK(!site.exists("NEW"));
}

TEST_CASE("a device is remembered under any output's name, and from another state folder under the same name") {
  Site site;
  site.open("MONDAY").commit("device", {"a\n"}, saved);
  CHECK(site.open("TUESDAY").recall("device") == saved);
  CHECK(site.open("TUESDAY", {}, "elsewhere").recall("device") == saved);
  CHECK(site.open("TUESDAY", {}, "elsewhere").recall("another device").empty());
}

TEST_CASE("a folder that is copied whole does not reach into the original") {
  Site site;
  make_folder(site.path("old"));
  site.open("old/OUT", {}, "old/state").commit("device", {"a\n"}, saved);
  std::filesystem::copy(site.path("old"), site.path("new"), std::filesystem::copy_options::recursive);
  site.open("new/OUT", {}, "new/state").commit("device", {"b\n"}, {});
  CHECK(site.open("old/OUT", {}, "old/state").recall("device") == saved);
}

TEST_CASE("{date} starts a new file each day, also as a folder") {
  Site site;
  Journal journal = site.open("{date}/out-{date}.csv", {"h\n"});
  const auto file_of_the_day = [&] { return strf("{0}/out-{0}.csv", DateTime::local(site.now).date()); };
  journal.commit("device", {"a\n"}, saved);
  const std::string yesterday = file_of_the_day();
  site.now += 25h;
  journal.commit("device", {"b\n"}, saved);
  CHECK(site.read(yesterday) == "h\na\n");
  CHECK(site.read(file_of_the_day()) == "h\nb\n");
}

TEST_CASE("records of a device that keeps nothing wait in the journal, also for the next job") {
  Site site;
  {
    Journal journal = site.open("OUT");
    site.spoil("OUT");
    for (const char* record : {"a\n", "b\n", "c\n"}) CHECK_FAILS(journal.keep("device", record), Exit::output, "OUT");
    std::filesystem::copy(site.path("state"), site.path("as if killed"));
  }
  site.open("NEW", {}, "as if killed").keep("device", "d\n");
  CHECK(site.read("NEW") == "a\nb\nc\nd\n");
}

TEST_CASE("waiting records go to the file that they were meant for if the new output has another format") {
  Site site;
  {
    Journal journal = site.open("out.csv", {"h\n"});
    site.spoil("out.csv");
    CHECK_FAILS(journal.keep("device", "a\n"), Exit::output, "out.csv");
  }
  SUBCASE("and that can be written again") {
    std::filesystem::remove(site.path("out.csv"));
    site.open("out.jsonl").require_writable("device");
    CHECK(site.read("out.csv") == "h\na\n");
  }
  SUBCASE("but to the new output if that is lost for good") {
    site.open("out.jsonl").require_writable("device");
    CHECK(site.read("out.jsonl") == "a\n");
    CHECK_HAS(site.warnings.text, "its last records go to");
  }
}

TEST_CASE("hex lines go beside the output") {
  Site site;
  site.open("OUT", {"h\n"}).commit("device", {"a\n", "record 2: FF\n"}, {});
  CHECK(site.read("OUT") == "h\na\n");
  CHECK(site.read("OUT.hex") == "record 2: FF\n");
}

TEST_CASE("one job at a time has an output") {
  const Sandbox box;
  Warnings warnings;
  const Journal first(box.path("OUT"), {}, 0s, warnings);
  CHECK_FAILS(Journal(box.path("missing/../OUT"), {}, 0s, warnings), Exit::port, "in use by another job");
}

TEST_CASE("a torn last entry is ignored, and a later version is refused") {
  JournalSnapshot entry;
  entry.devices["device"]["a/b"] = "a\t=%";
  const std::string whole = entry.line("/journal");
  const std::string torn = std::string(journal_version_line) + whole + whole.substr(0, whole.size() - 4);
  CHECK(JournalSnapshot::last_in(torn, "/journal").devices == entry.devices);
  CHECK_FAILS(JournalSnapshot::last_in("shopwire-journal 3\n" + whole, "/journal"), Exit::usage, "later release");
}

}  // namespace
}  // namespace shopwire::test
