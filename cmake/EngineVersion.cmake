# Run as a script: writes OUTPUT, a C file with the hash of all files in the FOLDERS of ROOT. Every
# key of the cache includes it, so no build trusts what a different one stored.
list(TRANSFORM FOLDERS REPLACE ".+" "${ROOT}/\\0/*")
file(GLOB_RECURSE files RELATIVE ${ROOT} ${FOLDERS})
list(SORT files)
set(listing "")
foreach(file ${files})
  file(SHA256 ${ROOT}/${file} hash)
  string(APPEND listing "${hash} ${file}\n")
endforeach()
string(SHA256 hash "${listing}")
string(SUBSTRING ${hash} 0 32 hash)
file(WRITE ${OUTPUT} "const char heapcheck_engine_version[33] = \"${hash}\";\n")
