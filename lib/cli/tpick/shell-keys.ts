// The key bindings that `tpick --shell` prints: Ctrl-T inserts file names on the command line, and Ctrl-R recalls a
// command from the history.
import type { Shell } from '../flags/flag.js';

/**
 * Items are NUL-terminated, so a file name or a command may contain newlines. The `--no-` flags cancel any extra output
 * that `TPICK_OPTS` asks for.
 */
const PICK = 'tpick --read0 --print0 --no-print-query --no-expect';
const FILES = `FZF_DEFAULT_COMMAND= ${PICK} -m --scheme path --walker file,dir,follow,hidden </dev/tty`;
const HISTORY = `${PICK} +m --scheme history --bind ctrl-r:toggle-sort --query`;

const BASH = String.raw`__tpick_files() {
  local file words=
  while IFS= read -r -d '' file; do
    [[ $file == [-+]* ]] && file=./$file
    printf -v file '%q ' "$file"
    words+=$file
  done < <(${FILES})
  READLINE_LINE=@{READLINE_LINE:0:READLINE_POINT}$words@{READLINE_LINE:READLINE_POINT}
  READLINE_POINT=$((READLINE_POINT + @{#words}))
}
# fc starts each command with a tab, and not its further lines.
__tpick_commands() {
  builtin fc -lnr -2147483648 2>/dev/null | LC_ALL=C command awk '
    function flush() { if (NR > 1 && !seen[entry]++) printf "%s\001", entry }
    /^\t[ *]/ { flush(); entry = substr($0, 3); next }
    { entry = entry "\n" $0 }
    END { NR++; if (entry != "") flush() }' | LC_ALL=C command tr '\001' '\000'
}
__tpick_history() {
  local entry
  IFS= read -r -d '' entry < <(__tpick_commands | ${HISTORY} "$READLINE_LINE") || return 0
  READLINE_LINE=$entry
  READLINE_POINT=@{#entry}
}
if [[ $- == *i* ]]; then
  for __tpick_map in emacs-standard vi-insert vi-command; do
    bind -m $__tpick_map -x '"\C-t": __tpick_files'
    bind -m $__tpick_map -x '"\C-r": __tpick_history'
  done
  unset __tpick_map
fi
`;

const ZSH = String.raw`# The menu goes under the line that is being edited, and the cursor comes back to it.
__tpick_choose() {
  print >/dev/tty
  reply=(@{(0)"$("$@")"})
  print -n '\e[A' >/dev/tty
}
__tpick_find() { ${FILES} }
__tpick_commands() { print -rNC1 -- "@{(@uv)history}" | ${HISTORY} "$BUFFER" }
__tpick_files() {
  emulate -L zsh
  local file reply
  __tpick_choose __tpick_find
  for file in $reply; do
    [[ $file == [-+]* ]] && file=./$file
    LBUFFER+="@{(q)file} "
  done
  zle reset-prompt
}
__tpick_history() {
  emulate -L zsh
  local reply
  __tpick_choose __tpick_commands
  if (($#reply)); then
    BUFFER=$reply[1]
    CURSOR=$#BUFFER
  fi
  zle reset-prompt
}
if [[ -o interactive ]]; then
  zmodload zsh/parameter
  zle -N __tpick_files
  zle -N __tpick_history
  for __tpick_map in emacs viins vicmd; do
    bindkey -M $__tpick_map '^T' __tpick_files
    bindkey -M $__tpick_map '^R' __tpick_history
  done
  unset __tpick_map
fi
`;

const FISH = String.raw`# The menu goes under the line that is being edited, and the cursor comes back to it.
function __tpick_files
    echo >/dev/tty
    for file in (${FILES} | string split0)
        string match -qr '^[-+]' -- $file; and set file ./$file
        commandline -i -- (string escape -- $file)' '
    end
    printf '\e[A' >/dev/tty
    commandline -f repaint
end
function __tpick_history
    echo >/dev/tty
    set -l line (commandline | string collect)
    set -l entry (history -z | ${HISTORY} "$line" | string split0)
    printf '\e[A' >/dev/tty
    set -q entry[1]; and commandline -r -- $entry[1]
    commandline -f repaint
end
for mode in default insert
    bind -M $mode \ct __tpick_files
    bind -M $mode \cr __tpick_history
end
`;

/**
 * Returns the script for `shell`. The scripts above write `@{` for `${`, which a template literal would interpolate.
 */
export function keyBindings(shell: Shell): string {
  return { bash: BASH, zsh: ZSH, fish: FISH }[shell].replaceAll('@{', () => '$\x7b');
}
