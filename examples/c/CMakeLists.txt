# A project of its own, which links the installed C library.
cmake_minimum_required(VERSION 3.18)
project(decode C)

find_package(plcldpc 1.0 REQUIRED)
add_executable(decode decode.c)
target_link_libraries(decode PRIVATE plcldpc::plcldpc)
