#include "compat/journal.hpp"
#include "compat/scale_sync.hpp"
#include "maxima/modelled_shop.hpp"

// What is kept only for programs of earlier releases.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace shopwire::test {
namespace {

struct OldProgram : Sandbox {
  Journal open() const { return {path("out"), Journal::Framing{"header\n"}, 0s, no_reporter()}; }
};

TEST_CASE_FIXTURE(OldProgram, "append() stores the records together with what set() has changed") {
  {
    Journal journal = open();
    journal.set("7 saved", "1");
    journal.set("count", "one");
    journal.append("a\n");
  }
  CHECK(read("out") == "header\na\n");
  CHECK(open().state() == State{{"7 saved", "1"}, {"count", "one"}});
}

TEST_CASE_FIXTURE(OldProgram, "a change that was neither appended nor saved is forgotten") {
  {
    Journal journal = open();
    journal.set("count", "one");
    CHECK(journal.get("count") == "one");
  }
  CHECK(open().get("count") == "");
}

TEST_CASE_FIXTURE(OldProgram, "an empty value removes its key") {
  for (const char* value : {"one", ""}) {
    {
      Journal journal = open();
      journal.set("count", value);
      journal.save();
    }
    CHECK(open().state().contains("count") == (*value != '\0'));
  }
}

TEST_CASE_FIXTURE(OldProgram, "after a failed append(), save() does not say that its records are saved") {
  {
    Journal journal = open();
    make_folder(path("out"));
    journal.set("7 saved", "1");
    CHECK(error_of([&] { journal.append("a\n"); }).code == Exit::output);
    std::filesystem::remove(path("out"));
    journal.save();
  }
  CHECK(open().get("7 saved") == "");
}

TEST_CASE_FIXTURE(OldProgram, "an append() that is tried again stores the changes of the try that failed") {
  for (const std::string second_try : {"other\n", "a\n"}) {
    {
      Journal journal = open();
      std::filesystem::remove(path("out"));
      make_folder(path("out"));
      journal.set("7 saved", "1");
      CHECK(error_of([&] { journal.append("a\n"); }).code == Exit::output);
      CHECK(journal.get("7 saved") == "");
      std::filesystem::remove(path("out"));
      journal.append(second_try);
    }
    CHECK(open().get("7 saved") == (second_try == "a\n" ? "1" : ""));
  }
}

TEST_CASE_FIXTURE(OldProgram, "a reference from state() shows each change, and its entries stay where they are") {
  Journal journal = open();
  const State& state = journal.state();
  journal.set("a", "1");
  REQUIRE(state.contains("a"));
  const std::string* value = &state.at("a");
  journal.set("b", "2");
  journal.append("x\n");
  journal.set("b", "");
  CHECK(state == State{{"a", "1"}});
  CHECK(&journal.state().at("a") == value);
}

TEST_CASE_FIXTURE(OldProgram, "an entry of version 1 is read back, and its append is completed") {
  const JournalEntry entry{{{"7 saved", "1"}}, 0, "header\n", "a\n", false};
  CHECK(JournalEntry::last_in("shopwire-journal 1\n" + entry.line()).state == entry.state);
  write(".out.journal", "shopwire-journal 1\n" + entry.line());
  CHECK(open().get("7 saved") == "1");
  CHECK(read("out") == "header\na\n");
}

TEST_CASE_FIXTURE(ModelledShop, "ScaleSync sends a list once, and tells its caller") {
  const auto list = maxima::read_price_list({"list", "plu,name,price\n1,A,1.50\n"}, Format::csv, {}, warnings);
  Strings fields;
  maxima::SyncOptions told;
  told.on_sent = [&](const maxima::SyncChange& change) { fields.push_back(strf("{} {}", change.field, change.after)); };
  maxima::ScaleSync sync({}, list, {}, network, told);
  maxima::Conversation conversation = sync.conversation();
  in_job([&](maxima::Exchange& link) { link.run({&conversation, 1}); });
  CHECK(fields == Strings{"name A", "price 1.50"});
  CHECK(held("pl", {1, 1}) == plu_line(0, 1, "A", 150));
  CHECK(maxima::ScaleSync({}, list, sync.state(), network, told).tasks() == 0);
}

}  // namespace
}  // namespace shopwire::test

#pragma GCC diagnostic pop
