import { expect, it } from 'vitest';
import {
  asChoice,
  callWithMarks,
  computed,
  dependenciesOf,
  identityOf,
  isKnown,
  isSecret,
  placeholder,
  readable,
  SECRET,
  secretFrom,
  stateDependenciesOf,
} from '../../src/values/marks.js';

const upper = (text) => callWithMarks('upper', [text], () => text.toUpperCase().slice(0, 5));

it('runs a function on known values', () => {
  expect(upper('jobs')).toBe('JOBS');
});

it('carries what a value depends on, and its secrecy, through any function', () => {
  const result = upper(upper(`${identityOf('Jobs', 'Jobs')}:${SECRET}@${placeholder('Db.Port', 'Data/Db')}`));
  expect([isKnown(result), isSecret(result)]).toEqual([false, true]);
  expect([dependenciesOf(result), stateDependenciesOf(result)]).toEqual([['Jobs', 'Data/Db'], ['Data/Db']]);
  expect(isSecret(upper(placeholder('Jobs')))).toBe(false);
});

it("keeps a rehearsal's secret secret, and tells two apart", () => {
  const [one, other] = ['a', 'b'].map((digit) => upper(`sfnsecret${digit.repeat(32)}`));
  expect([isSecret(one), one === other]).toEqual([true, false]);
});

it('shows where a fetched secret is kept', () => {
  const value = { Password: secretFrom('{{resolve:ssm-secure:db}}') };
  expect([readable(value), isSecret(value)]).toEqual([{ Password: '{{resolve:ssm-secure:db}}' }, true]);
});

it('does not count a choice as made from the secret that decides it', () => {
  const choice = computed('If', [asChoice(computed('HasPassword', [SECRET, ''])), 'on', 'off']);
  expect([isKnown(choice), isSecret(choice)]).toEqual([false, false]);
});
