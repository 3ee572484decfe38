#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/formula/sysnet.hpp"
#include "support/wire.hpp"

// No scan is erased unread, saved garbled or saved twice, whatever is in the cradle.

namespace shopwire::test {
namespace {

/// So many different scans, marked with a letter.
Strings scans_of(char letter, int count) {
  Strings scans;
  for (int i = 0; i < count; ++i) scans.push_back(strf("{}{}|1", letter, i));
  return scans;
}

Strings joined_scans(Strings first, const Strings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Two terminals with the address 1, of which one is in the cradle.
struct SharedCradle {
  SharedCradle(const Strings& first, const Strings& second, std::string_view keys = "")
      : terminals{sim::Sysnet({{}, {1}, {}, first}), sim::Sysnet({{}, {1}, {}, second})},
        line("formula", std::make_unique<sim::Sysnet>(sim::SysnetOptions{}),
             [this](const std::string& request, const auto&) { return answer(request); }) {
    line.append("PARGAT.INI", strf("TIMEOUT=0.3 SEPARATOR=|\n[terminal 1]\nFILE=out {}\n", keys));
  }

  Strings answer(const std::string& request) {
    const std::lock_guard lock(mutex);
    if (request.find("\0331") != std::string::npos && swaps_at_erase.exchange(false)) {
      in_cradle = 1 - in_cradle;
      return {};
    }
    return terminals.at(in_cradle).answer(request, real_clock().now());
  }

  void scan(const Strings& records) {
    const std::lock_guard lock(mutex);
    for (const std::string& record : records) terminals.at(in_cradle).device_at(1)->scan(record, 1);
  }

  Strings held() {
    const std::lock_guard lock(mutex);
    return terminals.at(in_cradle).device_at(1)->scans();
  }

  std::mutex mutex;
  std::array<sim::Sysnet, 2> terminals;
  std::atomic<int> in_cradle = 0;
  std::atomic<bool> swaps_at_erase = false;
  HookedLine line;
};

/// A named pipe that nobody reads until drain().
class StalledPipe {
 public:
  explicit StalledPipe(const Path& path) {
    REQUIRE(mkfifo(path.c_str(), 0600) == 0);
    descriptor_ = open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC);
    while (write(descriptor_, block_.data(), block_.size()) > 0) continue;
    // That leaves room for the events that come before the first record, but not for many records.
    REQUIRE(read(descriptor_, block_.data(), block_.size()) > 0);
    REQUIRE(read(descriptor_, block_.data(), block_.size()) > 0);
  }
  ~StalledPipe() { close(descriptor_); }
  StalledPipe(const StalledPipe&) = delete;
  StalledPipe& operator=(const StalledPipe&) = delete;

  /// Whether so much has been written that only the records' events explain it.
  bool is_filling() const {
    int waiting = 0;
    return ioctl(descriptor_, FIONREAD, &waiting) == 0 && waiting > fcntl(descriptor_, F_GETPIPE_SZ) - 6000;
  }
  void drain() {
    while (read(descriptor_, block_.data(), block_.size()) > 0) continue;
  }

 private:
  int descriptor_ = -1;
  std::array<char, 4096> block_{};
};

std::unique_ptr<Process> poll_into_pipe(const Sandbox& box) {
  box.write("poll.sh", strf("exec '{}' --erase >pipe\n", show(tool_path("formula-poll"))));
  return box.start("/bin/sh poll.sh");
}

TEST_CASE("codes that hold only in the other digit order are neither saved nor erased") {
  for (const char* command : {"formula-download out --erase", "formula-download out --current 9 --erase",
                              "formula-poll --once --erase", "formula-poll --once"}) {
    CAPTURE(command);
    const SimulatedLine rig("formula", "--id 1 --records 9 --digit-order high-first");
    rig.append("PARGAT.INI", "[terminal 1]\nFILE=out\n");
    CHECK_HAS(rig.fails(7, command), "DIGIT_ORDER=high-first");
    CHECK(rig.lines_of_all("out").empty());
    rig.append("PARGAT.INI", "[formula]\nDIGIT_ORDER=high-first\n");
    const std::string all = rig.ok("formula-download -");
    rig.ok(command);
    CHECK(rig.lines("out").size() == 9);
    CHECK(rig.lines("out") == lines_of(all));
  }
}

TEST_CASE("--force collects such codes, and keeps the bytes of each") {
  for (const char* command :
       {"formula-download out --erase", "formula-download out --current 9 --erase", "formula-poll --once --erase"}) {
    const SimulatedLine rig("formula", "--id 1 --records 9 --digit-order high-first");
    rig.append("PARGAT.INI", "[terminal 1]\nFILE=out\n");
    CHECK_HAS(rig.fails(0, strf("{} --force", command)), "DIGIT_ORDER");
    CHECK(rig.lines("out").size() == 9);
    CHECK(rig.lines("out.hex").size() == 9);
    CHECK(rig.ok("formula-download -") == "");
  }
}

TEST_CASE("a download in the wrong digit order that breaks off leaves no garbled part") {
  sim::SysnetOptions options{{}, {1}, {}, {}, 9};
  options.device.packing = formula::DigitOrder::high_first;
  const HookedLine rig("formula", std::make_unique<sim::Sysnet>(options), [](const std::string&, const auto& model) {
    const Strings frames = model();
    return join(frames, "").find("<EOF>") == std::string::npos ? frames : Strings{};
  });
  rig.fails(3, "formula-download out --erase --timeout 0.05");
  CHECK(rig.lines_of_all("out").empty());
}

TEST_CASE("one code that holds only in the other order waits if it is all that is known, but not after good ones") {
  const Strings odd{"0200000000017|1"};
  SharedCradle cradle(odd, {});
  cradle.line.fails(7, "formula-poll --once --erase");
  cradle.scan({"2000000000107|1", "2000000000206|1"});
  cradle.line.ok("formula-poll --once --erase");
  cradle.scan(odd);
  cradle.line.ok("formula-poll --once --erase");
  CHECK(cradle.line.lines("out").size() == 4);
  CHECK(cradle.line.lines("out.hex").size() == 1);
}

TEST_CASE("a stock-take of numbers that are no EANs is collected") {
  sim::Dice dice(3);
  Strings numbers;
  while (numbers.size() < 200) numbers.push_back(strf("{}{}|1", dice.between(1000, 9999), dice.between(1000, 9999)));
  const SharedCradle cradle(numbers, {});
  CHECK(cradle.line.fails(0, "formula-download out --erase") == "");
  CHECK(cradle.line.lines("out") == numbers);
}

TEST_CASE("record by record, a table that is still open is not taken for scans") {
  for (const char* keys : {"NAME=STOCK TABLE=ARTICLES FIELDS=A:5", "TABLE=ARTICLES FIELDS=A:5", ""}) {
    CAPTURE(keys);
    const SharedCradle cradle(scans_of('A', 3), {}, strf("DOWNLOAD=record ERASE=1 {}", keys));
    const Sandbox& box = cradle.line;
    box.ok("formula-sendfile - --table ARTICLES --fields A:5", "salt\nrice\n");
    CHECK_HAS(box.fails(7, "formula-download out --current 9 --erase"), "table");
    box.ok("formula-poll --once");
    CHECK(box.lines("out") == scans_of('A', 3));
    CHECK(box.ok("formula-download - --name ARTICLES") == "salt\nrice\n");
  }
}

TEST_CASE("a table does not replace unsaved scans, unless forced") {
  for (const char* keys : {"", "TABLE=STOCK"}) {
    SharedCradle cradle(scans_of('A', 30), {}, keys);
    const std::string send = "formula-sendfile - --table STOCK --fields A:5,B:5";
    CHECK_HAS(cradle.line.fails(7, send, "x|y\n"), "30 records");
    CHECK(cradle.held() == scans_of('A', 30));
    cradle.line.ok(send + " --force", "x|y\n");
    CHECK(cradle.line.ok("formula-download - --name STOCK") == "x|y\n");
  }
}

TEST_CASE("a terminal that refuses to send a file by its name still gets its table, and keeps its scans") {
  const HookedLine rig("formula", std::make_unique<sim::Sysnet>(sim::SysnetOptions{{}, {1}, {}, scans_of('A', 3)}),
                       [](const std::string& request, const auto& model) {
                         return request.find("   \033") == std::string::npos ? model() : Strings{{formula::nak}};
                       });
  rig.ok("formula-sendfile - --table T --fields A:5", "x\n");
  CHECK_HAS(rig.fails(7, "formula-sendfile - --table STOCK --fields A:5", "x\n"), "3 records");
}

TEST_CASE("a table replaces scans that are saved") {
  const SharedCradle cradle(scans_of('A', 3), {});
  cradle.line.ok("formula-poll --once");
  cradle.line.ok("formula-sendfile - --table STOCK --fields A:5", "x\n");
}

TEST_CASE("a table replaces yesterday's, also one that the journal does not know") {
  for (const char* options : {"", "--sends-tables"}) {
    const SimulatedLine rig("formula", strf("--id 1 {}", options));
    rig.ok("formula-sendfile - --table T --fields A:5", "one\n");
    rig.ok("formula-sendfile - --table T --fields A:5", "two\n");
    rig.append("PARGAT.INI", "STATE_DIR=other\n[terminal 1]\nTABLE=T FIELDS=A:5\n");
    rig.ok("formula-sendfile -", "three\n");
    CHECK(rig.ok("formula-download - --name T") == "three\n");
  }
}

TEST_CASE("scans that are made while the poller waits for its reader are not erased unread") {
  SharedCradle cradle(scans_of('A', 300), {});
  StalledPipe pipe(cradle.line.path("pipe"));
  const auto poller = poll_into_pipe(cradle.line);
  wait_until([&] { return pipe.is_filling(); });
  cradle.scan(scans_of('B', 5));
  wait_until([&] {
    pipe.drain();
    return cradle.held().empty();
  });
  CHECK(poller->stop().code == 0);
  CHECK(cradle.line.lines("out").size() == 305);
}

TEST_CASE("SIGTERM ends a poller that waits for its reader") {
  const SharedCradle cradle(scans_of('A', 300), {});
  const StalledPipe pipe(cradle.line.path("pipe"));
  const auto poller = poll_into_pipe(cradle.line);
  wait_until([&] { return pipe.is_filling(); });
  CHECK(poller->stop().code == 0);
}

TEST_CASE("an erase without an answer does not meet the terminal that has taken the cradle") {
  SharedCradle cradle(scans_of('A', 50), scans_of('B', 40));
  cradle.swaps_at_erase = true;
  CHECK_HAS(cradle.line.fails(9, "formula-download out --append --erase"), "another terminal");
  CHECK(cradle.held() == scans_of('B', 40));
}

TEST_CASE("formula-cmd does not repeat an erase without an answer") {
  SharedCradle cradle(scans_of('A', 5), scans_of('B', 4));
  cradle.swaps_at_erase = true;
  cradle.line.fails(9, "formula-cmd delete all");
  CHECK(cradle.held() == scans_of('B', 4));
}

TEST_CASE("a terminal that left before its erase is known again after another") {
  for (const char* keys : {"DOWNLOAD=file", "DOWNLOAD=record"}) {
    CAPTURE(keys);
    SharedCradle cradle(scans_of('A', 50), scans_of('B', 40), keys);
    cradle.swaps_at_erase = true;
    cradle.line.ok("formula-poll --once --erase");
    cradle.in_cradle = 0;
    cradle.line.ok("formula-poll --once --erase");
    CHECK(cradle.line.lines("out").size() == 90);
    CHECK(cradle.held().empty());
  }
}

TEST_CASE("without erasing, terminals that take turns each give their scans once") {
  for (const int in_second : {0, 4}) {
    SharedCradle cradle(scans_of('A', 12), scans_of('B', in_second));
    for (const int terminal : {0, 1, 0, 1, 0}) {
      cradle.in_cradle = terminal;
      cradle.line.ok("formula-poll --once");
    }
    CHECK(cradle.line.lines("out") == joined_scans(scans_of('A', 12), scans_of('B', in_second)));
  }
}

TEST_CASE("the same round or single scan, made again after the terminal was seen empty, is kept with a warning") {
  for (const auto& [scans, lines] : {std::pair(5, 10U), {1, 2U}}) {
    SharedCradle cradle(scans_of('A', scans), {});
    cradle.line.ok("formula-poll --once");
    cradle.in_cradle = 1;
    cradle.line.ok("formula-poll --once");
    cradle.scan(scans_of('A', scans));
    CHECK_HAS(cradle.line.fails(0, "formula-poll --once"), "repeats");
    CHECK(cradle.line.lines("out").size() == lines);
  }
}

TEST_CASE("a date that passes for an EAN-8 in the other digit order holds nothing back") {
  SharedCradle cradle({"100013|1|20261210", "100014|2|20261210", "100015|1|20261210", "100016|7|20261210"}, {});
  cradle.line.ok("formula-download out --erase");
  CHECK(cradle.line.lines("out").size() == 4);
  CHECK(cradle.held().empty());
}

TEST_CASE("a table does not replace a list of bare codes that it happens to have") {
  SharedCradle cradle({"A1", "A2"}, {});
  cradle.line.fails(7, "formula-sendfile - --table STOCK --fields CODE:4", "A1\nA2\nA3\n");
  CHECK(cradle.held().size() == 2);
}

TEST_CASE("a download ends although the terminal sends only <EOF>, or one frame for ever") {
  for (const std::string text : {"<EOF>", "STOCK"}) {
    const HookedLine line("formula", std::make_unique<sim::Sysnet>(sim::SysnetOptions{}),
                          [&](const std::string& request, const auto& model) {
                            const std::string frame = formula::encode_frame({1, text}, formula::Check::sum);
                            if (request.find("\0330*") != std::string::npos) return Strings{"\x06" + frame};
                            return request == "\x15" ? Strings{frame} : model();
                          });
    CHECK(line.run("formula-download - --timeout 0.1").code == (text == "<EOF>" ? 0 : 8));
  }
}

TEST_CASE("a device that confirms the erase and keeps its records fails the job, and gives them once") {
  for (const char* options : {"--id 1", "--id 1 --current 9", "--id 101"}) {
    CAPTURE(options);
    const SimulatedLine rig("formula", "--records 4 --deviate formula-keeps-records");
    for (int run = 0; run < 2; ++run)
      CHECK_HAS(rig.fails(7, strf("formula-download out --append --erase {}", options)), "saved, but not erased");
    CHECK(rig.lines("out").size() == (std::string_view(options).ends_with('9') ? 1 : 4));
  }
}

TEST_CASE("a program that wipes the terminal leaves a copy of its scans") {
  const SimulatedLine rig("formula", "--id 1 --records 4 --deviate formula-program-wipes");
  rig.write("p.hex", ":00000001FF\n");
  CHECK_HAS(rig.fails(7, "formula-hexload p.hex --allow-assumed"), "TERM01.BAK");
  CHECK(rig.lines("TERM01.BAK").size() == 4);
}

}  // namespace
}  // namespace shopwire::test
