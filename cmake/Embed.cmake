# Data files compiled into a program, so that it needs nothing beside it at run time.
#
# heapcheck_embed(TARGET SYMBOL FILE) adds to TARGET a definition of `const char SYMBOL[]`: the bytes
# of FILE and a closing NUL. Its user declares `extern const char SYMBOL[];`.

if(CMAKE_SCRIPT_MODE_FILE)
  # The build runs this same file as a script, to write the definition.
  file(READ ${INPUT} bytes HEX)
  string(REPEAT ".." 16 row)
  string(REGEX REPLACE "(${row})" "\\1\n" bytes "${bytes}")
  string(REGEX REPLACE "([0-9a-f][0-9a-f])" "'\\\\x\\1'," bytes "${bytes}")
  file(WRITE ${OUTPUT} "const char ${SYMBOL}[] = {\n${bytes}0};\n")
  return()
endif()

function(heapcheck_embed target symbol file)
  get_filename_component(input ${file} ABSOLUTE)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DINPUT=${input} -DOUTPUT=${output} -DSYMBOL=${symbol}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${input} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    COMMENT "Embedding ${file}"
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
endfunction()
