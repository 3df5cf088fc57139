import { describe, expect, it } from 'vitest';
import { readParameter as aws } from '../../src/providers/aws/model/parameters.js';
import { readParameter as azure } from '../../src/providers/azure/model/parameters.js';
import { readParameter as google } from '../../src/providers/google/model/parameters.js';
import { violatedConstraint } from '../../src/providers/neutral/constraints.js';
import { failsPattern } from '../../src/providers/neutral/patterns.js';
import { checkValue } from '../../src/stacks/parameters/value.js';

describe('patterns', () => {
  // What `Pattern.matches` of Java 17 answers: a text that matches, and one that does not.
  it.each([
    ['[]a-z]+', 'a]b', 'a[b'],
    ['[^]a]', 'b', ']'],
    ['[\\w-.]+', 'a-.', 'a,'],
    ['\\p{Alnum}+', 'a1', 'é'],
    ['\\p{L}+', 'é', '1'],
    ['\\S', '\u00a0', ' '],
    ['.', '😀', '\u0085'],
    ['(?i)abc', 'AbC', 'abd'],
    ['(?s)a.b', 'a\nb', 'ab'],
    ['\\Qa.b\\E\\_', 'a.b_', 'axb_'],
    ['\\Aa\\z', 'a', 'Aaz'],
    ['a$\\n', 'a\n', 'a'],
    ['a|b', 'b', 'ab'],
    ['^(?=.*\\d)(?!.*--).{2,4}$', 'a1', 'a--1'],
  ])('reads %s as Java does', (pattern, good, bad) => {
    expect(failsPattern(good, pattern, 'java')).toBe(false);
    expect(failsPattern(bad, pattern, 'java')).toBe(true);
  });

  it.each(['[a-z&&[^b]]', '[a[b]]', 'a++', '(a)\\1', '(?x) a', '\\p{IsLatin}', '(?>a)', 'a)(b', '[a', 'a(?i)b'])(
    'refuses nothing for %s, which it does not translate',
    (pattern) => expect(failsPattern('?!', pattern, 'java')).toBe(false),
  );

  it('leaves to Python what it reads differently', () => {
    expect(failsPattern('é', '\\w', 'python')).toBe(false);
    expect(failsPattern('aa', 'a{,2}', 'python')).toBe(false);
    expect(failsPattern('-', '\\w', 'python')).toBe(true);
  });
});

it.each([
  [aws({ Type: 'Number', AllowedValues: [1, 2] }), '1.0', undefined],
  [aws({ Type: 'Number', AllowedValues: [1, 2] }), '3', 'must be one of 1, 2'],
  [aws({ Type: 'String', AllowedValues: [1, 2] }), '1.0', 'must be one of 1, 2'],
  [aws({ Type: 'Number' }), '0x10', 'must be a number'],
  [aws({ Type: 'Number', MinValue: 5 }), '{{resolve:ssm:size}}', undefined],
  [aws({ Type: 'List<Number>', MaxValue: 5 }), '1, 9', 'must be at most 5'],
  [aws({ Type: 'List<Number>' }), '1,a', 'must hold only numbers'],
  [aws({ Type: 'CommaDelimitedList', AllowedPattern: '[a-z]+' }), 'a, b', undefined],
  [aws({ Type: 'CommaDelimitedList', AllowedPattern: '[a-z]+' }), 'a,1', 'must match [a-z]+'],
  [aws({ Type: 'String', MinLength: 2, MaxLength: 1 }), '😀', undefined],
  [aws({ Type: 'String' }), 'é'.repeat(2049), 'must have at most 4096 bytes'],
  [aws({ Type: 'String', NoEcho: true, AllowedValues: ['hunter2'] }), 'x', 'must be one of its allowed values'],
  [azure({ type: 'string', allowedValues: ['Basic'] }), 'basic', undefined],
  [azure({ type: 'string', maxLength: 3 }), '{{resolve:ssm:x}}', 'must have at most 3 characters'],
  [azure({ type: 'array', minLength: 2 }), ['a'], 'must have at least 2 items'],
  [azure({ type: 'int' }), '1.5', 'must be a whole number'],
  [azure({ type: 'object', allowedValues: [{ a: 1, b: 2 }] }), { b: 2, a: 1 }, undefined],
  [google({ type: 'string', enum: ['Basic'] }), 'basic', 'must be one of Basic'],
  [google({ type: 'string', pattern: 'b' }), 'abc', undefined],
])('gives one answer for a value in a template and at the command line (%#)', (info, value, demand) => {
  expect(violatedConstraint(value, info)).toBe(demand);
  const checked = checkValue({ name: 'P', rootName: 'P', info }, value);
  expect('problem' in checked ? checked.problem.message : undefined).toEqual(demand && expect.stringContaining(demand));
});
