#include "campaign/runs.hpp"
#include "packages/prefix.hpp"
#include "records/output.hpp"
#include "support/wire.hpp"

// The campaign's file mishaps, for the Windows tools and a Windows back office.

namespace shopwire::test {
namespace {

/// back_office.exe, from when it has the file until this object goes.
class BackOffice {
 public:
  BackOffice(Sandbox& box, std::string_view verb, const std::string& file) : box_(box) {
    box.environment = wine().environment();
    process_ = box.start(
        strf("/usr/bin/wine \"{}\" {} {}", show(source_path("build-win64/tests/back_office.exe")), verb, file));
    process_->wait_for("ready");
  }

  ~BackOffice() {
    box_.write("release", "");
    CHECK(process_->wait().code == 0);
    remove_file(box_.path("release"));
  }

 private:
  Sandbox& box_;
  std::unique_ptr<Process> process_;
};

std::string under_wine(const std::string& command) {
  const std::string tool = command.substr(0, command.find(' '));
  return strf("/usr/bin/wine \"{}\"{}", show(wine().tools() / (tool + ".exe")), command.substr(tool.size()));
}

class Windows : public Platform {
 public:
  void set_up(Site& site) const override {
    const std::string ini = site.box->read("PARGAT.INI");
    site.box->write("PARGAT.INI",
                    site.is_scale ? ini + std::string(local_address) : replace_all(ini, "=line", "=COM14"));
    if (!site.is_scale) wine().map_port("COM14", site.box->path("line"));
  }

  std::unique_ptr<Process> start(Sandbox& box, const std::string& command, const Strings& /*launcher*/,
                                 const Strings& variables) const override {
    box.environment = wine().environment();
    box.environment.insert(box.environment.end(), variables.begin(), variables.end());
    auto process = box.start(under_wine(command));
    box.environment.clear();
    return process;
  }

  bool sees_all_calls() const override { return false; }
  /// Wine's server never closes the socket of a process that is killed while it sends.
  const char* way_to_fail() const override { return "full"; }

  std::shared_ptr<void> hold_open(Sandbox& box, const std::string& name) const override {
    return std::make_shared<BackOffice>(box, "hold", name);
  }

  Afterwards take(Sandbox& box, const std::string& name) const override {
    return
        [office = std::make_shared<std::optional<BackOffice>>(std::in_place, box, "take", name)] { office->reset(); };
  }
};

TEST_CASE("file mishaps under Wine") {
  for (const Collector& collector : collectors()) {
    for (const Mishap mishap : {Mishap::made_read_only, Mishap::made_unreadable, Mishap::held_open, Mishap::renamed,
                                Mishap::deleted, Mishap::named_differently}) {
      // Each run takes Wine a while, so about six steps of each run are tried unless CAMPAIGN_STRIDE says otherwise.
      const int stride = number_from_environment("CAMPAIGN_STRIDE", collector.changes / 10 | 1);
      const Tally tally = sweep(collector, mishap, Windows(), stride);
      print(strf("{}, {}: {}\n", collector.name, name_of(mishap), tally.str()));
      CHECK(tally.mishaps > 1);
      CHECK(join(tally.failures, "\n") == "");
    }
  }
}

TEST_CASE("a Windows poller waits while a spreadsheet has its file, and never writes to one that is being read") {
  SimulatedLine rig("dct", "--badges 8 --rate 0.2 --ledger ledger");
  wine().map_port("COM14", rig.path("line"));
  rig.write("out", "");
  std::optional<BackOffice> office(std::in_place, rig, "hold", "out");
  const auto poller = rig.start(under_wine("dct-poll out --port COM14"));
  poller->wait_for("waiting until it can be written");
  office.reset();
  wait_until([&] { return !rig.lines("out").empty(); });
  // The rename fails while the poller is adding to the file, and a back office then tries again.
  wait_until([&] {
    office.emplace(rig, "take", "out");
    return rig.exists("imported");
  });
  wait_until([&] { return rig.lines("imported").size() + rig.lines("out").size() == 8; });
  CHECK(rig.lines("taken") == rig.lines("imported"));
  CHECK(rig.lines("ORDENES.ERR").size() == 1);
}

}  // namespace
}  // namespace shopwire::test
