import type { Shell } from '../flags/flag.js';

/** The first argument with which a completion script calls the command. yargs's own scripts use the same name. */
export const COMPLETION_FLAG = '--get-yargs-completions';

// Each script passes the words of the line as arguments, and the index of the word to complete in COMP_CWORD. Exit
// status 1 tells the script to complete a file name instead. yargs's own scripts are not used, because they expand the
// candidates as shell words, which is unsafe for column names that come from a file.
const SCRIPTS: Record<Shell, (name: string) => string> = {
  bash: (name) => `_${name}() {
  local found line
  COMPREPLY=()
  found=$(SHELL=bash COMP_CWORD=$COMP_CWORD ${name} ${COMPLETION_FLAG} "\${COMP_WORDS[@]}" </dev/null 2>/dev/null) || return 0
  while IFS= read -r line; do [[ $line ]] && COMPREPLY+=("$line"); done <<<"$found"
  compopt +o default 2>/dev/null
  if [[ $found == *= ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}
complete -o default -F _${name} ${name}
`,
  zsh: (name) => `#compdef ${name}
_${name}() {
  local found MATCH MBEGIN MEND match mbegin mend redirected
  [[ $BUFFER =~ '< *([^ ]+)' ]] && redirected=$match[1]
  found=$(SHELL=zsh COMP_CWORD=$((CURRENT - 1)) ${name} ${COMPLETION_FLAG} "\${words[@]}" $redirected </dev/null 2>/dev/null) || {
    compset -P '--*='
    _files
    return
  }
  local -a all=(\${(f)found})
  local -a whole=(\${all:#*=}) unfinished=(\${(M)all:#*=})
  _describe value whole -- unfinished -S ''
}
if [[ $funcstack[1] == _${name} ]]; then _${name} "$@"; else compdef _${name} ${name}; fi
`,
  fish: (name) => `function __${name}_complete
    set -l before (commandline -opc)
    set -l word (commandline -ct)
    set -lx SHELL fish
    set -lx COMP_CWORD (count $before)
    ${name} ${COMPLETION_FLAG} $before "$word" </dev/null 2>/dev/null; and return
    set -l lead (string match -r -- '^--[^=]*=' "$word")
    printf '%s\\n' "$lead"(__fish_complete_path (string replace -r -- '^--[^=]*=' '' "$word"))
end
complete -c ${name} -f -a '(__${name}_complete)'
`,
};

export function completionScript(name: string, shell: Shell): string {
  return SCRIPTS[shell](name);
}
