import { pathOf } from '../../neutral/stack-paths.js';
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
  /** Whether Heat failed to preview some or all of the stacks. */
  isPartial = false;
  private readonly stacks = new Map<string, Map<string, { verdict: Verdict; type: string }>>();

  constructor(private readonly name: string) {}

  /** Undefined if Heat said nothing of that stack. */
  of(path: string): ReadonlyMap<string, { verdict: Verdict; type: string }> | undefined {
    return this.stacks.get(this.nameOf(path));
  }

  nameOf(path: string): string {
    return path === '' ? this.name : `${this.name}-${path.replaceAll('/', '-')}`;
  }

  /** Goes on without verdicts if the fault is the preview's, and not the template's. */
  giveUp(error: unknown): undefined {
    if (!isPreviewFault(error)) throw error;
    this.isPartial = true;
  }

  add(verdict: Verdict, { stack_name: stack, resource_name: id, resource_type: type }: Entry): void {
    const resources = this.stacks.get(stack) ?? new Map();
    this.stacks.set(stack, resources);
    // Two paths may have one name, as `a-b/c` and `a/b/c` do.
    if (VERDICTS.indexOf(verdict) > VERDICTS.indexOf(resources.get(id)?.verdict)) resources.set(id, { verdict, type });
  }
}

/** A preview takes references for null. It may then crash, or see a change to an immutable property that is none. */
function isPreviewFault(error: unknown): boolean {
  if (!(error instanceof Refusal) || error.type.startsWith('Circular')) return false;
  return error.status === 500 || /Update to properties|could not comply with the request/.test(error.message);
}

export async function previewCreation(session: Session, name: string, body: object): Promise<Preview> {
  const preview = new Preview(name);
  const stack = await session
    .call<{ resources: unknown[] }>('POST', '/stacks/preview', 'stack', { body })
    .catch((error: unknown) => preview.giveUp(error));
  for (const entry of stack?.resources.flat(Infinity) ?? []) preview.add('added', entry as Entry);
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
  // Heat validates the whole tree for either request, so a template that it refuses fails both.
  const changes = await ask('?show_nested=true')
    .catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      preview.isPartial = true;
      return ask('');
    })
    .catch((error: unknown) => preview.giveUp(error));
  const names = new Map(live.map(({ stack, id, nested }) => [nested?.name, preview.nameOf(pathOf(stack, id))]));
  for (const verdict of VERDICTS) {
    for (const entry of changes?.[verdict] ?? [])
      preview.add(verdict, { ...entry, stack_name: names.get(entry.stack_name) ?? entry.stack_name });
  }
  return preview;
}
