find_package(PkgConfig REQUIRED)
pkg_check_modules(CPPUNIT REQUIRED IMPORTED_TARGET cppunit)

add_library(qa_support STATIC support.cc)
target_link_libraries(qa_support PUBLIC plcldpc_static PkgConfig::CPPUNIT)
# The tests' time is spent in the core, so optimising them would only slow the build.
target_compile_options(qa_support PUBLIC -O0)

file(GLOB test_sources CONFIGURE_DEPENDS qa_*.cc)
foreach(source ${test_sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE qa_support)
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES LABELS core)
endforeach()
