#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <future>

#include "bench/timing.hpp"
#include "support/scales.hpp"

namespace shopwire::test {
namespace {

std::string plu_lines(int count, int section = 0) {
  std::string lines;
  for (int plu = 1; plu <= count; ++plu) lines += plu_line(section, plu, strf("ARTÍCULO {}", plu), plu);
  return lines;
}

std::string price_list(int count, int change_every = 0) {
  std::string text = "plu;nombre;precio\n";
  for (int plu = 1; plu <= count; ++plu)
    text += strf("{};Artículo {};{},{:02} €\n", plu, plu,
                 plu % 90 + (change_every > 0 && plu % change_every == 0 ? 2 : 1), plu % 100);
  return text;
}

struct TimedShop : SimulatedShop {
  explicit TimedShop(std::string_view options, std::string_view resend = "adaptive") : SimulatedShop(options) {
    append("PARGAT.INI", strf("RESEND={}\n", resend));
  }

  double time(std::string_view command, const std::string& file) const {
    write("data", file);
    return seconds_for([&] { ok(command); });
  }
};

/// Blocking sockets and nothing else, with datagrams of a PLU's size.
void ping_pong(const Endpoint& scale, int count) {
  const int handle = socket(AF_INET, SOCK_DGRAM, 0);
  sockaddr_in address{AF_INET, htons(scale.port), {htonl(scale.address)}, {}};
  REQUIRE(connect(handle, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0);
  Bytes request = hex("08 80 00 4C 01 01 00 00" + repeat(" 20", 24) + repeat(" 00", 45));
  std::array<char, 128> reply{};
  while (count-- > 0)
    REQUIRE((send(handle, request.data(), request.size(), 0) > 0 && recv(handle, reply.data(), reply.size(), 0) > 0));
  close(handle);
}

/// The same for several scales at once, with one request in flight to each.
void ping_pong_all(const std::vector<Endpoint>& scales, int count) {
  const int handle = socket(AF_INET, SOCK_DGRAM, 0);
  const Bytes request = hex("08 80 00 4C 01 01 00 00" + repeat(" 20", 24) + repeat(" 00", 45));
  std::map<std::uint32_t, std::pair<int, Bytes>> left;
  const auto send_next = [&](const sockaddr_in& to) {
    auto& [remaining, bytes] = left[to.sin_addr.s_addr];
    if (remaining-- > 0)
      sendto(handle, bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&to), sizeof to);
  };
  for (std::size_t section = 0; section < scales.size(); ++section) {
    const sockaddr_in to{AF_INET, htons(scales[section].port), {htonl(scales[section].address)}, {}};
    left[to.sin_addr.s_addr] = {count, request};
    left[to.sin_addr.s_addr].second[1] += low_byte(section);
    send_next(to);
  }
  for (std::size_t replies = scales.size() * static_cast<std::size_t>(count); replies > 0; --replies) {
    std::array<char, 128> reply{};
    sockaddr_in from{};
    socklen_t size = sizeof from;
    if (recvfrom(handle, reply.data(), reply.size(), 0, reinterpret_cast<sockaddr*>(&from), &size) > 0) send_next(from);
  }
  close(handle);
}

TEST_CASE("scales: one") {
  const TimedShop shop("--delay 2");
  const double bare = seconds_for([&] { ping_pong(shop.endpoint, 10'000); });
  const double clean = shop.time("wmplw data", plu_lines(10'000));
  print_ratio("10,000 PLUs at 2 ms, against a bare UDP loop", clean, bare, "1.05");
  print_ratio("The same with 1 % loss each way, against none",
              TimedShop("--delay 2 --loss 1%").time("wmplw data", plu_lines(10'000)), clean, "1.3");
  shop.time("wmsync S 0 data", price_list(10'000));
  print_ratio("wmsync with 1 % of 10,000 prices changed, against a full wmplw",
              shop.time("wmsync S 0 data", price_list(10'000, 100)), clean, "0.03");
}

TEST_CASE("scales: the original's wait") {
  // With so few losses one seed says little, so five are added up. They run side by side, since they mostly wait.
  const auto load = [](std::string_view resend) {
    std::vector<std::future<double>> runs;
    for (int seed = 1; seed <= 5; ++seed) {
      runs.push_back(std::async(std::launch::async, [=] {
        return TimedShop(strf("--delay 2 --loss 1% --seed {}", seed), resend).time("wmplw data", plu_lines(1000));
      }));
    }
    double total = 0;
    for (auto& run : runs) total += run.get();
    return total / 5;
  };
  print_ratio("1,000 PLUs with 1 % loss each way, against a fixed 4 s wait", load("adaptive"), load("fixed"), "0.05");
}

TEST_CASE("scales: twenty") {
  const TimedShop shop("--delay 2");
  std::vector<std::unique_ptr<Process>> others;
  std::string lines = plu_lines(2000);
  std::vector<Endpoint> scales{shop.endpoint};
  shop.append("PARGAT.INI", "[table]\n");
  for (int section = 1; section < 20; ++section) {
    others.push_back(shop.start(strf("maxima-sim --delay 2 --sections {} --listen {}:{}", section,
                                     own_address(2 + section), shop.endpoint.port)));
    others.back()->wait_for("ready");
    shop.append("PARGAT.INI",
                strf("SEC{0}={0} TERM{0}={0} MASTER{0}=1 IPASIG{0}={1}\n", section, own_address(2 + section)));
    lines += plu_lines(2000, section);
    scales.push_back({require_address("", own_address(2 + section)), shop.endpoint.port});
  }
  const double bare = seconds_for([&] { ping_pong_all(scales, 2000); });
  const double twenty = shop.time("wmplw data", lines);
  print_ratio("20 scales of 2,000 PLUs, against a bare loop that serves the same 20", twenty, bare, "1.1");
  others[0].reset();
  shop.write("PARGAT.INI", "DISPLAY=1\n" + shop.read("PARGAT.INI"));
  // The job itself waits out the dead scale, so the others are timed by their last records.
  const auto job = shop.start("/bin/sh -c \"" + show(built_path("wmplw")) + " data | grep -m 19 -c ' 00002000 '\"");
  print_ratio("19 of them while one is dead, against all 20", seconds_for([&] { job->wait_for("19\n"); }), twenty,
              "no delay");
  job->wait();
}

TEST_CASE("scales: size") {
  for (const std::string tool : {"wmplw", "wmsync S 0"}) {
    const auto load = [&](int count) {
      const TimedShop shop("");
      const std::string command = strf("/usr/bin/time -o memory -f %M {} data", show(built_path(tool)));
      const double time = shop.time(command, tool == "wmplw" ? plu_lines(count) : price_list(count));
      const std::int64_t first = parse_integer(shop.lines("memory")[0]).value();
      shop.ok(command + (tool == "wmplw" ? "" : " --full"));
      return std::pair(time, std::max(first, parse_integer(shop.lines("memory")[0]).value()));
    };
    std::vector<double> small;
    std::vector<double> large;
    std::int64_t memory = 0;
    for (int round = 0; round < 5; ++round) {
      small.push_back(load(6553).first);
      const auto [time, kilobytes] = load(65535);
      large.push_back(time);
      memory = std::max(memory, kilobytes);
    }
    std::ranges::sort(small);
    std::ranges::sort(large);
    print_ratio(strf("{} with 65,535 PLUs ({} MiB at most), against 6,553", words(tool)[0], memory / 1024), large[2],
                small[2], "11, and 64 MiB");
  }
}

TEST_CASE("scales: slow writes") {
  const auto load = [](std::string_view resend) {
    return TimedShop("--work 2 --slow-every 10 --slow 500", resend).time("wmplw data", plu_lines(100));
  };
  print_ratio("100 PLUs to a scale that queues, and takes 500 ms over one write in ten, against RESEND=fixed",
              load("adaptive"), load("fixed"), "1.25");
  const auto pausing = [](std::string_view resend) {
    return TimedShop("--work 2 --slow-every 10 --slow 500 --slow-by-register", resend)
        .time("wmplw data", plu_lines(100));
  };
  print_ratio("The same if each copy of those requests takes it 500 ms again", pausing("adaptive"), pausing("fixed"),
              "1.15");
}

TEST_CASE("scales: window") {
  struct Site {
    std::string_view name;
    std::string_view options;
    int plus;
    std::string_view target;
  };
  for (const Site& site : {Site{"40 ms away", "--delay 40", 400, "0.2"},
                           Site{"40 ms away, with room for one request", "--delay 38 --work 2 --room 1", 400, "1.2"},
                           Site{"nearby, with room for one request", "--work 2 --room 1", 2000, "1.2"}}) {
    const auto times_with = [&](int window) {
      const TimedShop shop(site.options);
      shop.append("PARGAT.INI", strf("WINDOW={}\n", window));
      return std::array{shop.time("wmplw data", plu_lines(site.plus)),
                        shop.time(strf("wmplr S 0 1 {} data", site.plus), ""),
                        shop.time("wmsync S 0 data", price_list(site.plus))};
    };
    auto one = std::async(std::launch::async, times_with, 1);
    const auto eight = times_with(8);
    const auto against = one.get();
    const std::array jobs{"wmplw", "wmplr", "wmsync"};
    for (std::size_t i = 0; i < jobs.size(); ++i)
      print_ratio(strf("{} with WINDOW=8, {}, against WINDOW=1", jobs[i], site.name), eight[i], against[i],
                  site.target);
  }
}

}  // namespace
}  // namespace shopwire::test
