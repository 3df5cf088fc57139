import type { Adoption } from '../../providers/contract/adoption.js';
import type { Language } from '../../providers/contract/language.js';
import type { EvaluationContext, Rehearsal } from '../../providers/contract/rehearsal.js';
import type { Values } from '../../providers/contract/templates.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { own, put } from '../../support/values.js';
import { newSeed } from '../../values/seeds.js';
import { NO_STACK, resourcesOf } from './changes.js';
import type { ExportIndex } from './exports.js';
import type { StackRecord } from './record.js';
import { digest } from './store.js';

/** The deployment token is kept among the seeds, under a key that is no resource's path. */
export const DEPLOYMENT_TOKEN = '/deployment';

export interface EvaluationInputs {
  readonly name: string;
  readonly parameters: Values;
  readonly notificationTopics: readonly string[];
  /** Makes the seeds of new resources. A plan keeps it, so that applying the plan gives the same names. */
  readonly nonce: string;
  /** Whether the stack is known to change, so that it gets a new deployment token. */
  readonly isUpdate?: boolean;
  /** By path. They count only for resources that the stack does not hold. */
  readonly identifiers: ReadonlyMap<string, Adoption['identifier']>;
  readonly rehearsal: Rehearsal;
  readonly language: Language;
  readonly exportIndex: ExportIndex;
  readonly conceal: (text: string) => string;
}

/** What an evaluation looked up, and the seeds that it was given. */
export interface Lookups {
  readonly seeds: Record<string, string>;
  readonly imports: Set<string>;
  /** All that it read from other stacks. */
  readonly reads: Map<string, unknown>;
  readonly notes: Set<string>;
}

export function createEvaluationContext(
  inputs: EvaluationInputs,
  before: StackRecord | undefined,
): { context: EvaluationContext; lookups: Lookups } {
  const { rehearsal, exportIndex } = inputs;
  const existing = resourcesOf(before?.stack ?? NO_STACK);
  const lookups: Lookups = { seeds: {}, imports: new Set(), reads: new Map(), notes: new Set() };
  const context: EvaluationContext = {
    stackName: inputs.name,
    parameters: inputs.parameters,
    notificationTopics: inputs.notificationTopics,
    conceal: inputs.conceal,
    seed(stack, id, type, definition) {
      const path = pathOf(stack, id);
      const old = existing.get(path);
      const replaced =
        old && (old.type !== type || rehearsal.compare(type, old.definition, definition)?.action === 'replace');
      const kept = replaced ? undefined : own(before?.seeds ?? {}, path);
      const seed = kept ?? newSeed(digest(`${inputs.nonce}/${path}`, 64));
      put(lookups.seeds, path, seed);
      return seed;
    },
    deploymentToken() {
      const token = inputs.isUpdate ? digest(inputs.nonce, 8) : (own(before?.seeds ?? {}, DEPLOYMENT_TOKEN) ?? '');
      put(lookups.seeds, DEPLOYMENT_TOKEN, token);
      return token;
    },
    adopted(stack, id) {
      const path = pathOf(stack, id);
      const old = existing.get(path);
      if (!old) return inputs.identifiers.get(path);
      return own(lookups.seeds, path) === own(before?.seeds ?? {}, path) ? old.adopted : undefined;
    },
    importValue(name) {
      const value = exportIndex.importValue(name);
      if (value !== undefined) lookups.imports.add(name);
      lookups.reads.set(`export ${name}`, value);
      return value;
    },
    outputsOf(name) {
      const outputs = exportIndex.outputsOf(name);
      lookups.reads.set(`stack ${name}`, outputs);
      return outputs;
    },
    note: (message) => void lookups.notes.add(message),
  };
  return { context, lookups };
}
