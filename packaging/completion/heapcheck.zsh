#compdef heapcheck heapcheck-solve

if [[ $service == heapcheck-solve ]]; then
    _arguments \
        '--model=-[print a model after each sat]::form:(dot)' \
        '--connected[ask for a connected model]' \
        '--proof=[write the proof of an unsat]:file:_files' \
        '--timeout=[time for each query]:seconds' \
        '--statistics[counters and times]' \
        '(- *)--help[print the help]' \
        '(- *)--version[print the version]' \
        '*:formula:_files -g "*.(smt2|contact)(-.)"'
    return
fi

# What follows `--` is for the compiler.
(( ${words[(i)--]} < CURRENT )) && { _default; return }

local curcontext=$curcontext state state_descr line
local -A opt_args
_arguments -C -s \
    '(-p --database)'{-p+,--database=}'[where compile_commands.json is]:folder:_files -/' \
    '*--function=[only this function]:name' \
    '--shard=[a stable share of the files]:I/N' \
    '*--models=[more models of library functions]:file:_files' \
    '--assume-alloc-succeeds[malloc never returns NULL]' \
    '--termination[every checked function must terminate]' \
    '--format=[format of the report]:format:(text json sarif gitlab html)' \
    '(-o --output)'{-o+,--output=}'[write the report here]:file:_files' \
    '*--also=[write a further report]:FORMAT\:FILE' \
    '--reproducers=[a runnable C file for each violation]:folder:_files -/' \
    '--show-invariants[print the inferred loop invariants]' \
    '--show-skipped[list what was passed over, and why]' \
    '--color=[colour the text]:when:(auto always never)' \
    '--no-progress[no progress line]' \
    '--timings[seconds of each function, in JSON]' \
    '--statistics[counters and times of the prover]' \
    '--dump-formulas=[each verification condition as a file]:folder:_files -/' \
    '--dump-program[print the code as it was read]' \
    '--fail-on=[mildest verdict that fails]:verdict:(unknown violated never)' \
    '--baseline=[fail only on new findings]:file:_files' \
    '--write-baseline=[accept the present findings]:file:_files' \
    '--strict[proofs may rest only on trusted and assume]' \
    '--certify[check each proof independently]' \
    '--require-contracts[finding nothing to check is an error]' \
    '(-j --jobs)'{-j+,--jobs=}'[workers]:number' \
    '--timeout=[time for each function]:seconds' \
    '--memory-limit=[memory for each worker]:megabytes' \
    '(--no-cache)--cache=[the cache]:file:_files' \
    '(--cache)--no-cache[neither read nor write a cache]' \
    '--write[suggest: edit the files]' \
    '--older-than=[cache prune: unused this long]:days' \
    '(- *)'{-h,--help}'[print the help]' \
    '(- *)--version[print the version]' \
    '*: :->operand' && return

[[ $state == operand ]] || return 1
if (( CURRENT == 2 )); then
    _alternative 'commands:command:(scan suggest cache)' 'files:source:_files -g "*.[ch](-.)"'
elif [[ $words[2] != cache ]]; then
    _files -g '*.[ch](-.)'
elif (( CURRENT == 3 )); then
    _values action stats prune merge
else
    _files -g '*.db(-.)'
fi
