import { expect, it } from 'vitest';
import { Secrets } from '../../src/values/secrets.js';

const knowing = (value) => {
  const secrets = new Secrets();
  secrets.add(value);
  return secrets;
};

it('masks a secret as it is, and as a service quotes it', () => {
  const secret = `it's "tulip"`;
  const texts = [secret, JSON.stringify(secret), JSON.stringify(JSON.stringify(secret)), `it''s "tulip"`];
  expect(
    knowing({ nested: [secret] })
      .hide(texts)
      .join(),
  ).not.toContain('tulip');
});

it('masks a short secret only where it stands apart', () => {
  expect(knowing(10).hide(['10', 10, "was '10'", '10.0.0.1'])).toEqual(['****', '****', "was '****'", '10.0.0.1']);
  expect(knowing('e').redact('rejected e here')).toBe('rejected **** here');
});

it.each([
  [['tulip', 'tulip-7741'], 'a tulip-7741 b', 'a **** b'],
  [['tulip-7741', 'tulip'], 'a tulip-7741 b, tulip', 'a **** b, ****'],
  [['red-tulip', 'tulip-7741'], 'a red-tulip-7741 b', 'a **** b'],
  [['ababa'], 'x abababa y', 'x **** y'],
])('leaves nothing of %j where they overlap', (secrets, text, masked) => {
  expect([knowing(secrets).hide(text), knowing(secrets).redact(text)]).toEqual([masked, masked]);
});
