// Everything that needs the real Heat is reached from this file, so that one engine serves it all.
import { checkTests } from './engine/checks.js';
import { commandTests } from './engine/commands.js';
import { contractTests } from './engine/contract.js';
import { planTests } from './engine/plans.js';
import { recoveryTests } from './engine/recovery.js';
import { spoilingTests } from './engine/spoiling.js';
import { wiringTests } from './engine/wiring.js';
import { describeWith } from './support.js';

describeWith('heat', ['scripts/heat/engine.py', '--port', '0', '--until-eof'], (engine) => {
  for (const tests of [contractTests, planTests, wiringTests, commandTests, recoveryTests, checkTests, spoilingTests])
    tests(engine);
});
