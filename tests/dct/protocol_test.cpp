#include <algorithm>
#include <utility>
#include "dct/files.hpp"
#include "dct/poller.hpp"
#include "sim/dct/multidrop.hpp"
#include "store/journal.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

using namespace dct;

std::string with_rs(std::string_view text) { return replace_all(text, "~", "\x1E"); }

struct Rig : Sandbox {
  explicit Rig(sim::MultidropOptions options = {})
      : terminals([&] {
          options.terminal.ledger = [this](const std::string& line) { ledger.push_back(line); };
          return options;
        }()) {}

  Strings saved() const {
    Strings all;
    for (const std::string& line : lines("out"))
      all.push_back(split(line, ',')[0] + ' ' + split(line, ',')[2] + split(line, ',')[3]);
    std::ranges::sort(all);
    return all;
  }

  std::vector<Error> poll_all(const std::string& addresses) {
    std::vector<Error> failures;
    Poller(exchange, service, collector, warnings,
           {addresses, true, {}, nullptr, [&](const Error& error) { failures.push_back(error); }})
        .run(Instant::max());
    return failures;
  }

  Strings ledger;
  Warnings warnings;
  sim::Multidrop terminals;
  ModelLine wire{terminals};
  Exchange exchange{wire.line, {}};
  Service service{exchange, path("state"), "line"};
  Journal journal{path("out"), {}, 0s, warnings};
  Collector collector{exchange, journal, warnings, {{}, {Format::csv, Charset::utf8, "\n"}, default_judge(warnings)}};
};

TEST_CASE("a late answer to the request for the clock is no status") { CHECK(!Status::parse("261220103000")); }

TEST_CASE("the manual's frames, of driver and simulator") {
  const std::vector<std::array<std::string, 3>> frames{
      {"A0", "02 61 61 41 30 37 31 03", "06"},
      {"A1", "02 61 61 41 31 37 32 03", "06"},
      {"1", "02 61 61 31 33 31 03", "02 31 30 30 30 30 41 20 30 30 42 39 30 35 44 03"},
      {"9D2JOHN~MARY~", "02 61 61 39 44 32 4A 4F 48 4E 1E 4D 41 52 59 1E 35 33 03", "06"},
      {"9E2~", "02 61 61 39 45 32 1E 43 45 03", "06"},
      {"C1$403~", "02 61 61 43 31 24 34 30 33 1E 34 44 03", "06"},
      {"D:010:11000:6Enter Dept:20500~",
       "02 61 61 44 3A 30 31 30 3A 31 31 30 30 30 3A 36 45 6E 74 65 72 20 44 65 70 74 3A 32 30 35 30 30 1E 41 35 03",
       "06"},
      {"KXXXXX", "02 61 61 4B 58 58 58 58 58 30 33 03", "06"},
      {"9C31234~123~12345~", "02 61 61 39 43 33 31 32 33 34 1E 31 32 33 1E 31 32 33 34 35 1E 36 38 03", "06"}};
  sim::MultidropOptions options;
  options.terminal.enhanced = true;
  sim::Multidrop terminal(options);
  for (const auto& [body, request, reply] : frames) {
    CHECK(hex_of(encode_command('a', with_rs(body))) == request);
    CHECK(hex_of(terminal.answer(raw(request), {}).at(0)) == reply);
  }
  CHECK(hex_of(encode_poll('a')) == "02 61 61 03");
  CHECK(hex_of(terminal.answer(raw("02 61 61 03"), {}).at(0)) == "15");
  CHECK(parse_reply(terminal.answer(raw("02 61 61 31 20 20 03"), {}).at(0)).value().size() == 12);
  CHECK(hex_of(terminal.answer(raw("02 61 61 31 33 32 03"), {}).at(0)) == "15");
  CHECK(hex_of(terminal.answer(encode_command('a', with_rs("9F2~")), {}).at(0)) == "02 18 31 38 03");
  CHECK(parse_reply(raw("02 18 31 38 03")) == "\x18");
  const Status status = Status::parse(parse_reply(raw(frames[2][2])).value()).value();
  CHECK(status.restarted());
  CHECK_FALSE(status.failed());
  CHECK_FALSE(status.needs_download());
  CHECK(status.in_service());
  CHECK(status.command() == "A");
  CHECK_FALSE(status.transactions_wait());
}

TEST_CASE("the manual's file records, and the transactions that they make") {
  const std::string programs = parse_file('0', {"f", "140\n:9\n:012:10641\n:9\n:9\n:U0105\n;0\n:206001031\n"});
  CHECK(hex_of(programs) ==
        "31 34 30 1E 3A 39 1E 3A 30 31 32 3A 31 30 36 34 31 1E 3A 39 1E 3A 39 1E 3A 55 30 31 30 35 1E 3B 30 1E 3A 32 "
        "30 36 30 30 31 30 33 31 1E");
  CHECK(hex_of(parse_file('1', {"f", "0700:0830\n1600:1700\n"})) ==
        "30 37 30 30 3A 30 38 33 30 1E 31 36 30 30 3A 31 37 30 30 1E");
  sim::MultidropOptions options;
  options.terminal.loaded = false;
  options.terminal.enhanced = true;
  options.actions = {{'a', 1}, {'a', 2, {"999999"}}, {'a', 2, {"123456"}}, {'a', 5}, {'a', 6}, {'a', 7, {"42"}}};
  Rig rig(options);
  LoadPlan plan{
      {{'0', programs, "00040010"}, {'4', with_rs("123456~"), "00010010"}, {'8', repeat("\x1E", 13), "00010010"}},
      {},
      {},
      "B"};
  load_terminal(rig.exchange, rig.service, rig.collector, 'a', plan, rig.warnings);
  CHECK(rig.poll_all("a").empty());
  Strings heads;
  for (const std::string& line : rig.lines("out")) heads.push_back(split(line, ',')[1] + ' ' + split(line, ',')[2]);
  CHECK(heads == Strings{"B02 123456", "B06 ", "B07 000042"});
}

TEST_CASE("property: all 256 byte values survive escaping, in frames cut by escaped length") {
  CHECK(hex_of(encode_command('a', raw("4D 43 01 02 03 15 1B 06"))) ==
        "02 61 61 4D 43 1B 01 1B 02 1B 1B 03 1B 15 1B 1B 06 20 20 03");
  CHECK(parse_reply(raw("02 1B 03 30 33 03")) == "\x03");
  CHECK(parse_reply(raw("02 1B 03 31 45 03")) == "\x03");
  CHECK_FALSE(parse_reply(raw("02 1B 03 20 20 03")));
  sim::Dice dice(11);
  for (std::size_t frame_size = 32; frame_size <= 255; ++frame_size) {
    std::string data;
    for (int byte = 0; byte < 256; ++byte)
      data += std::string{static_cast<char>(byte), static_cast<char>(dice.between(0, 3))};
    std::string joined;
    for (const std::string& body : cut_into_bodies("9C2", data, frame_size)) {
      const std::string frame = encode_command('a', body);
      REQUIRE(frame.size() <= frame_size);
      REQUIRE(split_frames(frame + frame) == frame.size());
      REQUIRE(parse_reply(encode_reply(body)) == body);
      joined += parse_host_frame(frame).value().body.value().substr(3);
    }
    CHECK(joined == data);
  }
}

TEST_CASE("blocks are split into transactions, but not at the RS inside a validation request") {
  const auto found = parse_block(with_rs("V03~STAFF~2041234~I1D\02077120000~V01A10299~80x235959~zzz~"), {});
  Strings seen;
  for (const Transaction& each : found)
    seen.push_back(strf("{} {} {} {}", static_cast<int>(each.type), each.function, each.data, each.stamp));
  CHECK(seen == Strings{"2 STAFF 1234 ", "1 I1D \\x1077 120000", "2 A 99 ", "1 80 x 235959", "0 ? zzz "});
  CHECK(parse_block(with_rs("30123120000"
                            "07~"),
                    {6, true})
            .at(0)
            .sequence == "07");
}

TEST_CASE("whichever frame is lost, damaged or doubled, every transaction is saved once, under its own terminal") {
  const std::vector<std::function<void(std::string&)>> mishaps{
      [](std::string& frame) { frame.clear(); }, [](std::string& frame) { frame.front() ^= 0x04; },
      [](std::string& frame) { frame.back() ^= 0x01; },
      [](std::string& frame) { frame += frame.size() > 8 ? frame : ""; }};
  for (int number = 0; number < 24; ++number) {
    for (const auto& mishap : mishaps) {
      sim::MultidropOptions options;
      options.addresses = "ab";
      options.actions.insert(options.actions.end(), 8, {'a'});
      options.actions.insert(options.actions.end(), 8, {'b'});
      Rig rig(options);
      rig.wire.hook = [&, left = number](Direction, std::string& frame) mutable {
        if (left-- == 0) mishap(frame);
      };
      CAPTURE(number);
      CHECK(rig.poll_all("ab").empty());
      std::ranges::sort(rig.ledger);
      CHECK(rig.ledger.size() == 16);
      CHECK(rig.saved() == rig.ledger);
    }
  }
}

TEST_CASE("without a time stamp, a block that comes again is kept, with a warning") {
  sim::MultidropOptions options;
  options.terminal.stamp = false;
  options.actions = {{'a', 29, {"ABCDEFGHIJ"}}};
  Rig rig(options);
  rig.wire.hook = [lost = false](Direction, std::string& frame) mutable {
    if (frame == "\x06" && !std::exchange(lost, true)) frame.clear();
  };
  rig.poll_all("a");
  CHECK(rig.saved().size() == 2);
  CHECK_HAS(rig.warnings.text, "both are kept");
}

TEST_CASE("a transaction that waits for its answer is remembered, though the terminal's queue is empty") {
  Rig rig;
  std::string block = with_rs("80X081500~");
  rig.wire.hook = [&](Direction direction, std::string& frame) {
    if (direction == Direction::sent && frame.find("B0#") != std::string::npos) frame.clear();
    if (direction == Direction::received && !block.empty()) frame = encode_reply(std::exchange(block, {}));
  };
  rig.poll_all("a");
  block = with_rs("30X081500~");
  rig.poll_all("a");
  CHECK(rig.saved().size() == 1);
}

TEST_CASE("a late copy of a status is not saved as a transaction") {
  sim::MultidropOptions options;
  options.actions = {{'a', 29, {"ABCDEFGHIJ"}}};
  Rig rig(options);
  rig.wire.hook = [first = true](Direction direction, std::string& frame) mutable {
    if (direction == Direction::received && std::exchange(first, false)) frame = encode_reply("00000A 00B91");
  };
  rig.poll_all("a");
  CHECK(rig.saved() == rig.ledger);
}

TEST_CASE("a twin that begins the next block is no repeat") {
  Rig rig;
  Strings blocks{with_rs("00081500~30Z081501~"), with_rs("30X081500~00081500~")};
  rig.wire.hook = [&](Direction direction, std::string& frame) {
    if (direction == Direction::sent || blocks.empty()) return;
    frame = encode_reply(blocks.back());
    blocks.pop_back();
  };
  rig.poll_all("a");
  CHECK(rig.saved().size() == 4);
}

TEST_CASE("NAKs alone never prove a terminal empty, and a terminal that hears no ACK ends the job") {
  sim::MultidropOptions options;
  options.actions = {{'a'}};
  Rig rig(options);
  rig.wire.hook = [](Direction direction, std::string& frame) {
    frame = direction == Direction::received ? "\x15" : frame;
  };
  CHECK_FAILS(rig.collector.drain('a'), Exit::refused, "refused");
  rig.wire.hook = [](Direction, std::string& frame) { frame = frame == "\x06" ? "" : frame; };
  CHECK(rig.poll_all("a").at(0).code == Exit::garbled);
  CHECK(rig.saved().size() == 1);
}

TEST_CASE("a late block is not credited to the terminal that is polled next") {
  sim::MultidropOptions options;
  options.actions = {{'a'}};
  Rig rig(options);
  std::string late;
  rig.wire.hook = [&](Direction direction, std::string& frame) {
    if (rig.wire.sent.size() == 1 && direction == Direction::received) late = std::exchange(frame, "");
    if (rig.wire.sent.size() == 2) frame = direction == Direction::sent ? encode_poll('a') : late;
  };
  rig.poll_all("ab");
  CHECK(rig.saved() == rig.ledger);
}

TEST_CASE("31 dead terminals leave the live one most of the time") {
  Rig rig;
  std::size_t failures = 0;
  Poller(rig.exchange, rig.service, rig.collector, rig.warnings,
         {std::string(all_addresses), false, 50ms, nullptr, [&](const Error&) { ++failures; }})
      .run(rig.wire.clock.now() + 600s);
  CHECK(failures == 31);
  CHECK(std::ranges::count(rig.wire.sent, encode_poll('a')) > 600 * 20 * 7 / 10);
}

TEST_CASE("a lost frame neither drops nor doubles a list's records, or a dump's") {
  std::string records;
  for (int badge = 0; badge < 40; ++badge) records += strf("{:07}\x1E", badge);
  for (const bool enhanced : {false, true}) {
    for (int number = 0; number < 40; ++number) {
      sim::MultidropOptions options;
      options.terminal.enhanced = enhanced;
      Rig rig(options);
      rig.wire.hook = [left = number](Direction, std::string& frame) mutable {
        if (left-- == 0) frame.clear();
      };
      add_records(rig.exchange, 'a', '2', records, rig.warnings);
      CAPTURE(number);
      CHECK(join(read_records(rig.exchange, 'a', '2', rig.warnings), "\x1E") + rs == records);
    }
  }
}

TEST_CASE("a routine is relocated to the terminal's segment") {
  const Bytes exe =
      hex("4D 5A 26 00 01 00 01 00 02 00 03 00 FF FF 00 00 00 00 00 00 03 00 00 00 1C 00 00 00 01 00 00 00 B8 10 00 CB "
          "90 90");
  const Routine routine(exe);
  CHECK(routine.paragraphs() == 2 + 1 + 3);
  CHECK(hex_of(routine.relocated(0x1200)) == "EA 03 00 02 12" + repeat(" 00", 27) + " B8 12 12 CB 90 90");
  for (std::size_t size = 0; size < exe.size(); ++size)
    CHECK_FAILS(Routine(std::span(exe).first(size)), Exit::usage, "not a DOS .EXE");
}

TEST_CASE("an answer's message cannot end its frame or move the cursor") {
  CHECK(Verdict{false, "a@0101\x1E\x03"}.body() == with_rs("C1#a 0101??~"));
}

}  // namespace
}  // namespace shopwire::test
