#pragma once

#include <map>
#include <string>

#include <boost/crc.hpp>

// Workbooks around XML of a test's own. A fuzzer could not guess an archive's checksums.

namespace shopwire::fuzz {

/// A ZIP archive without compression.
inline std::string stored_zip(const std::map<std::string, std::string>& files) {
  const auto bytes = [](std::size_t number, int size) {
    std::string text;
    for (int i = 0; i < size; ++i) text += static_cast<char>(number >> (8 * i));
    return text;
  };
  std::string body;
  std::string directory;
  for (const auto& [name, data] : files) {
    boost::crc_32_type crc;
    crc.process_bytes(data.data(), data.size());
    std::string common = bytes(20, 2).append(8, '\0');
    common.append(bytes(crc.checksum(), 4))
        .append(bytes(data.size(), 4))
        .append(bytes(data.size(), 4))
        .append(bytes(name.size(), 4));
    directory.append("PK\1\2")
        .append(bytes(20, 2))
        .append(common)
        .append(10, '\0')
        .append(bytes(body.size(), 4))
        .append(name);
    body.append("PK\3\4").append(common).append(name).append(data);
  }
  return body + directory + "PK\5\6" + bytes(0, 4) + bytes(files.size() * 0x10001, 4) + bytes(directory.size(), 4) +
         bytes(body.size(), 4) + bytes(0, 2);
}

inline std::string xlsx_around(const std::string& sheet, const std::string& strings = "<sst/>",
                               const std::string& styles = "<styleSheet/>") {
  return stored_zip(
      {{"xl/workbook.xml", R"(<workbook><sheets><sheet name="One" r:id="a"/></sheets></workbook>)"},
       {"xl/_rels/workbook.xml.rels",
        R"(<Relationships><Relationship Id="a" Target="/xl/one.xml"/><Relationship Type="x/sharedStrings" Target="texts.xml"/>)"
        R"(<Relationship Type="x/styles" Target="styles.xml"/></Relationships>)"},
       {"xl/one.xml", sheet},
       {"xl/texts.xml", strings},
       {"xl/styles.xml", styles}});
}

inline std::string ods_around(const std::string& content) {
  return stored_zip({{"mimetype", "application/vnd.oasis.opendocument.spreadsheet"}, {"content.xml", content}});
}

}  // namespace shopwire::fuzz
