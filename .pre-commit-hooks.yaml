# Both hooks check the whole project, since a change to a header or a callee can break a proof in a
# file that was not touched. The cache makes the untouched ones cost next to nothing.
- id: heapcheck
  name: heapcheck
  description: Prove the contracts in C files, with the heapcheck that is on the PATH
  language: system
  entry: heapcheck
  files: \.[ch]$
  pass_filenames: false

- id: heapcheck-from-source
  name: heapcheck
  description: Prove the contracts in C files, building heapcheck on first use
  language: script
  entry: scripts/run
  files: \.[ch]$
  pass_filenames: false
