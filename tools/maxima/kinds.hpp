#pragma once

#include "app/tool.hpp"
#include "maxima/logos_and_labels.hpp"

// The drivers that differ only in their record. CMakeLists.txt gives each its name, and a record of maxima/catalog.cpp.

namespace shopwire::app {

Tool record_reader(std::string_view name, std::string_view record);
Tool record_writer(std::string_view name, std::string_view record);
Tool list_clearer(std::string_view name, std::string_view record);
Tool logo_reader(std::string_view name, const maxima::LogoType& logo);
Tool logo_writer(std::string_view name, const maxima::LogoType& logo);

}  // namespace shopwire::app
