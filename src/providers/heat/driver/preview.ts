import { pathOf } from '../../shared/stack-paths.js';
import type { LiveResource } from './read.js';
import { Refusal, type Session, type StackAddress, urlOf } from './session.js';

/** What Heat's preview says of a resource, the mildest first. */
const VERDICTS = ['unchanged', 'updated', 'added', 'replaced', 'deleted'] as const;
export type Verdict = (typeof VERDICTS)[number];

interface Entry {
  readonly stack_name: string;
  readonly resource_name: string;
  readonly resource_type: string;
}

/** Heat's verdicts. It names a nested stack of the new template by its path, with hyphens. */
export class Preview {
  private readonly stacks = new Map<string, Map<string, { verdict: Verdict; type: string }>>();

  constructor(private readonly name: string) {}

  /** Undefined if Heat said nothing of that stack. */
  of(path: string): ReadonlyMap<string, { verdict: Verdict; type: string }> | undefined {
    return this.stacks.get(this.nameOf(path));
  }

  nameOf(path: string): string {
    return path === '' ? this.name : `${this.name}-${path.replaceAll('/', '-')}`;
  }

  add(verdict: Verdict, { stack_name: stack, resource_name: id, resource_type: type }: Entry): void {
    const resources = this.stacks.get(stack) ?? new Map();
    this.stacks.set(stack, resources);
    // Two paths may have one name, as `a-b/c` and `a/b/c` do.
    if (VERDICTS.indexOf(verdict) > VERDICTS.indexOf(resources.get(id)?.verdict)) resources.set(id, { verdict, type });
  }
}

export async function previewCreation(session: Session, name: string, body: object): Promise<Preview> {
  const { resources } = await session.call<{ resources: unknown[] }>('POST', '/stacks/preview', 'stack', { body });
  const preview = new Preview(name);
  for (const entry of resources.flat(Infinity)) preview.add('added', entry as Entry);
  return preview;
}

export async function previewUpdate(
  session: Session,
  root: StackAddress,
  body: object,
  live: readonly LiveResource[],
): Promise<Preview> {
  const ask = (query: string): Promise<Partial<Record<Verdict, Entry[]>>> =>
    session.call('PATCH', urlOf(root, `/preview${query}`), 'resource_changes', { body });
  const preview = new Preview(root.name);
  const changes = await ask('?show_nested=true').catch((error: unknown): Partial<Record<Verdict, Entry[]>> => {
    // The preview takes a reference for null, and so may see a change to an immutable property that is none.
    if (error instanceof Refusal && /Update to properties/.test(error.message)) return {};
    throw error;
  });
  const names = new Map(live.map(({ stack, id, nested }) => [nested?.name, preview.nameOf(pathOf(stack, id))]));
  for (const verdict of VERDICTS) {
    for (const entry of changes[verdict] ?? [])
      preview.add(verdict, { ...entry, stack_name: names.get(entry.stack_name) ?? entry.stack_name });
  }
  return preview;
}
