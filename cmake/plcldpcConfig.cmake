include(${CMAKE_CURRENT_LIST_DIR}/plcldpcTargets.cmake)
