#include "backup/backup.hpp"
#include "maxima/job_record.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class SaveBackup : public Program {
  void declare(Options& options) override { declare_last_plu(options, last_plu_); }

  void run(Job& job) override {
    job.expect_arguments(3, 3);
    const Destination from = Destination::require(job.arguments[0], job.arguments[1]);
    Network network = scale_network(job);
    if (last_plu_) network.last_plu = last_plu_;
    JobRecord(job, network, "backup", {from}).run_for(from, [&] { save(job, network, from); });
  }

  static void save(Job& job, const Network& network, Destination from) {
    const Path folder = to_path(job.arguments[2]);
    const bool existed = file_info(real_path(folder)).has_value();
    check_backup_folder(folder);
    try {
      const int last = network.last_plu.value_or(last_register);
      save_backup(folder, read_scale(Connection(network, job.trace).exchange(), from, last, job.console), job.console);
    } catch (const Error&) {
      std::error_code ignored;
      if (!existed) std::filesystem::remove_all(real_path(folder), ignored);
      throw;
    }
  }

  std::optional<int> last_plu_;
};

}  // namespace

Tool wmbackup() {
  return {.name = "wmbackup",
          .summary = "save all that can be written to a scale",
          .usages = {"S|T NUMBER FOLDER"},
          .details = R"(
FOLDER gets a CSV file for each kind of record, the logos, the labels and a manifest. The writing drivers, such as
wmplw, can read each of these files. Sales and the clock are not included. Ingredients are saved whole, with a warning
if they have more lines than INGREDIENTS.

An earlier backup in FOLDER is replaced only when the new one is complete. It is kept under another name if it has
records that the new one lacks. A scale without PLUs never replaces a backup that has some: that is code 7.)",
          .example = "wmbackup S 0 backup-butcher",
          .program = program<SaveBackup>()};
}

}  // namespace shopwire::app
