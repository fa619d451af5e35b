# Completion of heapcheck-solve for fish.
complete -c heapcheck-solve -l model -fa dot -d 'Print a model after each sat'
complete -c heapcheck-solve -l connected -d 'Ask for a connected model'
complete -c heapcheck-solve -l proof -r -d 'Write the proof of an unsat'
complete -c heapcheck-solve -l timeout -x -d 'Seconds for each query'
complete -c heapcheck-solve -l statistics -d 'Counters and times'
complete -c heapcheck-solve -l help -d 'Print the help'
complete -c heapcheck-solve -l version -d 'Print the version'
