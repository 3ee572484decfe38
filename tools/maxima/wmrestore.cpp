#include "backup/backup.hpp"
#include "common/tables.hpp"
#include "maxima/driver.hpp"
#include "records/change_guard.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class Restore : public Program {
  void declare(Options& options) override {
    declare_verify(options, verify_);
    options.flag("prune", prune_, "delete the PLUs and labels that the backup looked for and does not have");
    declare_last_plu(options, last_plu_);
    declare_force(options, force_);
    options.dry_run();
    options.allow_assumed();
  }

  void run(Job& job) override {
    job.expect_arguments(3, 3);
    const Destination to = Destination::require(job.arguments[0], job.arguments[1]);
    const Network network = scale_network(job);
    const Restoration backup(to_path(job.arguments[2]), to, network);
    if (prune_ && !backup.last_plu() && !last_plu_) {
      last_plu_ = backup.highest_plu();
      job.console.warn(
          "this backup does not say how far it looked, so no PLU above its highest is deleted; --last-plu N deletes up "
          "to N");
    }
    if (job.options.dry_run)
      return job.console.note(strf("dry run: would write to {}: {}", to, join(backup.contents(), ", ")));
    Connection connection(network, job.trace);
    connection.exchange().require_writable(to);
    Restoration::Surplus surplus;
    if (prune_) {
      surplus = backup.surplus(connection.exchange(), last_plu_.value_or(last_register));
      std::vector<int> plus;
      for (const Record& record : surplus.plus) plus.push_back(record.reg);
      ChangeGuard guard(job.config, force_, job.console);
      guard.check_deleting(to.str(), plus.size(), surplus.in_scale, "PLU", "plu " + int_list_text(plus));
      guard.enforce();
    }
    note_plu_change(job, network, to);
    backup.write(connection.exchange(), verify_, job.console);
    if (!prune_) return;
    const std::size_t deleted = backup.prune(connection.exchange(), std::move(surplus));
    job.console.note(strf("deleted {} that the backup does not have", counted(deleted, "item")));
  }

  bool verify_ = false;
  bool prune_ = false;
  bool force_ = false;
  std::optional<int> last_plu_;
};

}  // namespace

Tool wmrestore() {
  return {.name = "wmrestore",
          .summary = "write a backup to a scale, of any section",
          .usages = {"S|T NUMBER FOLDER"},
          .details = R"(
The whole backup is checked first. PLUs and labels that it does not have stay on the scale, unless --prune is given.)",
          .example = "wmrestore S 3 backup-butcher --verify",
          .program = program<Restore>()};
}

}  // namespace shopwire::app
