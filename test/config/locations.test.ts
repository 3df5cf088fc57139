import { expect, it } from 'vitest';
import { Locations } from '../../src/config/locations.js';

const providerOf = (locations, name) =>
  new Locations({ folder: '.', settings: { locations } }, {}, undefined).named(name).provider;

it("keeps the meaning of a configured location that has a newer provider's name", () => {
  expect(providerOf({ heat: { region: 'eu-west-1' } }, 'heat')).toBe('aws');
  expect(providerOf({ heat: { provider: 'azure' } }, 'heat')).toBe('azure');
  expect(providerOf({ heat: { provider: 'heat' } }, 'heat')).toBe('heat');
  expect(providerOf({}, 'heat')).toBe('heat');
  expect(providerOf({ azure: { region: 'westeurope' } }, 'azure')).toBe('azure');
});
