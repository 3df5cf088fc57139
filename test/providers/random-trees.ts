// The inputs of the drivers' property tests: a tree of stacks, and rounds of edits and of changes from outside.
import fc from 'fast-check';

const CHOICES = 64;
const choice = fc.nat(59);

/**
 * A template is built from a list of small numbers, each of which decides one thing, such as a name or whether a
 * child exists. An edit changes a few of them, so most of the tree stays the same.
 */
export const histories = fc.record({
  choices: fc.array(choice, { minLength: CHOICES, maxLength: CHOICES }),
  rounds: fc.array(
    fc.record({
      edits: fc.array(fc.tuple(fc.nat(CHOICES - 1), choice), { maxLength: 8, size: 'max' }),
      outside: fc.array(fc.tuple(fc.nat(3), fc.nat(99)), { maxLength: 2 }),
      fails: fc.nat(5).map((value) => value === 3),
    }),
    { minLength: 3, maxLength: 3 },
  ),
});

const PATHS = ['r', 'ra', 'rb', 'rax', 'rbx'];
const CHOICES_PER_STACK = 12;

/** Gives the function that makes the choices of one stack. Each slot always reads the same number. */
export function chooser(choices: number[], stack: string) {
  return <T>(slot: number, options: T[]) =>
    options[choices[PATHS.indexOf(stack) * CHOICES_PER_STACK + slot] % options.length];
}

export const childrenOf = (stack: string) => PATHS.filter((each) => each.slice(0, -1) === stack);

/** The root's parameter takes the last choice. */
export const rootValue = (choices: number[]) => `v${choices[CHOICES - 1] % 2}`;

export const edited = (choices: number[], edits: [number, number][]) =>
  choices.map((value, index) => edits.find(([at]) => at === index)?.[1] ?? value);

export const DESTRUCTIVE = ['replace', 'may-replace', 'remove'];
