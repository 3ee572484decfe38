#pragma once

#include <functional>
#include <string_view>

// The XML of workbooks. Names are compared without their prefix, since each writer chooses its own.

namespace shopwire {

/// An element or a text. It is valid only during the call that it is passed to.
class XmlNode {
 public:
  explicit XmlNode(const void* node) : node_(node) {}

  explicit operator bool() const { return node_ != nullptr; }
  /// Empty for a text.
  std::string_view name() const;
  /// A text's own, or an element's first.
  std::string_view text() const;
  /// Empty if there is none.
  std::string_view attribute(std::string_view name) const;
  XmlNode first_child() const;
  XmlNode next() const;
  XmlNode child(std::string_view name) const;

 private:
  const void* node_;  ///< RapidXML's, whose header only xml.cpp includes.
};

/// Visits the text of each outermost element of that name.
void each_xml_part(std::string_view xml, std::string_view name, const std::function<void(std::string_view)>& visit);

/// Parses those elements one at a time, so that a large sheet needs little memory. Broken XML is a usage error.
void each_xml_element(std::string_view xml, std::string_view name, const std::function<void(XmlNode)>& visit);

/// Visits the element that `part` begins with, without its content.
void visit_xml_start(std::string_view part, const std::function<void(XmlNode)>& visit);

}  // namespace shopwire
