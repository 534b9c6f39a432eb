include(CMakeFindDependencyMacro)
find_dependency(Gnuradio COMPONENTS blocks fec fft)
find_dependency(plcldpc HINTS ${CMAKE_CURRENT_LIST_DIR}/../plcldpc)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-plcldpcTargets.cmake)
