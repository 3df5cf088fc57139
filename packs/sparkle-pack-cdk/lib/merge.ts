import type { Builder } from 'sparkleformation';
import { isRecord } from './records.js';

/** The sections whose entries have logical IDs. */
const NAMED_SECTIONS = ['Parameters', 'Mappings', 'Conditions', 'Rules', 'Hooks', 'Resources', 'Outputs'];

/** Writes a synthesized template into `t`, exactly as it is spelled. It replaces nothing that is there. */
export function mergeTemplate(t: Builder, template: Record<string, unknown>): void {
  const root = t.raw(t);
  for (const [section, content] of Object.entries(template)) {
    if (NAMED_SECTIONS.includes(section)) {
      for (const [id, entry] of Object.entries(content as object)) addEntry(t, section, id, entry);
    } else if (section === 'Transform') {
      const transforms = [...new Set([t.read(root.Transform) ?? [], content].flat())];
      root.Transform = transforms.length === 1 ? transforms[0] : transforms;
    } else if (isRecord(content)) root[section](content);
    else if (!t.has(root[section])) root[section] = content;
  }
}

function addEntry(t: Builder, section: string, id: string, entry: unknown): void {
  const entries = t.raw(t)[section];
  if (t.has(entries[id])) {
    const hint = 'give the call or the construct another name; to change what a construct makes, write after the call';
    throw new Error(`the CDK makes ${section}.${id}, which the template has already\n${hint}`);
  }
  entries[id] = entry;
}
