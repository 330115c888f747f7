import t from 'tap';
import { read, readBriefly, render } from '../support/engine.js';

t.test('packages, with continuation lines', async (t) => {
  const rake =
    'Package: rake\nVersion: 1:1.0\nConffiles:\n /etc/a 1\n /etc/b 2\nDescription: a tool\n One: two.\n .\n  Three.\n';
  const record = {
    Package: 'rake',
    Version: '1:1.0',
    Conffiles: '/etc/a 1\n/etc/b 2',
    Description: 'a tool\nOne: two.\n\n Three.',
  };
  t.strictSame(read(`${rake}\n\nPackage: hoe\r\nSize: 7`, {}, 7).records, [record, { Package: 'hoe', Size: '7' }]);
  t.strictSame(read(rake).records, [record], 'a lone package');
  t.match(readBriefly(`\nWARNING: not stable.\n\n${rake}\nN: There is 1 more.\n`), {
    table: { length: 2 },
    above: ['WARNING: not stable.'],
    below: ['N: There is 1 more.'],
  });
});

t.test('any blocks that are alike, and a lone one if it is asked for', async (t) => {
  t.strictSame(readBriefly('cpu\t: 0\nmodel name\t: A, B\n\ncpu\t: 1\nmodel name\t: C, D\n').table, [
    'cpu|model name',
    '0|A, B',
    '1|C, D',
  ]);
  t.strictSame(readBriefly('a: x = 1\nb: 2\n', { from: 'stanzas' }).table, ['a|b', 'x = 1|2']);
});

t.test('LDIF', async (t) => {
  const ldif = `version: 1

# ann, exam
 ple
dn: uid=ann,dc=exam
 ple
objectClass: top
objectClass: person
cn;lang-sv:: w4Vubg==
jpegPhoto:: /9j/4AAQ

dn: uid=bob
objectClass: top

# search result
search: 2
result: 0 Success
`;
  const { out, messages } = render(ldif, { to: 'ndjson' }, 7);
  t.equal(
    out,
    '{"dn":"uid=ann,dc=example","objectClass":["top","person"],"cn;lang-sv":"Ånn","jpegPhoto":"/9j/4AAQ"}\n' +
      '{"dn":"uid=bob","objectClass":"top"}\n',
  );
  t.match(messages, [/input:16: passed over: search: 2/, /result: 0 Success/]);
});

t.test('prose, source code and logs with colons are lines', async (t) => {
  for (const input of [
    'Name: rake\nSize: 7\n',
    'Q: Why?\nA: Because.\n\nQ: When?\nA: Now.\n',
    'INFO: up\nWARN: slow\n\nINFO: down\nWARN: gone\n',
    'web: up\ndb: up\nweb: down\n\nweb: up\ndb: down\nweb: up\n',
    'try:\n  import a\nexcept E:\n  pass\n\ntry:\n  import b\nexcept E:\n  pass\n',
    'all: a b\n\tcc a\n\nclean: c\n\trm a\n',
    'From: Ann\nTo: Bob\n\nNote: it is late\nSee you soon\n',
  ])
    t.strictSame(Object.keys(read(input).records[0]), ['value'], input);
  t.strictSame(readBriefly('event: a\ndata: {"n":1}\n\nevent: b\ndata: {"n":2}\n\n').table, ['event|n', 'a|1', 'b|2']);
});
