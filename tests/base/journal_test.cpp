#include "base/journal.hpp"

#include "support/sandbox.hpp"

namespace shopwire::test {
namespace {

/// The files of a job that died when `written` had reached the output.
struct DeadJob : Sandbox {
  explicit DeadJob(const std::string& written) {
    write("OUT", "old\n" + written);
    std::filesystem::create_hard_link(path("OUT"), path(".OUT.witness"));
    write(".OUT.journal", "shopwire-journal 1\n" + JournalEntry{{{"k", "v"}}, 4, "", "one\ntwo\n", false}.line());
  }

  std::string recover() { return Journal(path("OUT"), {}, 0s, warnings).get("k"); }
  Warnings warnings;
};

TEST_CASE("an append that died at any byte is completed once, even if the output was moved or deleted") {
  const std::string records = "one\ntwo\n";
  for (std::size_t cut = 0; cut <= records.size(); ++cut) {
    CAPTURE(cut);
    DeadJob stays(records.substr(0, cut));
    CHECK(stays.recover() == "v");
    stays.recover();
    CHECK(stays.read("OUT") == "old\none\ntwo\n");

    DeadJob moved(records.substr(0, cut));
    replace_file(moved.path("OUT"), moved.path("TAKEN"));
    moved.recover();
    CHECK(moved.read("TAKEN") + (moved.exists("OUT") ? moved.read("OUT") : "") == "old\none\ntwo\n");

    DeadJob deleted(records.substr(0, cut));
    remove_file(deleted.path("OUT"));
    deleted.recover();
    CHECK(deleted.lines("OUT").size() == 2 - cut / 4);
    CHECK((stays.warnings.text + moved.warnings.text + deleted.warnings.text).empty());
  }
}

TEST_CASE("a journal of version 1 is completed") {
  DeadJob job("one\n");
  job.write(".OUT.journal", "shopwire-journal 1\n0e4b8b78c61fee00\t4\t\tone%0Atwo%0A\tk=v\n");
  CHECK(job.recover() == "v");
  CHECK(job.read("OUT") == "old\none\ntwo\n");
}

TEST_CASE("zeros that a power failure left are replaced") {
  DeadJob job(std::string("one\nt\0\0\0", 8));
  job.recover();
  CHECK(job.read("OUT") == "old\none\ntwo\n");
}

TEST_CASE("an output that was emptied in place gets the records again, with a warning") {
  DeadJob job("one\ntwo\n");
  job.write("OUT", "");
  job.recover();
  CHECK(job.read("OUT") == "one\ntwo\n");
  CHECK_HAS(job.warnings.text, "may be repeats");
}

TEST_CASE("a header begins the file, a missing line end is supplied, and a finished job leaves nothing else") {
  const Sandbox box;
  Warnings warnings;
  Journal(box.path("OUT"), {"h\n"}, 0s, warnings).append("a\n");
  box.append("OUT", "b");
  Journal(box.path("OUT"), {"h\n"}, 0s, warnings).append("c\n");
  CHECK(box.read("OUT") == "h\na\nb\nc\n");
  CHECK(list_folder(box.path("")) == Strings{"OUT"});
}

TEST_CASE("one job at a time has an output") {
  const Sandbox box;
  Warnings warnings;
  const Journal first(box.path("OUT"), {}, 0s, warnings);
  CHECK_FAILS(Journal(box.path("OUT"), {}, 0s, warnings), Exit::port, "in use by another job");
}

TEST_CASE("a torn last entry is ignored, and a later version is refused") {
  const std::string whole = JournalEntry{{{"k", "a\t=%"}}, 0, "", "", true}.line();
  CHECK(JournalEntry::last_in("shopwire-journal 1\n" + whole + whole.substr(0, whole.size() - 4)).state.at("k") ==
        "a\t=%");
  CHECK_FAILS(JournalEntry::last_in("shopwire-journal 2\n" + whole), Exit::usage, "later release");
}

}  // namespace
}  // namespace shopwire::test
