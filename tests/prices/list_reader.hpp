#pragma once

#include "prices/price_list.hpp"
#include "records/table_input.hpp"
#include "support/sandbox.hpp"

namespace shopwire::test {

/// Reads price lists as shops bring them. The files are in tests/data/shop-files and tests/data/workbooks.
struct ListReader : Sandbox {
  static std::string shop_file(std::string_view name) { return show(source_path("tests/data/shop-files") / name); }
  static std::string workbook(std::string_view name) { return show(source_path("tests/data/workbooks") / name); }

  std::string file_with(std::string_view text) const {
    write("list", text);
    return show(path("list"));
  }

  std::vector<maxima::Article> articles(const std::string& file) {
    return maxima::read_price_list(open_table(file, input, said), options, said);
  }

  /// Each article as "name price expiry ean", without the last two if they are 0.
  std::string loaded(const std::string& file, Strings mappings = {}) {
    options.mappings = std::move(mappings);
    const maxima::RecordType type = maxima::record_type("pl");
    Strings found;
    for (const maxima::Article& article : articles(file)) {
      const Bytes data = article.applied_to(type, Bytes(type.write_size));
      const Row row = type.to_row({{}, article.plu, data}, options.charset);
      const auto number = [&](const char* field) { return maxima::read_number(type.field(field), data).value(); };
      found.push_back(strf("{} {}", trim(row.at(type.first_field())), number("price")));
      for (const char* field : {"expiry", "ean"}) {
        if (number(field) != 0) found.back() += strf(" {}", number(field));
      }
    }
    return join(found, "; ");
  }

  std::string refusal(const std::string& file) {
    const Error error = error_of([&] { loaded(file); });
    CHECK(error.code == Exit::usage);
    advised = error.lines.empty() ? "" : error.lines.back();
    return strf("{}. {}. {}", error.cause, error.advice, join(error.lines, " "));
  }

  struct : Warnings {
    void note(std::string_view message) override { warn(message); }
  } said;
  std::string advised;  ///< The last line of the latest refusal.
  TableInput input{.defers_encoding = true};
  maxima::PriceListOptions options;
};

}  // namespace shopwire::test
