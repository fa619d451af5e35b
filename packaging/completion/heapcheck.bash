# shellcheck shell=bash
# Completion of heapcheck and heapcheck-solve for bash, with the bash-completion package.

_heapcheck_words() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$cur")
}

# The long options that the program's own help lists.
_heapcheck_options() {
    _heapcheck_words "$("$1" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]*' | sort -u)"
}

_heapcheck() {
    local cur prev words cword split
    _init_completion -s || return
    [[ " ${words[*]:1:cword-1} " != *" -- "* ]] || return 0

    case $prev in
    --format) _heapcheck_words "text json sarif gitlab html" ;;
    --also) _heapcheck_words "text: json: sarif: gitlab: html:" && compopt -o nospace ;;
    --fail-on) _heapcheck_words "unknown violated never" ;;
    --color) _heapcheck_words "auto always never" ;;
    -p | --database | --reproducers | --dump-formulas) _filedir -d ;;
    -o | --output | --models | --baseline | --write-baseline | --cache) _filedir ;;
    -j | --jobs | --function | --shard | --timeout | --memory-limit | --older-than) ;;
    *)
        if [[ $split == true ]]; then
            return
        elif [[ $cur == -* ]]; then
            _heapcheck_options "$1"
        elif [[ ${words[1]} == cache && $cword == 2 ]]; then
            _heapcheck_words "stats prune merge"
        elif [[ ${words[1]} == cache && $cword -gt 2 ]]; then
            _filedir db
        else
            _filedir '@(c|h)'
            ((cword > 1)) || _heapcheck_words "scan suggest cache"
        fi
        ;;
    esac
}

_heapcheck_solve() {
    local cur prev words cword split
    _init_completion -s || return
    if [[ $prev == --model && $split == true ]]; then
        _heapcheck_words dot
    elif [[ $prev == --proof ]]; then
        _filedir
    elif [[ $cur == -* ]]; then
        _heapcheck_options "$1"
    elif [[ $prev != --timeout ]]; then
        _filedir '@(smt2|contact)'
    fi
}

complete -F _heapcheck heapcheck
complete -F _heapcheck_solve heapcheck-solve
