# shellcheck shell=bash
# What the CI scripts need to know about the git checkout that they run in.

# Prints the top of the checkout that holds an absolute path without links; fails if there is none.
# git itself would refuse to say where another user owns the files, as is usual in a container.
checkout_of() {
    local folder=$1
    while [[ ! -e $folder/.git ]]; do
        [[ -n $folder ]] || return 1
        folder=${folder%/*}
    done
    printf '%s\n' "${folder:-/}"
}

# Prints the folder at which a CI service takes paths to start. GitHub's checkout makes no .git in
# a container without git.
source_root() {
    local here
    here=$(pwd -P)
    checkout_of "$here" || realpath -- "${GITHUB_WORKSPACE:-$here}"
}

# Prints what git tracks at or below an absolute path whose folder has no links. Fails if git is
# missing or cannot read the checkout.
tracked_at() {
    local top
    top=$(checkout_of "$1") || return 0
    git -C "$top" --git-dir=.git --work-tree=. --literal-pathspecs -c core.fsmonitor=false \
        ls-files -- "$1"
}

# Prints what git tracks of a path, of the links on the way to it, and of those on their ways.
tracked_on_way_to() {
    [[ ! -e $1 ]] || tracked_at "$(realpath -- "$1")" || return
    tracked_links_to "$1"
}

tracked_links_to() {
    local path=$1 folder target
    while folder=$(dirname -- "$path") && [[ $folder != "$path" ]]; do
        if [[ -L $path ]]; then
            tracked_at "$(realpath -- "$folder")/$(basename -- "$path")" || return
            target=$(readlink -- "$path")
            [[ $target == /* ]] || target=$folder/$target
            [[ ! -e $path ]] || tracked_links_to "$target" || return # -e fails on a loop
        fi
        path=$folder
    done
}

# Prints the text as it stands between the quotes of a JSON string.
json_escape() {
    local text=$1 character i
    for ((i = 0; i < ${#text}; i++)); do
        character=${text:i:1}
        case $character in
        [\"\\] | [[:cntrl:]]) printf '\\u%04x' "'$character" ;;
        *) printf '%s' "$character" ;;
        esac
    done
}
