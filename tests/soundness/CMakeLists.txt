# The programs that the campaigns drive, a quick slice of each campaign, and the traps.

function(soundness_program name)
  add_executable(soundness_${name} ${ARGN} programs/subjects.c)
  target_link_libraries(soundness_${name} PRIVATE abstraction frontend)
  set_target_properties(soundness_${name} PROPERTIES OUTPUT_NAME ${name}
                        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

soundness_program(judge programs/judge_main.c)
soundness_program(runs programs/runs_main.c)

# plant.py writes a faulty copy of one of the prover's files here, which the linker then prefers.
set(planted ${CMAKE_CURRENT_BINARY_DIR}/planted.c)
file(TOUCH ${planted})
set_source_files_properties(${planted} PROPERTIES COMPILE_OPTIONS -w)
soundness_program(planted EXCLUDE_FROM_ALL programs/judge_main.c ${planted})

find_package(Python3 COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  message(${if_tool_is_missing} "Python is missing, so the soundness tests cannot run")
  return()
endif()

# With this bug the prover accepts each function of data/casts.c, and only the guard objects.
# It is the one that users get, and not the thorough one.
set(without_casts ${CMAKE_CURRENT_BINARY_DIR}/without_casts.c)
add_custom_command(OUTPUT ${without_casts}
                   COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/plant.py casts
                           --write ${without_casts}
                   DEPENDS plant.py ${PROJECT_SOURCE_DIR}/abstraction/analysis/cast.c)
set_source_files_properties(${without_casts} PROPERTIES COMPILE_OPTIONS -w)
soundness_program(without_casts programs/judge_main.c ${without_casts})
target_compile_definitions(soundness_without_casts PRIVATE GUARDS_THOROUGHLY=false)

function(soundness_test name script)
  add_test(NAME soundness/${name} COMMAND Python3::Interpreter -B
           ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN} --build ${PROJECT_BINARY_DIR})
endfunction()

soundness_test(proofs campaign.py proofs --programs 100 --no-shrink)
soundness_test(realistic campaign.py realistic --programs 100 --no-shrink)
soundness_test(memory campaign.py memory --programs 100 --no-shrink)
soundness_test(counting campaign.py counting --programs 80 --no-shrink)
soundness_test(cuts  campaign.py proofs --eager-cuts --programs 100 --no-shrink)
soundness_test(termination campaign.py termination --programs 40 --no-shrink)
soundness_test(samples campaign.py samples --programs 40 --no-shrink)
soundness_test(traps traps.py ${CMAKE_CURRENT_SOURCE_DIR}/data --milliseconds 200)
soundness_test(guard traps.py ${CMAKE_CURRENT_SOURCE_DIR}/data/casts.c --milliseconds 10000
               --planted without_casts)
set(cases ${PROJECT_SOURCE_DIR}/tests/cases)
soundness_test(buffers traps.py ${cases}/inference/buffers.c ${cases}/library/handouts.c
               --milliseconds 200)
soundness_test(runs campaign.py runs --programs 80 --no-shrink)
