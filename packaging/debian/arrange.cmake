# CPack runs this on the staged files. It adds what Debian's policy asks of a package, and leaves the tarball as it is.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()
set(root ${CPACK_TEMPORARY_DIRECTORY})
set(source ${CMAKE_CURRENT_LIST_DIR}/../..)
set(doc ${root}/usr/share/doc/shopwire)

file(READ ${source}/LICENSE licence)
file(WRITE ${doc}/copyright "${licence}\nNOTICE.md names the libraries that are linked in, and the folder licenses has their terms.\n")
string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${doc}/changelog "shopwire (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium\n\n  * See CHANGELOG.md.\n\n"
                            " -- ${CPACK_PACKAGE_CONTACT}  ${date}\n")
file(GLOB pages ${root}/usr/share/man/man1/*.1)
execute_process(COMMAND gzip -9n ${doc}/changelog ${pages} COMMAND_ERROR_IS_FATAL ANY)

file(COPY ${source}/config/dct-poll.service ${source}/config/formula-poll.service DESTINATION ${root}/lib/systemd/system
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
execute_process(COMMAND chmod -R u+w,go-w,a+rX ${root} COMMAND_ERROR_IS_FATAL ANY)
