#include "support/walkthrough.hpp"

#include "link/datagrams.hpp"

namespace shopwire::test {

void follow_walkthrough(const Sandbox& box, const std::function<std::string(const std::string&)>& as_command) {
  const std::string port = std::to_string(open_udp({{loopback_address, 0}, {}})->local().port);
  std::unique_ptr<Process> simulator;
  std::string block;
  std::string printed;
  for (const std::string& line : lines_of(replace_all(read_file(source_path("docs/walkthrough.md")), "2003", port))) {
    if (line.starts_with("```")) {
      block = line.substr(3);
    } else if (block == "ini" || block == "csv") {
      box.append(block == "ini" ? "PARGAT.INI" : "prices.csv", line + '\n');
    } else if (block == "sh" && line.starts_with("maxima-sim --listen")) {
      simulator = box.start(as_command(line));
      simulator->wait_for("ready");
    } else if (block == "sh") {
      printed += box.ok(as_command(line));
    }
  }
  CHECK_HAS(printed, "Chorizo,895");
  CHECK_HAS(box.read("sales.html"), "Serrano ham");
  CHECK(count_of(printed, "never") == 0);
  if (simulator) simulator->stop();
}

}  // namespace shopwire::test
