#include "backup/backup.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "logo/logo_file.hpp"
#include "maxima/blank.hpp"
#include "maxima/fields.hpp"
#include "maxima/ingredients_reader.hpp"
#include "maxima/record_file.hpp"
#include "maxima/room.hpp"
#include "maxima/text_check.hpp"
#include "maxima/transfer.hpp"
#include "maxima/used_plus.hpp"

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
    if (!type.is_by_plu()) type.key.max = -1;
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

/// False if the scale does not give the very first thing that `work` asks for, and so does not have it.
bool if_present(const std::function<void()>& work) {
  return !failure_of(work, [](const Error& error) { return error.detail == static_cast<int>(Refusal::at_once); });
}

/// For a logo or a label, which is no list. If `work` does not get it, this asks for its `first` block as for a list.
ListEnd read_if_there(Exchange& exchange, Destination from, Place first, const std::function<void()>& work) {
  if (!failure_of(work, {Exit::refused, Exit::silent})) return ListEnd::range;
  const auto queue = [&](Conversation& conversation, int /*reg*/, const TakeData& take) {
    conversation.steps.push_back(read_step(first, take));
  };
  const ScaleFile block{first.file, "block", [](ByteView) { return true; }, false, queue, 0};
  const ListEnd end = read_list(exchange, from, block, {{0, 0}}, [](const Record&) {});
  if (end == ListEnd::range) work();
  return end;
}

/// Calls `visit` for each label that the scale has, and that is `wanted`.
void each_label(Exchange& exchange, Destination from, const std::function<bool(int)>& wanted,
                const std::function<void(int number, const Bytes& design)>& visit) {
  for (int number = 0; number <= last_label; ++number) {
    if (!wanted(number)) continue;
    std::optional<Bytes> design;
    const auto read = [&] { design = read_label(exchange, from, number); };
    if (read_if_there(exchange, from, Place::of(label_file, 0, number), read) == ListEnd::silent) return;
    if (design) visit(number, *design);
  }
}

/// The backup may be of a scale with more lines of ingredients. If all its texts fit this one's, they lose their
/// padding.
RecordType fitted_to_scale(const RecordType& type, std::vector<Record>& texts, const Model& model) {
  RecordType own = record_type("pli", model);
  const auto fits = [&](const Record& text) { return text_length(text.data) < own.write_size; };
  if (own.segments >= type.segments || !std::ranges::all_of(texts, fits)) return type;
  for (Record& text : texts) {
    text.data.resize(own.write_size);
    text.data.back() = 0;
  }
  return own;
}

void require_room_for(Exchange& exchange, const RecordType& type, std::span<const Record> texts) {
  if (texts.empty()) return;
  Conversation check{texts.front().to};
  queue_ingredients_check(
      check, type, *std::ranges::max_element(texts, {}, [](const Record& text) { return text_length(text.data); }));
  exchange.run({&check, 1});
  if (check.failure) throw Error(*check.failure);
}

class ScaleReader {
 public:
  ScaleReader(Exchange& exchange, Destination from, Reporter& reporter)
      : exchange_(exchange), from_(from), reporter_(reporter) {}

  BackupFiles read(int last_plu) {
    for (const RecordType& type : saved_types(exchange_.network().model)) {
      const bool present = if_present([&] {
        if (type.segments > 0) return read_ingredients();
        if (type.is_by_plu()) return read_plus(type, last_plu);
        read_short_list(type);
      });
      // Every scale has headings and PLUs. One that refuses those wants its password.
      if (!present && (type.name == "ca" || type.name == "pl")) fail_refused(from_, strf("to read its {}", type.title));
      if (!present) reporter_.note(strf("{} has no {}", from_, type.title));
    }
    for (const LogoType& logo : {top_logo, bottom_logo}) {
      const auto read = [&] {
        add(logo_name(logo), chars_of(logo_to_bmp(logo, read_logo(exchange_, logo, from_))), 1);
      };
      if (read_if_there(exchange_, from_, Place::of(logo.file, logo.rows - 1), read) != ListEnd::range)
        reporter_.note(strf("{} has no {}", from_, logo.title));
    }
    each_label(
        exchange_, from_, [](int) { return true; },
        [&](int number, const Bytes& design) { add(label_name(number), chars_of(design), 1); });
    texts_.warn(from_, exchange_.charset(from_), reporter_);
    files_[std::string(manifest_name)] = state_text(manifest_, "backup");
    return std::move(files_);
  }

 private:
  void add(const std::string& name, std::string_view content, std::size_t records) {
    files_[name] = content;
    manifest_[name] = std::to_string(records);
  }

  /// Without the destination, so that the files are the same whichever scale they are from, and fit any.
  void add_records(const RecordType& type, std::span<const Record> records) {
    const OutputStyle style{Format::csv, Charset::utf8, "\n"};
    const Layout full = type.layout();
    const Layout layout(full.begin() + 2, full.end());
    std::string text = style.header(layout);
    for (const Record& record : records) {
      const Row row = type.to_row(record, exchange_.charset(from_));
      // read_ingredients() has followed each text to its end.
      if (type.segments == 0) texts_.add(type, record.reg, record.data);
      if (std::ranges::count(join(row, ""), '?') > std::ranges::count(chars_of(record.data), '?')) {
        reporter_.warn(
            strf("{}, register {}: a byte that the scale's encoding lacks is saved as ?; check SCALE_CHARSET",
                 type.title, record.reg));
      }
      text += style.record(layout, Row(row.begin() + 2, row.end()));
    }
    add(csv_name(type), text, records.size());
  }

  void count() { reporter_.progress(++registers_, 0); }

  void read_short_list(const RecordType& type) {
    std::vector<Record> records;
    int zeros_in_a_row = 0;
    const auto take = [&](const Record& record) {
      count();
      zeros_in_a_row = is_zeros(record.data) && record.reg > 0 ? zeros_in_a_row + 1 : 0;
      records.push_back(record);
    };
    const auto has_ended = [&](const Record&) { return zeros_in_a_row >= longest_gap; };
    read_records(exchange_, type, from_, {0, static_cast<int>(type.key.largest())}, take, {.stops_at = has_ended});
    add_records(type, records);
  }

  void read_plus(const RecordType& type, int last_plu) {
    const UsedPlus used = read_used_plus(
        exchange_, type, from_, last_plu, [this] { count(); }, reporter_);
    for (const Record& record : used.records) plus_.push_back(record.reg);
    add_records(type, used.records);
    manifest_[std::string(last_plu_key)] = std::to_string(used.last_given);
  }

  void read_ingredients() {
    IngredientsReader reader(exchange_, from_);
    std::vector<Record> texts;
    for (const int plu : plus_) {
      count();
      if (auto text = reader.read(plu)) texts.push_back({from_, plu, std::move(*text)});
    }
    const int lines = reader.lines_needed();
    if (const int usual = exchange_.network().model.ingredient_lines; lines > usual) {
      reporter_.warn(strf("{} has ingredients beyond line {}, so the backup has {} lines of each. Set INGREDIENTS={}",
                          from_, usual, lines, lines));
    }
    const RecordType type = record_type("pli", {lines});
    for (Record& text : texts) text.data.resize(type.write_size, ' ');
    add_records(type, texts);
    manifest_[std::string(lines_key)] = std::to_string(lines);
  }

  Exchange& exchange_;
  Destination from_;
  Reporter& reporter_;
  BackupFiles files_;
  State manifest_;
  TextCheck texts_;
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
    if (type.is_by_plu() && !records.empty())
      require_plu(network, std::ranges::max_element(records, {}, &Record::reg)->reg);
    if (type.segments > 0) ingredients_ = type = fitted_to_scale(type, records, network.model);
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

void Restoration::check_labels(Reporter& reporter) const {
  for (const auto& [number, design] : labels_) {
    const bool is_label = label_length(design).has_value();
    if (const std::string doubt = is_label ? doubt_about_label(design) : ""; !is_label || !doubt.empty())
      reporter.doubt(strf("{}: {}", label_name(number),
                          is_label ? doubt + "; it is sent all the same" : "it is no label, and is left out"));
  }
}

void Restoration::write(Exchange& exchange, bool verify, Reporter& reporter) const {
  check_labels(reporter);
  std::vector<Error> refusals;
  const auto attempt = [&](std::string_view what, const std::function<void()>& work) {
    if (const auto refused = failure_of([&] { at_place(std::string(what), work); }, {Exit::refused, Exit::no_result}))
      refusals.push_back(*refused);
  };
  std::size_t total = 0;
  for (const Part& part : parts_) {
    total += part.records.size();
    // This comes before any PLU is written, or a new name would stand above the old ingredients.
    if (part.type.segments > 0) require_room_for(exchange, part.type, part.records);
  }
  std::size_t done = 0;
  for (const Part& part : parts_) {
    attempt(part.type.title, [&] {
      write_records(exchange, part.type, part.records,
                    {verify, [&](const Record&) { reporter.progress(++done, total); }, part.type.segments == 0});
    });
  }
  for (const LogoType& logo : {top_logo, bottom_logo}) {
    if (logos_.contains(logo.name))
      attempt(logo.title, [&] { write_logo(exchange, logo, to_, logos_.at(logo.name), verify); });
  }
  for (const auto& label : labels_) {
    if (label_length(label.second))
      attempt("labels", [&] { write_label(exchange, to_, label.first, label.second, verify); });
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

std::size_t Restoration::prune(Exchange& exchange, Surplus surplus) const {
  std::vector<Record>& extra = surplus.plus;
  // The ingredients go first. If the job stopped in between, nothing would show that a deleted PLU still has some.
  for (const Record& plu : extra) {
    Record blank{to_, plu.reg, Bytes(ingredients_.write_size, ' ')};
    blank.data.back() = 0;
    bool has_text = false;
    if_present([&] {
      read_records(exchange, ingredients_, to_, {plu.reg, plu.reg},
                   [&](const Record& record) { has_text = text_length(record.data) > 0; });
    });
    if (has_text) write_records(exchange, ingredients_, {&blank, 1});
  }
  std::size_t count = extra.size();
  delete_plus(exchange, std::move(extra));
  each_label(
      exchange, to_, [&](int number) { return !labels_.contains(number); },
      [&](int number, const Bytes&) {
        erase_label(exchange, to_, number);
        ++count;
      });
  return count;
}

}  // namespace shopwire::maxima
