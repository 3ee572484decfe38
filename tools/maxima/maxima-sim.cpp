#include <list>

#include "common/simulators.hpp"
#include "link/slip.hpp"
#include "maxima/keys.hpp"
#include "sim/maxima/server.hpp"
#include "sim/maxima/shop.hpp"

namespace shopwire::app {
namespace {

void tell(const Job& job, Endpoint simulator) {
  const auto socket = open_udp({{is_loopback(simulator.address) ? loopback_address : 0, 0}, {}});
  socket->send(simulator, bytes_of(std::string(sim::control_prefix) + join(job.arguments, " ")));
  const auto reply = socket->receive(real_clock().now() + job.options.timeout.value_or(5s));
  if (!reply || reply->bytes.empty()) fail(Exit::silent, strf("no simulator answers at {}", simulator));
  const std::string text(chars_of(reply->bytes).substr(1));
  if (reply->bytes.front() != '+') fail(Exit::usage, text);
  for (const std::string& line : split(text, '\n')) print(printable(line) + '\n');
}

class ScaleSimulator : public Simulator {
 public:
  ScaleSimulator() { shop_.scale.model.ingredient_lines = 42; }

  void declare(Options& options) override {
    using maxima::Dialect;
    constexpr Custom<Endpoint> endpoint{Endpoint::require};
    const Choice<std::optional<Dialect>> dialects{
        {"library", Dialect::library}, {"manual", Dialect::manual}, {"both", std::nullopt}};
    maxima::Model& model = shop_.scale.model;
    options.value("listen", "ADDRESS:PORT", listen_, endpoint, "an address of this machine, or a multicast group");
    options.value("interface", "ADDRESS", interface_, maxima::ipv4_address, "where to join the multicast group");
    options.value("pty", "PATH", pty_, Text{}, "serve SLIP on a pseudo-terminal, with a link to it for SLIP_PORT");
    options.value("slip-listen", "ADDRESS:PORT", slip_listen_, endpoint,
                  "serve SLIP as a device server, for SLIP_PORT=tcp://ADDRESS:PORT");
    options.value("tell", "ADDRESS:PORT", tell_, endpoint, "send an instruction to a running simulator");
    options.value("sections", "LIST", sections_, number_list<0, 99>,
                  "the sections, such as 0-2,5; terminals are numbered from 1");
    options.value("slaves", "N", slaves_, WholeNumber{0, 31}, "slaves in each of those sections");
    options.list("scale", "SECTION:TERMINAL", scales_,
                 "one scale; may be repeated. The first of a section is its master");
    options.value("dialect", "library|manual|both", shop_.dialect, dialects,
                  "the frames that it understands (default library)");
    options.value("ticket-version", "N", shop_.scale.version, maxima::ticket_versions,
                  "below 110 selects the older ticket layout (default 110)");
    options.value("password", "DIGITS", shop_.password, WholeNumber{0, 999'999},
                  "refuse everything until this is sent");
    options.value("plus", "N", shop_.scale.plus, WholeNumber{1, 65536}, "how many PLUs a scale holds (default 65536)");
    options.value("ingredients", "N", model.ingredient_lines, maxima::ingredient_line_counts,
                  "lines of ingredients a PLU holds (default 42)");
    options.value("ticket-lines", "N", shop_.ticket_lines, WholeNumber{5, 65535},
                  "size of the ticket memory, which wraps round (default 20000)");
    options.value("pld-file", "N", model.key_file, maxima::file_numbers, "file number of the direct keys (default 49)");
    options.value("lot-file", "N", model.batch_file, maxima::file_numbers,
                  "file number of the batch texts (default 40)");
    options.value("drift", "SECONDS", drift_, WholeNumber{-100'000'000, 100'000'000}, "how far the clocks are ahead");
    options.value("sell", "N", first_sales_, WholeNumber{0, 20000}, "begin with N tickets in each section");
    options.value("sell-every", "SECONDS", between_sales_, time_out, "go on selling");
    options.value("sell-rate", "P", shop_.sell_rate, probability, "chance of a sale just before each request");
    options.value("work", "MS", workload_.each, in_milliseconds,
                  "how long the scale is busy with each request, while others queue");
    options.value("slow-every", "N", workload_.slow_every, WholeNumber{1, 1'000'000},
                  "one write in N keeps it busy for --slow");
    options.value("slow", "MS", workload_.slow, in_milliseconds, "see --slow-every (default 500)");
    options.flag("slow-by-register", workload_.slow_by_register,
                 "with --slow-every 10, the slow writes are those to registers that end in 9");
    options.value("room", "N", workload_.room, WholeNumber{1, 1000}, "drop a request that finds N in the scale");
    options.flag("bare-refusals", shop_.bare_refusals, "refuse with 15 EE, which does not say what is refused");
    options.flag("own-port", own_port_, "answer to the listening port, as a real scale does, not to the sender's");
    Simulator::declare(options);
  }

  void run(Job& job) override {
    if (tell_) return tell(job, *tell_);
    job.expect_arguments(0, 0);
    if (!listen_ && !pty_ && !slip_listen_)
      fail(Exit::usage, "--listen is missing", "For PARGAT.INI.example it is --listen 127.0.0.2:2003");
    if (pty_ && slip_listen_) fail(Exit::usage, "give either --pty or --slip-listen");
    shop_.scales = all_scales();
    shop_.scale.drift = std::chrono::seconds(drift_);
    shop_.seed = faults().seed;
    shop_.ledger = open_ledger();
    deviate(shop_, sim::scale_deviations(), deviations());
    if (!shop_.habits.has_queue) workload_.room = 1;
    sim::ScaleShop shop(shop_);
    shop.sell(first_sales_);
    serve(job, shop);
  }

 private:
  std::vector<sim::ShopOptions::Member> all_scales() const {
    std::vector<sim::ShopOptions::Member> scales;
    for (const std::string& text : scales_) {
      const Strings parts = split(text, ':');
      if (parts.size() != 2) fail(Exit::usage, strf("--scale is {}, but must be SECTION:TERMINAL", quote(text)));
      scales.push_back({require_int("the section", parts[0], 0, 99), require_int("the terminal", parts[1], 0, 99)});
    }
    if (!scales.empty() && !sections_) return scales;
    for (const int section : sections_.value_or(std::vector{0})) {
      for (int slave = slaves_; slave >= 0; --slave)
        scales.push_back({section, static_cast<int>(scales.size() + 1) % 100});
    }
    return scales;
  }

  /// The last one is that of the drivers. With SLIP, the socket before it takes the instructions of --tell.
  std::vector<std::unique_ptr<Datagrams>> open_links() {
    std::vector<std::unique_ptr<Datagrams>> links;
    if (listen_) {
      UdpOptions udp{*listen_, {}, {}, true};
      if (is_multicast(udp.local.address)) {
        udp.groups = {udp.local.address};
        udp.local.address = interface_;
      }
      links.push_back(open_udp(udp));
      if (udp.local.port == 0) print(strf("listening on {}\n", links.back()->local()));
    }
    if (pty_) links.push_back(serve_slip(open_pseudo_terminal(*pty_)));
    if (slip_listen_) {
      const bool picked = slip_listen_->port == 0;
      links.push_back(serve_slip(listen_for_client(*slip_listen_)));
      if (picked) print(strf("SLIP on {}\n", *slip_listen_));
    }
    return links;
  }

  void serve(Job& job, sim::ScaleShop& shop) {
    auto replay = read_replay(job);
    const auto answer = [&](ByteView request) -> std::vector<Bytes> {
      if (replay) return replay->answer(request);
      if (const auto reply = shop.answer(request)) return {*reply};
      return {};
    };
    if (replay) replay->opening();
    const auto links = open_links();
    std::list<sim::DatagramServer> servers;
    const sim::DatagramServer::Handlers handlers{answer, [&](std::string_view line) { return shop.control(line); },
                                                 [&] { shop.restart(); }};
    for (const auto& link : links)
      servers.emplace_back(*link, job.trace, handlers, faults(), own_port_).set_workload(workload_);
    sim::DatagramServer& server = servers.back();
    Instant next_sale = real_clock().now() + between_sales_;
    run_steps(replay, [&](Instant end) {
      const bool has_two_links = servers.size() > 1;
      if (has_two_links) servers.front().serve_until({});
      server.serve_until(std::min({end, next_sale, has_two_links ? real_clock().now() + 10ms : end}));
      if (real_clock().now() >= next_sale) {
        shop.sell(1);
        next_sale = real_clock().now() + between_sales_;
      }
      return !(replay && replay->finished() && server.idle());
    });
  }

  sim::ShopOptions shop_;
  std::optional<Endpoint> listen_;
  std::optional<std::string> pty_;
  std::optional<Endpoint> slip_listen_;
  sim::Workload workload_;
  std::optional<Endpoint> tell_;
  std::uint32_t interface_ = 0;
  std::optional<std::vector<int>> sections_;
  int slaves_ = 0;
  Strings scales_;
  int drift_ = 0;
  int first_sales_ = 0;
  Duration between_sales_ = RunLimit::practically_forever;
  bool own_port_ = false;
};

}  // namespace

Tool maxima_sim() {
  return {.name = "maxima-sim",
          .summary = "simulate Máxima scales",
          .usages = {"--listen ADDRESS:PORT", "--pty PATH [--listen ADDRESS:PORT]", "--tell ADDRESS:PORT INSTRUCTION"},
          .details = R"(
It prints 'ready' once it listens, and with no other option serves section 0. Port 0 picks a free port and prints it
first. For scales with addresses of their own, start one simulator for each. With SLIP it answers to any address,
and needs --listen only to take instructions.

Instructions for a running simulator:
  sell N    ring up N tickets in each section that is not blocked
  order N   note N orders
  lose N    note N losses
  restart   ask for the password again
  unblock   unblock the vendors, as staff can at the keyboard
  clear N   make a grand total with option N at the keyboard
  status    say which sections are blocked and which have tickets

A ledger line is: section, ticket number, header or operation, amount.)" +
                     describe(sim::scale_deviations()),
          .example = "maxima-sim --listen 127.0.0.2:2003 &\nmaxima-sim --tell 127.0.0.2:2003 sell 20",
          .program = program<ScaleSimulator>()};
}

}  // namespace shopwire::app
