# Finds GNU Radio and its Python, and decides where the Python package goes.

find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec fft)
find_package(pybind11 CONFIG REQUIRED)

# Bindings see each other's classes only if their ABI tags agree, and conda-forge sets its own.
file(READ ${Gnuradio_DIR}/GrPybind.cmake binding_rules)
string(REGEX MATCHALL "PYBIND11_(COMPILER_TYPE|STDLIB|BUILD_ABI)=\"[^\"]*\""
    gnuradio_pybind11_definitions "${binding_rules}")

execute_process(
    COMMAND ${PYTHON_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/python_dir.py ${CMAKE_INSTALL_PREFIX}
    OUTPUT_VARIABLE python_dir OUTPUT_STRIP_TRAILING_WHITESPACE)
set(PLCLDPC_PYTHON_DIR "" CACHE STRING
    "Where Python packages go, relative to the prefix; empty to ask GNU Radio's Python")
if(PLCLDPC_PYTHON_DIR)
    set(python_dir ${PLCLDPC_PYTHON_DIR})
endif()
set(package_install_dir ${python_dir}/gnuradio/plcldpc)

# With this folder on PYTHONPATH, gnuradio.plcldpc imports from the build tree.
set(python_build_dir ${PROJECT_BINARY_DIR}/python_modules)
set(package_build_dir ${python_build_dir}/gnuradio/plcldpc)

# The path from one installed folder to another, which holds wherever the prefix is moved.
function(installed_path_between result from to)
    get_filename_component(from ${from} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
    get_filename_component(to ${to} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH path ${from} ${to})
    set(${result} ${path} PARENT_SCOPE)
endfunction()
