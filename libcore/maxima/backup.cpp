#include "maxima/backup.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "maxima/fields.hpp"
#include "maxima/lines.hpp"
#include "maxima/picture.hpp"
#include "maxima/transfer.hpp"
#include "store/state.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::string_view lines_key = "ingredient-lines";
constexpr std::string_view last_plu_key = "last-plu";

/// Prices are part of the PLUs, and a clock is no use later. A scale may hold values beyond the manual's ranges, and
/// its backup must still restore, so whatever their bytes can hold is allowed here.
std::vector<RecordType> saved_types(const Model& model) {
  std::vector<RecordType> types = record_types(model);
  std::erase_if(
      types, [](const RecordType& type) { return type.write_size == 0 || type.name == "prpl" || type.name == "rel"; });
  for (RecordType& type : types) {
    if (type.key.name != "plu") type.key.max = -1;
    for (Field& field : type.fields) {
      field.column.letters = field.wire.coding == Coding::bcd ? fields::hex_letters : "";
      field.column.max = field.wire.coding == Coding::binary ? (std::int64_t{1} << 8 * field.wire.size) - 1 : -1;
    }
  }
  return types;
}

std::string csv_name(const RecordType& type) { return strf("{}.csv", type.name); }
std::string logo_name(const LogoType& type) { return strf("{}.bmp", type.name); }
std::string label_name(int number) { return strf("label{:02}.bin", number); }

bool is_blank(ByteView data) {
  return chars_of(data).find_first_not_of(std::string_view(" \0", 2)) == std::string_view::npos;
}

/// False if the scale refuses the very first thing that `work` asks for, and so does not have it.
bool if_present(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    if (error.code != Exit::refused || error.detail != static_cast<int>(Refusal::at_once)) throw;
    return false;
  }
}

class ScaleReader {
 public:
  ScaleReader(Exchange& exchange, Destination from, Reporter& reporter)
      : exchange_(exchange), from_(from), reporter_(reporter) {}

  BackupFiles read(int last_plu) {
    for (const RecordType& type : saved_types(exchange_.network().model)) {
      const bool present = (type.name != "taram" || answers_for(type)) && if_present([&] {
                             read_type(type, type.key.name == "plu" ? last_plu : static_cast<int>(type.key.largest()));
                           });
      // Every scale has headings and PLUs. One that refuses those wants its password.
      if (!present && (type.name == "ca" || type.name == "pl")) fail_refused(from_, strf("to read its {}", type.title));
      if (!present) reporter_.note(strf("{} has no {}", from_.str(), type.title));
    }
    for (const LogoType& logo : {top_logo, bottom_logo}) {
      if (!if_present([&] { add(logo_name(logo), chars_of(logo_to_bmp(logo, read_logo(exchange_, logo, from_))), 1); }))
        reporter_.note(strf("{} has no {}", from_.str(), logo.title));
    }
    for (int number = 0; number <= last_label; ++number) {
      if_present([&] {
        if (const auto design = read_label(exchange_, from_, number)) add(label_name(number), chars_of(*design), 1);
      });
    }
    manifest_[std::string(lines_key)] = std::to_string(exchange_.network().model.ingredient_lines);
    manifest_[std::string(last_plu_key)] = std::to_string(last_plu);
    files_[std::string(manifest_name)] = state_text(manifest_, "backup");
    return std::move(files_);
  }

 private:
  /// The manual has no table of tares, so an older scale may not even refuse it.
  bool answers_for(const RecordType& type) {
    try {
      exchange_.ask(from_, {{Command::read, Place::of(type.file, 0)}});
    } catch (const Error& error) {
      if (error.code != Exit::silent) throw;
      return false;
    }
    return true;
  }

  void add(const std::string& name, std::string_view content, std::size_t records) {
    files_[name] = content;
    manifest_[name] = std::to_string(records);
  }

  void read_type(const RecordType& type, int last) {
    // Without the destination, so that the files are the same whichever scale they are from, and fit any.
    const OutputStyle style{Format::csv, Charset::utf8, "\n"};
    const Layout full = type.layout();
    const Layout layout(full.begin() + 2, full.end());
    std::string text = style.header(layout);
    std::size_t count = 0;
    const auto take = [&](const Record& record) {
      reporter_.progress(++registers_, 0);
      if (type.name == "pl" && is_blank_plu(type, record)) return;
      if (type.name == "pl") plus_.push_back(record.reg);
      const Row row = type.to_row(record, exchange_.charset(from_));
      if (const auto bytes = chars_of(record.data);
          std::ranges::count(join(row, ""), '?') > std::ranges::count(bytes, '?'))
        reporter_.warn(
            strf("{}, register {}: a byte that the scale's encoding lacks is saved as ?; check SCALE_CHARSET",
                 type.title, record.reg));
      text += style.record(layout, Row(row.begin() + 2, row.end()));
      ++count;
    };
    if (type.segments == 0) read_records(exchange_, type, from_, {0, last}, take);
    for (const int plu : type.segments == 0 ? std::vector<int>{} : plus_) {
      // A scale may have ingredients for its lower PLUs only.
      if (!if_present([&] { read_records(exchange_, type, from_, {plu, plu}, take); })) break;
    }
    add(csv_name(type), text, count);
  }

  Exchange& exchange_;
  Destination from_;
  Reporter& reporter_;
  BackupFiles files_;
  State manifest_;
  std::vector<int> plus_;
  std::size_t registers_ = 0;
};

}  // namespace

BackupFiles read_scale(Exchange& exchange, Destination from, int last_plu, Reporter& reporter) {
  return ScaleReader(exchange, from, reporter).read(last_plu);
}

Restoration::Restoration(const Path& folder, Destination to, const Network& network) : to_(to) {
  if (!path_exists(folder / manifest_name))
    fail(Exit::no_input, strf("{} does not exist, so this is no backup", show(folder / manifest_name)));
  State manifest = load_state(folder / manifest_name, "backup");
  Model model = network.model;
  model.ingredient_lines = require_int(lines_key, value_of(manifest, lines_key), 1, 255);
  ingredients_ = record_type("pli", model);
  manifest.erase(std::string(lines_key));
  if (const auto last = manifest.extract(std::string(last_plu_key)))
    last_plu_ = require_int(last_plu_key, last.mapped(), 0, last_register);
  // Only names that we know are looked for, so a manifest cannot point outside its folder.
  const auto listed = [&](const std::string& name) { return manifest.extract(name); };
  for (RecordType& type : saved_types(model)) {
    const auto entry = listed(csv_name(type));
    if (entry.empty()) continue;
    const TextFile file = TextFile::read(show(folder / entry.key()));
    std::vector<Record> records = parse_records(type, file, Format::csv, network.write_charset(), to);
    if (std::to_string(records.size()) != entry.mapped()) {
      fail(Exit::usage,
           strf("{} has {}, but the manifest says {}", file.name, counted(records.size(), "record"), entry.mapped()),
           "If you changed it on purpose, correct the manifest");
    }
    for (Record& record : records) record.to = to;
    parts_.push_back({std::move(type), std::move(records)});
  }
  const auto binary = [&](const std::string& name, const std::function<void(ByteView)>& take) {
    if (!listed(name).empty())
      at_place(name, [&] { take(bytes_of(read_input(show(folder / name), max_picture_size))); });
  };
  for (const LogoType& logo : {top_logo, bottom_logo})
    binary(logo_name(logo), [&](ByteView file) { logos_[logo.name] = picture_to_logo(logo, file); });
  for (int number = 0; number <= last_label; ++number) {
    binary(label_name(number), [&](ByteView file) {
      // Release 1.0.0 also saved blocks that were no label.
      if (file.size() != label_size || label_length(file)) check_label(file);
      labels_[number].assign(file.begin(), file.end());
    });
  }
  if (!manifest.empty())
    fail(Exit::usage, strf("the manifest lists {}, which is no part of a backup", quote(manifest.begin()->first)));
}

Strings Restoration::contents() const {
  Strings lines;
  for (const Part& part : parts_) lines.push_back(strf("{}: {}", part.type.title, part.records.size()));
  lines.push_back(strf("logos: {}", logos_.size()));
  lines.push_back(strf("labels: {}", labels_.size()));
  return lines;
}

void Restoration::write(Exchange& exchange, bool verify, Reporter& reporter) const {
  std::vector<Error> refusals;
  const auto attempt = [&](std::string_view what, const std::function<void()>& work) {
    try {
      at_place(std::string(what), work);
    } catch (const Error& error) {
      if (error.code != Exit::refused && error.code != Exit::no_result) throw;
      refusals.push_back(error);
    }
  };
  std::size_t total = 0;
  for (const Part& part : parts_) total += part.records.size();
  std::size_t done = 0;
  for (const Part& part : parts_) {
    attempt(part.type.title, [&] {
      write_records(exchange, part.type, part.records,
                    {verify, [&](const Record&) { reporter.progress(++done, total); }});
    });
  }
  for (const LogoType& logo : {top_logo, bottom_logo}) {
    if (logos_.contains(logo.name))
      attempt(logo.title, [&] { write_logo(exchange, logo, to_, logos_.at(logo.name), verify); });
  }
  for (const auto& label : labels_) {
    const bool is_label = label_length(label.second).has_value();
    if (const std::string doubt = is_label ? doubt_about_label(label.second) : ""; !is_label || !doubt.empty())
      reporter.warn(strf("{}: {}", label_name(label.first),
                         is_label ? doubt + "; it is sent all the same" : "it is no label, and is left out"));
    if (is_label) attempt("labels", [&] { write_label(exchange, to_, label.first, label.second, verify); });
  }
  fail_together(refusals);
}

const std::vector<Record>& Restoration::plus() const {
  static const std::vector<Record> none;
  const auto found = std::ranges::find_if(parts_, [](const Part& part) { return part.type.name == "pl"; });
  return found == parts_.end() ? none : found->records;
}

int Restoration::highest_plu() const {
  int highest = -1;
  for (const Record& record : plus()) highest = std::max(highest, record.reg);
  return highest;
}

Restoration::Surplus Restoration::surplus(Exchange& exchange, int last_plu) const {
  const RecordType type = record_type("pl");
  std::vector<bool> kept(last_register + 1);
  for (const Record& record : plus()) kept[static_cast<std::size_t>(record.reg)] = true;
  Surplus found;
  if (const int last = std::min(last_plu, last_plu_.value_or(last_plu)); last >= 0) {
    read_records(exchange, type, to_, {0, last}, [&](const Record& record) {
      if (is_blank_plu(type, record)) return;
      ++found.in_scale;
      if (!kept[static_cast<std::size_t>(record.reg)]) found.plus.push_back(record);
    });
  }
  return found;
}

std::size_t Restoration::prune(Exchange& exchange, int last_plu) const {
  return prune(exchange, surplus(exchange, last_plu));
}

std::size_t Restoration::prune(Exchange& exchange, Surplus surplus) const {
  std::vector<Record>& extra = surplus.plus;
  // The ingredients go first. If the job stopped in between, nothing would show that a deleted PLU still has some.
  for (const Record& plu : extra) {
    Record blank{to_, plu.reg, Bytes(ingredients_.write_size, ' ')};
    blank.data.back() = 0;
    bool has_text = false;
    if_present([&] {
      read_records(exchange, ingredients_, to_, {plu.reg, plu.reg},
                   [&](const Record& record) { has_text = !is_blank(record.data); });
    });
    if (has_text) write_records(exchange, ingredients_, {&blank, 1});
  }
  std::size_t count = extra.size();
  delete_plus(exchange, std::move(extra));
  for (int number = 0; number <= last_label; ++number) {
    bool present = false;
    if_present([&] { present = !labels_.contains(number) && read_label(exchange, to_, number); });
    if (present) erase_label(exchange, to_, number);
    count += present ? 1 : 0;
  }
  return count;
}

}  // namespace shopwire::maxima
