import { shellWord } from '../../text/shell-word.js';
import { type Command, type Flag, flagsOf, type Shell } from './flag.js';

/** A value that may be left out is not waited for. */
function completable<Target>(command: Command<Target>): Flag<Target>[] {
  return flagsOf(command).map((flag) => (flag.alone && !flag.choices ? { ...flag, value: undefined } : flag));
}

function spellings<Target>({ name, short }: Flag<Target>): string[] {
  return short ? [`--${name}`, `-${short}`] : [`--${name}`];
}

function bash<Target>(command: Command<Target>): string {
  const flags = completable(command);
  const offer = (words: readonly string[]): string =>
    `COMPREPLY=($(compgen -W ${shellWord(words.join(' '))} -- "$word"))`;
  const cases = flags
    .filter(({ value }) => value)
    .map((flag) => {
      const action = flag.choices
        ? offer(flag.choices)
        : flag.value === 'FILE'
          ? ':'
          : 'compopt +o default 2>/dev/null';
      return `    ${spellings(flag).join('|')}) ${action}; return ;;`;
    });
  return `_${command.name}() {
  local word=\${COMP_WORDS[COMP_CWORD]} at=$((COMP_CWORD - 1))
  COMPREPLY=()
  # Bash makes words of its own of the "=" in --flag=value and in COLUMN=value.
  if [[ $word == = ]]; then word=; elif [[ \${COMP_WORDS[at]} == = ]]; then at=$((at - 1)); fi
  if ((at < COMP_CWORD - 1)) || [[ \${COMP_WORDS[COMP_CWORD]} == = ]]; then [[ \${COMP_WORDS[at]} == -* ]] || at=$((at - 1)); fi
  case \${COMP_WORDS[at]} in
${cases.join('\n')}
  esac
  if [[ $word == -* ]]; then ${offer(flags.map(({ name }) => `--${name}`))}; fi
}
complete -o default -F _${command.name} ${command.name}
`;
}

function zsh<Target>(command: Command<Target>): string {
  const escaped = (text: string): string => text.replace(/[[\]:\\]/g, '\\$&');
  const specs = completable(command).flatMap((flag) => {
    const action = flag.choices ? `(${flag.choices.join(' ')})` : flag.value === 'FILE' ? '_files' : ' ';
    const argument = flag.value ? `:${escaped(flag.value)}:${action}` : '';
    return spellings(flag).map((spelling) =>
      shellWord(`*${spelling}${flag.value ? (spelling.length > 2 ? '=' : '+') : ''}[${escaped(flag.help)}]${argument}`),
    );
  });
  return `#compdef ${command.name}
_${command.name}() {
  _arguments -s \\
    ${[...specs, ...(command.takesFiles ? ["'*:file:_files'"] : [])].join(' \\\n    ')}
}
if [[ $funcstack[1] == _${command.name} ]]; then _${command.name} "$@"; else compdef _${command.name} ${command.name}; fi
`;
}

function fish<Target>(command: Command<Target>): string {
  const lines = completable(command).map(({ name, short, value, choices, help }) => {
    const argument = choices ? ` -x -a ${shellWord(choices.join(' '))}` : value === 'FILE' ? ' -r' : value ? ' -x' : '';
    return `complete -c ${command.name} -l ${name}${short ? ` -s ${short}` : ''}${argument} -d ${shellWord(help)}\n`;
  });
  return (command.takesFiles ? '' : `complete -c ${command.name} -f\n`) + lines.join('');
}

export function completionScript<Target>(command: Command<Target>, shell: Shell): string {
  return { bash, zsh, fish }[shell](command);
}
