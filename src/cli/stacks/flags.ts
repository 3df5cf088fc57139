import { STACK_KINDS } from '../../config/settings.js';
import { PROVIDER_NAMES } from '../../providers/index.js';
import type { StackOptions } from '../../stacks/options.js';
import { parsePairs } from '../../support/pairs.js';
import { own } from '../../support/values.js';
import type { Flag, Invocation } from '../command.js';
import { JSON_FLAG, PROJECT_FLAGS, TEMPLATE_FLAGS } from '../flags.js';

const ENV_FLAG: Flag = { flags: '-e, --env <name>', description: "the configuration's environment" };

export const LOCATION_FLAGS: readonly Flag[] = [
  { flags: '-l, --location <name>', description: "where the stack lives; 'local' rehearses it on disk" },
  ENV_FLAG,
];

/** For a command that has no template to tell it the provider. */
export const QUERY_FLAGS: readonly Flag[] = [
  ...LOCATION_FLAGS,
  // A listed stack's template tells its provider.
  ...PROJECT_FLAGS.filter(({ choices }) => choices !== PROVIDER_NAMES),
  { flags: '--provider <name>', description: 'the provider, if no location is named', choices: PROVIDER_NAMES },
  JSON_FLAG,
];

export const VALUE_FLAGS: readonly Flag[] = [
  {
    flags: '-m, --parameters <name:value>',
    alias: '--parameter',
    description: "a parameter's value; a child's is Child__Name",
    pairs: true,
  },
  { flags: '--parameters-file <file>', description: 'a YAML or JSON file of values; the last wins', repeat: true },
  {
    flags: '-A, --apply-stack <stack>',
    description: 'fill parameters from the outputs of [LOCATION__]STACK',
    repeat: true,
  },
];

export const MAPPING_FLAG: Flag = {
  flags: '--apply-mapping <output:parameter>',
  description: 'fill a parameter from [Stack__]Output',
  pairs: true,
};

export const TAGS_FLAG: Flag = {
  flags: '--tags <key:value>',
  description: 'a tag of the stack; an empty value removes it',
  pairs: true,
};

export const BUCKET_FLAGS: readonly Flag[] = [
  { flags: '-N, --nesting-bucket <bucket>', description: 'the bucket for assets, and for nested and large templates' },
  { flags: '-Y, --nesting-prefix <prefix>', description: 'the folder in that bucket' },
];

/** What goes into a request beside the template and its values. */
export const REQUEST_FLAGS: readonly Flag[] = [
  TAGS_FLAG,
  ...BUCKET_FLAGS,
  { flags: '--notification-topics <arn>', description: "a topic for the stack's events", repeat: true },
  { flags: '--termination-protection', description: 'have the cloud refuse to delete the stack' },
  { flags: '--no-termination-protection', description: 'turn that protection off' },
  {
    flags: '--rollback-alarms <arn>',
    description: "an alarm that rolls a deployment back; '' removes all",
    repeat: true,
  },
  { flags: '--revert-drift', description: 'in an update, also put back what was changed outside the stack' },
  { flags: '--no-nested-change-sets', description: 'make a change set for the root stack alone' },
  { flags: '--no-rollback', description: 'leave a failed operation as it stands' },
  { flags: '--express', description: 'end the operation once resources are configured, before they are ready' },
  { flags: '--no-express', description: 'wait until they are ready, whatever the configuration says' },
  { flags: '--no-validate', description: 'do not validate the template first' },
  { flags: '--nested-change-sets', description: 'include nested stacks, whatever the configuration says' },
  { flags: '--suppress <rule>', description: 'do not report this rule of validate', repeat: true },
  { flags: '--rollback', description: 'roll back, whatever the configuration says' },
  { flags: '--validate', description: 'validate, whatever the configuration says' },
];

const YES_FLAG: Flag = { flags: '-y, --yes', description: 'go ahead without asking' };
/** For every command that changes a stack. */
export const APPROVAL_FLAGS: readonly Flag[] = [
  YES_FLAG,
  {
    flags: '--allow-data-loss <path>',
    description: 'let this resource lose its data although protect_data is set',
    repeat: true,
  },
  { flags: '-q, --quiet', description: "show only failures among the events, and with --yes only a plan's totals" },
];
export const POLL_FLAGS: readonly Flag[] = [
  { flags: '--no-poll', description: 'start the operation, and do not wait for it' },
  { flags: '--poll', description: 'wait for it, whatever the configuration says' },
];
export const PLAN_ONLY_FLAG: Flag = { flags: '--plan-only', description: 'show the plan, and change nothing' };
export const CONCURRENCY_FLAG: Flag = {
  flags: '--concurrency <count>',
  description: 'how many stacks at once (default: 4)',
};

export const PLAN_FLAGS: readonly Flag[] = [
  ...TEMPLATE_FLAGS,
  ...LOCATION_FLAGS,
  ...VALUE_FLAGS,
  MAPPING_FLAG,
  ...REQUEST_FLAGS,
  JSON_FLAG,
];

/** What the typed flags alone say of a stack. */
export function stackOptionsOf({ flags, pairs }: Invocation): StackOptions {
  // Tags and outputs are not declared anywhere, so whatever looks like a name starts a pair.
  const split = (flag: string, texts: readonly string[]): [string, string][] => parsePairs(flag, texts, () => true);
  const mappings = new Map<string, string[]>();
  for (const [output, parameters] of split('--apply-mapping', pairs.applyMapping ?? [])) {
    mappings.set(output, [...(mappings.get(output) ?? []), ...parameters.split(',').map((name) => name.trim())]);
  }
  return {
    ...Object.fromEntries(Object.entries(flags).filter(([name]) => name === 'poll' || own(STACK_KINDS, name))),
    allowDataLoss: flags.allowDataLoss as string[] | undefined,
    revertDrift: flags.revertDrift as boolean | undefined,
    rollbackAlarms: (flags.rollbackAlarms as string[] | undefined)?.flatMap((alarms) => alarms.split(',')),
    parameterPairs: pairs.parameters,
    compileParameterPairs: pairs.compileParameters,
    applyMapping: Object.fromEntries(mappings),
    tags: Object.fromEntries(split('--tags', pairs.tags ?? [])),
  };
}
