import fc from 'fast-check';

const TRICKY = [
  ...'{{ }} {% %} {# #} { } -%} " \' \\ # : - ? , [ ] & * ! | > @ ` % ~ << = $( ${#a[@]}'.split(' '),
  ...'0123 089 1e3 1_000 12:30 0x1f .5 yes No y off null 2026-01-01 Slot0_ SlotZ1_ __proto__ é 😀'.split(' '),
  ...[
    ' ',
    '  ',
    '\n',
    '\n\n',
    '\r\n',
    '\t',
    '\0',
    '\x7f',
    '\x85',
    '\xa0',
    '\u2028',
    '\ufeff',
    '{% endraw %}',
    'k'.repeat(1100),
  ],
];

export const text = fc
  .array(fc.oneof(fc.constantFrom(...TRICKY), fc.string({ maxLength: 3 })), { maxLength: 5 })
  .map((parts) => parts.join(''));

const number = fc.oneof(fc.integer(), fc.constantFrom(1e21, -1e21, 1e-7, 1.5e300, 0.1, 123456789012));

/** Any JSON value, rich in what Jinja or YAML would take for syntax. */
export const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, text, number, fc.boolean(), fc.constant(null)),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.array(fc.tuple(text, tie('value')), { maxLength: 3 }).map((entries) => Object.fromEntries(entries)),
  ),
}));

/** A template that takes `data` and `words` down every way that there is, and what must come out. */
export function roundTrip(data, words: string) {
  const ways = (t) => ({
    literal: t.raw({ data }),
    given: t.ref('data'),
    joined: t.join(words, t.ref('words'), words, t.ref('words')),
    listed: [t.fn.statement('for _ in range(2)'), t.raw([data, { [words]: t.ref('data') }]), t.fn.statement('endfor')],
    last: words,
  });
  const item = [data, { [words]: data }];
  return {
    body(t) {
      t.parameters.data = { type: ['string', 'number', 'boolean', 'array', 'object', 'null'] };
      t.parameters.words = { default: words };
      t.outputs.all.value = ways(t);
    },
    expected: { literal: { data }, given: data, joined: words.repeat(4), listed: [item, item], last: words },
  };
}
