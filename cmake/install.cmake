include(CMakePackageConfigHelpers)

install(TARGETS xgatdll xgatdll3 EXPORT shopwire)
install(TARGETS core EXPORT shopwire ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/shopwire)
install(FILES xgatdll/xgatdll.h xgatdll/xgatdll3.h TYPE INCLUDE)
include(cmake/headers.cmake)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/shopwire)
install(EXPORT shopwire NAMESPACE shopwire:: FILE shopwireTargets.cmake DESTINATION ${package_dir})
configure_package_config_file(cmake/shopwireConfig.cmake.in shopwireConfig.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(shopwireConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/shopwireConfig.cmake ${PROJECT_BINARY_DIR}/shopwireConfigVersion.cmake
        DESTINATION ${package_dir})

set(data_dir ${CMAKE_INSTALL_DATADIR}/shopwire)
install(FILES README.md CHANGELOG.md CONTRIBUTING.md LICENSE NOTICE.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(FILES PARGAT.INI.example DESTINATION ${data_dir})
install(DIRECTORY config DESTINATION ${data_dir})
install(PROGRAMS scripts/morning-load.sh scripts/nightly-close.sh DESTINATION ${data_dir}/scripts)

# The licence texts of what is linked in, where the packages that supplied it keep them.
foreach(package libcli11-dev libfmt-dev libinih-dev librapidxml-dev zlib1g-dev libstb-dev libutfcpp-dev nlohmann-json3-dev libboost-dev)
  file(REAL_PATH /usr/share/doc/${package}/copyright text)
  install(FILES ${text} DESTINATION ${CMAKE_INSTALL_DOCDIR}/licenses RENAME ${package}.txt OPTIONAL)
endforeach()

# The built shopwire writes the man pages and the completion, so a cross build has none.
if(SHOPWIRE_TOOLS AND NOT WIN32 AND NOT CMAKE_CROSSCOMPILING AND NOT SHOPWIRE_SANITIZE)
  set(completion ${PROJECT_BINARY_DIR}/shopwire.bash)
  add_custom_command(OUTPUT ${completion} DEPENDS shopwire
                     COMMAND shopwire man ${PROJECT_BINARY_DIR}/man1 --ini /dev/null
                     COMMAND shopwire completion --ini /dev/null >${completion})
  add_custom_target(pages ALL DEPENDS ${completion})
  install(DIRECTORY ${PROJECT_BINARY_DIR}/man1 TYPE MAN)

  # Bash loads a command's completion by its name.
  get_property(tool_names GLOBAL PROPERTY tool_names)
  set(completions ${PROJECT_BINARY_DIR}/completions)
  file(MAKE_DIRECTORY ${completions})
  foreach(name ${tool_names})
    file(CREATE_LINK shopwire ${completions}/${name} SYMBOLIC)
  endforeach()
  install(DIRECTORY ${completions} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion)
  install(FILES ${completion} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME shopwire)
endif()

set(CPACK_PACKAGE_CONTACT "The shopwire authors <maintainers@shopwire.invalid>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Drivers for retail scales, data terminals and weight indicators")
set(CPACK_PACKAGE_DESCRIPTION "Command-line drivers and simulators for Maxima scales, Formula terminals,
IBM 7526 terminals and a weight indicator.")
set(CPACK_PACKAGE_FILE_NAME shopwire-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS adduser)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, libinih-dev, zlib1g-dev")
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(debian ${PROJECT_SOURCE_DIR}/packaging/debian)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${debian}/postinst ${debian}/prerm ${debian}/postrm ${debian}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_PRE_BUILD_SCRIPTS ${debian}/arrange.cmake)
set(CPACK_STRIP_FILES ON)
include(CPack)
