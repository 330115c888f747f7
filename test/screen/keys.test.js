import t from 'tap';
import { KeyDecoder } from '#lib/screen/keys';

const CASES = {
  a: 'a',
  A: 'A',
  漢: '漢',
  '🙂': '🙂',
  ' ': 'space',
  '\r': 'enter',
  '\n': 'ctrl-j',
  '\t': 'tab',
  '\x7f': 'backspace',
  '\x01': 'ctrl-a',
  '\x1b[A': 'up',
  '\x1bOB': 'down',
  '\x1b[1;5C': 'ctrl-right',
  '\x1b\x1b[D': 'alt-left',
  '\x1b[1~': 'home',
  '\x1b[F': 'end',
  '\x1b[5~': 'page-up',
  '\x1b[3~': 'delete',
  '\x1b[Z': 'shift-tab',
  '\x1ba': 'alt-a',
  '\x1bOP': 'f1',
  '\x1b[24~': 'f12',
  '\x1b[<64;3;4M': 'wheel-up',
  '\x1b[Ma!!': 'wheel-down',
  '\x1b[99;5u': 'ctrl-c',
  '\x1b[13u': 'enter',
  '\x1b[27u': 'esc',
  '\x1b[97;2u': 'A',
  '\x1b[27;5;106~': 'ctrl-j',
  '\x1b[[A': 'f1',
  '\x1b[[E': 'f5',
  '\x1b[3$': 'shift-delete',
  '\x1b[7^': 'ctrl-home',
  '\x1b[a': 'shift-up',
  '\x1bOc': 'ctrl-right',
  '\x1bOM': 'enter',
  '\x1bOq': '1',
  '\x1bOk': '+',
  '\x1b[1;2P': 'shift-f1',
  '\x1b[57400u': '1',
  '\x1b[57419u': 'up',
  '\x1b[49:33;2u': '!',
  '\x1b[97;65u': 'a',
  '\x1b[200~x\r\x1b[Ay\x1b[201~': 'x\r\x1b[Ay',
};
const names = (inputs) => inputs.map((input) => input.key?.name ?? input.text);

t.test('keys, whole and one byte at a time', async (t) => {
  const bytes = Buffer.from(Object.keys(CASES).join(''));
  const decoder = new KeyDecoder();
  t.strictSame(names(decoder.push(bytes)), Object.values(CASES));
  t.strictSame(names([...bytes].flatMap((byte) => decoder.push(Buffer.of(byte)))), Object.values(CASES));
});

t.test('a lone Esc waits for a flush, and what is not a key is dropped', async (t) => {
  const decoder = new KeyDecoder();
  t.strictSame(
    [decoder.push('\x1b'), decoder.waiting, names(decoder.flush()), decoder.waiting],
    [[], true, ['esc'], false],
  );
  t.strictSame(names(decoder.push('\x1b[<0;1;1M\x1b[97;1:3u\x1b[?1;2cx')), ['x']);
  const answers = ['\x1b[12;40R', '\x1b]11;rgb:00/00/00\x1b\\', '\x1bP>|kitty\x1b\\', '\x1b[?2026;2$y', '\x1b[I'];
  const unused = ['\x1b[57441u', '\x1b[97;9u', '\x1b[29~'];
  for (const sequence of [...answers, ...unused])
    t.strictSame(names([...`${sequence}x`].flatMap((byte) => decoder.push(byte))), ['x'], JSON.stringify(sequence));
});
