# What lets other projects find the installed libraries, and the target `uninstall`.
include(CMakePackageConfigHelpers)

# For find_package(NAME), which defines NAMESPACE::NAME.
function(install_package name namespace)
    set(folder ${CMAKE_INSTALL_LIBDIR}/cmake/${name})
    install(EXPORT ${name} NAMESPACE ${namespace}:: FILE ${name}Targets.cmake DESTINATION ${folder})
    write_basic_package_version_file(${name}ConfigVersion.cmake COMPATIBILITY SameMajorVersion)
    install(FILES cmake/${name}Config.cmake ${PROJECT_BINARY_DIR}/${name}ConfigVersion.cmake
        DESTINATION ${folder})
endfunction()

install_package(plcldpc plcldpc)
if(ENABLE_GNURADIO)
    install_package(gnuradio-plcldpc gnuradio)
endif()

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/plcldpc.pc.in plcldpc.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/plcldpc.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

configure_file(cmake/uninstall.cmake.in uninstall.cmake @ONLY)
add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -P uninstall.cmake)
