import type { Values } from '../../providers/contract/provider.js';
import type { EvaluationContext, Rehearsal } from '../../providers/contract/rehearsal.js';
import { newSeed } from '../../providers/shared/seeds.js';
import { pathOf } from '../../providers/shared/stack-paths.js';
import { own, put } from '../../support/values.js';
import { NO_STACK, resourcesOf } from './changes.js';
import type { ExportIndex } from './exports.js';
import type { StackRecord } from './record.js';
import { digest } from './store.js';

export interface Setting {
  readonly name: string;
  readonly parameters: Values;
  readonly notificationTopics: readonly string[];
  /** Makes the seeds of new resources. A plan keeps it, so that applying the plan gives the same names. */
  readonly nonce: string;
  readonly rehearsal: Rehearsal;
  readonly neighbours: ExportIndex;
  readonly conceal: (text: string) => string;
}

/** What an evaluation asked of its world. */
export interface Trail {
  readonly seeds: Record<string, string>;
  readonly imports: Set<string>;
  /** All that it read from other stacks. */
  readonly reads: Map<string, unknown>;
  readonly notes: Set<string>;
}

export function createEvaluationContext(
  setting: Setting,
  before: StackRecord | undefined,
): { world: EvaluationContext; trail: Trail } {
  const { rehearsal, neighbours } = setting;
  const existing = resourcesOf(before?.stack ?? NO_STACK);
  const trail: Trail = { seeds: {}, imports: new Set(), reads: new Map(), notes: new Set() };
  const world: EvaluationContext = {
    stackName: setting.name,
    parameters: setting.parameters,
    notificationTopics: setting.notificationTopics,
    conceal: setting.conceal,
    seed(stack, id, type, definition) {
      const path = pathOf(stack, id);
      const old = existing.get(path);
      const replaced =
        old && (old.type !== type || rehearsal.compare(type, old.definition, definition)?.action === 'replace');
      const kept = replaced ? undefined : own(before?.seeds ?? {}, path);
      const seed = kept ?? newSeed(digest(`${setting.nonce}/${path}`, 64));
      put(trail.seeds, path, seed);
      return seed;
    },
    importValue(name) {
      const value = neighbours.importValue(name);
      if (value !== undefined) trail.imports.add(name);
      trail.reads.set(`export ${name}`, value);
      return value;
    },
    outputsOf(name) {
      const outputs = neighbours.outputsOf(name);
      trail.reads.set(`stack ${name}`, outputs);
      return outputs;
    },
    note: (message) => void trail.notes.add(message),
  };
  return { world, trail };
}
