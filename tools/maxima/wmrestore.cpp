#include "maxima/backup.hpp"

#include "cli/maxima/shop.hpp"
#include "cli/tools.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

constexpr Option last_plu_option{"last-plu", "N", "look no further than this PLU (default: to the scale's last)"};

Destination backup_destination(const Context& context) {
  context.expect_arguments(3, 3);
  return Destination::require(context.arguments()[0], context.arguments()[1]);
}

int last_plu(const Context& context) { return context.option("last-plu").integer(0, last_register, last_register); }

void run_backup(Context& context) {
  const Destination from = backup_destination(context);
  const Network network = read_network(context);
  const Path folder = to_path(context.arguments()[2]);
  const int last = last_plu(context);
  const bool existed = file_info(real_path(folder)).has_value();
  check_backup_folder(folder);
  try {
    save_backup(folder, read_scale(Shop(context, network).exchange(), from, last, context), context);
  } catch (const Error&) {
    std::error_code ignored;
    if (!existed) std::filesystem::remove_all(real_path(folder), ignored);
    throw;
  }
}

void run_restore(Context& context) {
  const Destination to = backup_destination(context);
  const Network network = read_network(context);
  const Restoration backup(to_path(context.arguments()[2]), to, network);
  int last = last_plu(context);
  if (context.has("prune") && !backup.last_plu() && !context.has("last-plu")) {
    last = backup.highest_plu();
    context.warn(
        "this backup does not say how far it looked, so no PLU above its highest is deleted; --last-plu N "
        "deletes up to N");
  }
  if (context.has("dry-run"))
    return context.note(strf("dry run: would write to {}: {}", to.str(), join(backup.contents(), ", ")));
  Shop shop(context, network);
  shop.exchange().require_writable(to);
  note_plu_change(context, network, to);
  backup.write(shop.exchange(), context.has("verify"), context);
  if (context.has("prune"))
    context.note(
        strf("deleted {} that the backup does not have", counted(backup.prune(shop.exchange(), last), "item")));
}

}  // namespace

Tool wmbackup() {
  return {.name = "wmbackup",
          .summary = "save all that can be written to a scale",
          .usages = {"S|T NUMBER FOLDER"},
          .details =
              "FOLDER gets a CSV file for each kind of record, the logos, the labels and a manifest; the plain writers "
              "take each of them. An earlier backup there "
              "is replaced only when the new one is whole, and is kept under another name if it has records that the "
              "new one lacks. A scale without PLUs never replaces a backup that has some: that is code 7. Sales and "
              "the clock are not included. INGREDIENTS must be "
              "the scale's own number of lines.",
          .example = "wmbackup S 0 backup-butcher",
          .options = {last_plu_option},
          .run = run_backup};
}

Tool wmrestore() {
  return {.name = "wmrestore",
          .summary = "write a backup to a scale, of any section",
          .usages = {"S|T NUMBER FOLDER"},
          .details =
              "The whole backup is checked first. PLUs and labels that it does not have stay on the scale, unless "
              "--prune is given.",
          .example = "wmrestore S 3 backup-butcher --verify",
          .options = {verify_option,
                      {"prune", "", "delete the PLUs and labels that the backup looked for and does not have"},
                      last_plu_option,
                      dry_run_option,
                      allow_assumed_option},
          .run = run_restore};
}

}  // namespace shopwire::cli
