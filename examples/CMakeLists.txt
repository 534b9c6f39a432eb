file(GLOB flowgraphs CONFIGURE_DEPENDS *.grc)
install(FILES ${flowgraphs} DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/plcldpc)
install(DIRECTORY c DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/plcldpc)
