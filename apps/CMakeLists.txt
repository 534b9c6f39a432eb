file(RELATIVE_PATH bin_to_python ${PROJECT_BINARY_DIR}/bin ${python_build_dir})
configure_file(plcldpc.in ${PROJECT_BINARY_DIR}/bin/plcldpc @ONLY)
configure_file(in-tree.in ${PROJECT_BINARY_DIR}/bin/in-tree @ONLY)

installed_path_between(bin_to_python ${CMAKE_INSTALL_BINDIR} ${python_dir})
configure_file(plcldpc.in plcldpc @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/plcldpc TYPE BIN)

# The folders here are the package's data.
if(NOT EXISTS ${package_build_dir}/data)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${package_build_dir}/data SYMBOLIC)
endif()
install(DIRECTORY ./ DESTINATION ${package_install_dir}/data
    REGEX "(/CMakeLists.txt|\\.in|/__pycache__)$" EXCLUDE)

# All that the command needs, but for `demo` and the radios, which run flowgraphs.
add_custom_target(command)
add_dependencies(command _core)
# Everything but the tests.
add_custom_target(product)
add_dependencies(product _core _blocks)
