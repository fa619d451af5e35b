pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(B2 REQUIRED IMPORTED_TARGET libb2)

heapcheck_component(report USES concrete program PkgConfig::JANSSON PkgConfig::B2 ${CMAKE_DL_LIBS})

foreach(part prologue heap handouts contract assigns bounds rebuild)
  heapcheck_embed(report reproducer_${part} reproducer/runtime/${part}.inc)
endforeach()

heapcheck_embed(report page_html page/page.html)
heapcheck_embed(report page_css page/page.css)
foreach(script dom source heap detail main)
  heapcheck_embed(report page_${script}_js page/${script}.js)
endforeach()
