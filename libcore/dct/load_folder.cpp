#include "dct/load_folder.hpp"

#include <map>

#include "base/format.hpp"
#include "config/ini.hpp"
#include "config/value_types.hpp"
#include "dct/files.hpp"
#include "dct/list_changes.hpp"
#include "dct/value_list.hpp"

namespace shopwire::dct {
namespace {

/// Text that goes into a command as it stands.
struct CommandText {
  using Value = std::string;
  std::size_t longest;

  std::string parse(std::string_view what, std::string_view text) const { return require_text(what, text, longest); }
};

/// The terminal's file that a name such as "2.txt", "2-badges.txt" or "FILE2.TXT" stands for.
std::optional<char> file_named(const std::string& name, std::string_view ending, std::string_view allowed) {
  std::string_view rest = name;
  if (rest.starts_with("file")) rest.remove_prefix(4);
  if (!rest.ends_with(ending) || rest.size() <= ending.size() ||
      std::string_view(".-_ ").find(rest[1]) == std::string_view::npos ||
      allowed.find(rest[0]) == std::string_view::npos)
    return {};
  return rest[0];
}

std::map<char, Path> files_in(const Path& folder, std::initializer_list<std::string_view> endings,
                              std::string_view allowed) {
  std::map<char, Path> sources;
  for (const std::string& name : list_folder(folder)) {
    for (const std::string_view ending : endings) {
      const auto file = file_named(lower(name), ending, allowed);
      if (file && !sources.try_emplace(*file, folder / to_path(name)).second)
        fail(Exit::usage, strf("{} has two texts for file {}", show(folder), *file));
    }
  }
  return sources;
}

/// A list may also be a table, unless there is a text for it.
std::map<char, Path> find_sources(const Path& folder, Reporter& reporter) {
  std::map<char, Path> sources = files_in(folder, {".txt"}, loadable_files);
  std::string lacking(validation_files);
  std::erase_if(lacking, [&](char file) { return sources.contains(file); });
  sources.merge(files_in(folder, {".csv", ".xlsx", ".ods"}, lacking));
  for (const std::string& name : list_folder(folder)) {
    if (lower(name).ends_with(".txt") && !file_named(lower(name), ".txt", loadable_files))
      reporter.doubt(strf("{} is not loaded: its name begins with no file's number", name));
  }
  return sources;
}

WallTime edited_at(const Path& file) {
  std::error_code unknown;
  const auto time = std::filesystem::last_write_time(file, unknown);
  if (unknown) return {};
  return real_wall_time() - std::chrono::floor<std::chrono::milliseconds>(decltype(time)::clock::now() - time);
}

Ini read_plan_ini(const Path& folder) {
  const auto path = find_any_case(folder / "plan.ini");
  Ini ini = path ? Ini(TextFile::read(show(*path), Charset::windows1252, max_line_length)) : Ini();
  for (const IniEntry& entry : ini.entries()) {
    const std::string stem = entry.key.substr(0, entry.key.size() - 1);
    const bool known =
        entry.key == "POLLING" || entry.key == "CFR" || stem == "SIZE_" || stem == "NUMERIC_" || stem == "ALLOCATE_";
    if (!known || !entry.section.empty()) {
      fail(Exit::usage,
           strf("{}, line {}: a plan has no sections, and only the keys SIZE_f, NUMERIC_f, ALLOCATE_f, POLLING and CFR",
                ini.name(), entry.line));
    }
  }
  return ini;
}

std::string planned_allocation(const Ini& ini, char file, std::string_view records) {
  const auto key = [&](std::string_view stem) { return strf("{}_{}", stem, upper({&file, 1})); };
  if (const auto text = ini.get("", key("ALLOCATE"), CommandText{32})) return *text;
  const bool numeric = ini.get("", key("NUMERIC"), Switch{}).value_or(false);
  if (numeric && records.find_first_not_of("0123456789\x1E") != std::string_view::npos)
    fail(Exit::usage, strf("file {} is planned as numeric, but has more than digits", file));
  const auto least = static_cast<int>(std::max<std::size_t>(1, numeric ? (records.size() + 1) / 2 : records.size()));
  const auto size =
      ini.get("", key("SIZE"), WholeNumber{least, file == '9' ? 999'999 : static_cast<int>(largest_file)});
  if (!size && file == '9') return {};
  return allocation_text(size ? static_cast<std::size_t>(*size) : usual_size(file, records), numeric, file == '9');
}

}  // namespace

LoadPlan read_load_plan(const Path& folder, Charset charset, bool allow_assumed, Reporter& reporter) {
  if (!path_exists(folder)) fail(Exit::no_input, strf("the folder {} does not exist", show(folder)));
  const std::map<char, Path> sources = find_sources(folder, reporter);
  if (!sources.contains('0') || !sources.contains('8'))
    fail(Exit::no_input,
         strf("{} must have 0.txt, the parameters and programs, and 8.txt, the messages", show(folder)));
  const Ini ini = read_plan_ini(folder);
  LoadPlan plan;
  for (const auto& [file, path] : sources) {
    const bool is_list = validation_files.find(file) != std::string_view::npos;
    const TableInput input{.legacy = charset, .legacy_is_certain = true, .limit = max_load_file};
    const std::string records = is_list
                                    ? read_validation_file(file, open_table(show(path), input, reporter), {}, reporter)
                                    : parse_file(file, TextFile::read(show(path), charset, max_load_file));
    plan.files.push_back({file, records, planned_allocation(ini, file, records), edited_at(path)});
    if (is_list) warn_of_odd_lengths(show(path), records_in(records), {}, reporter);
  }
  plan.queue_allocation = planned_allocation(ini, '9', {});
  plan.polling = ini.get("", "POLLING", CommandText{3}).value_or("");
  if (const auto routine = ini.get("", "CFR", Text{}))
    plan.routine = read_routine(show(folder / to_path(*routine)), allow_assumed);
  return plan;
}

Routine read_routine(const std::string& file, bool allow_assumed) {
  const std::string exe = read_input(file, max_load_file);
  Routine routine = at_place(file, [&] { return Routine(bytes_of(exe)); });
  if (!allow_assumed) {
    fail(Exit::usage,
         strf("{} is in order, but how a routine is relocated is partly assumed, and a wrong guess could hang the "
              "terminal",
              file),
         "Pass --allow-assumed to load it");
  }
  return routine;
}

}  // namespace shopwire::dct
