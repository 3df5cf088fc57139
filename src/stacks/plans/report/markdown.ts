import type { Difference } from '../../../comparison/difference.js';
import { counted, inline } from '../../../support/text-layout.js';
import type { StackPlan, StackResult } from '../../results.js';
import { changeLines } from './changes.js';
import { diffLines } from './diff-text.js';
import { blockWithin, COMMENT_LIMIT, codeSpan, firstThatFit, sizeOf } from './markdown-text.js';
import { outputLines } from './outputs.js';
import {
  accessLines,
  LEFT_BEHIND,
  parameterLines,
  RENAMES_TITLE,
  renameLines,
  riskOf,
  settingLines,
  totalsOf,
} from './plan-text.js';
import { verbOf } from './recovery.js';
import type { Style } from './style.js';

/** About what a comment shows without scrolling sideways. */
const COLUMNS = 100;
const SHORTENED = '*Values are left out to fit a comment. Run the command without `--markdown` to see them.*';

/** An unchanged line of a text gets a bar in front, so that one that starts with a dash is not coloured as removed. */
const paint: Style['paint'] = (colour, text) => (colour === 'dim' ? text.replace(/^ {2}/, '│ ') : text);

/** A titled code block. When a comment is too long, those with a higher `rank` are cut first. */
interface Block {
  readonly title: string;
  readonly lines: readonly string[];
  readonly language: 'diff' | 'text';
  readonly rank: number;
}

/** Text that is always shown whole, or a block that may be cut. */
type Part = string | Block;

/** A plan, or a stack of `deploy` for which none could be made. */
export type Planned = StackPlan | StackResult;

/** One comment for these plans. It gives up values first, then lines, and keeps the data at risk. */
export function plansMarkdown(plans: readonly Planned[], detail: Style['detail'] = 'folded'): string {
  const partsFor = (style: Style, room?: number): Part[] =>
    plans.flatMap((each) => ('changes' in each ? planParts(each, style, room) : failureParts(each)));
  return comment(partsFor, detail);
}

export function diffMarkdown(differences: readonly Difference[], detail: Style['detail'] = 'folded'): string {
  if (differences.length === 0) return '### No differences\n';
  const heading = `### ${counted(differences.length, 'difference')}`;
  return comment(
    (style) => [heading, { title: '', lines: diffLines(differences, style), language: 'diff', rank: 0 }],
    detail,
  );
}

/** `partsFor` gets the room for each list of data at risk, once nothing else is left to cut. */
function comment(partsFor: (style: Style, room?: number) => Part[], detail: Style['detail']): string {
  const style = (level: Style['detail']): Style => ({ paint, columns: COLUMNS, detail: level });
  for (const level of new Set([detail, 'folded'] as const)) {
    const whole = assemble(partsFor(style(level)), Number.POSITIVE_INFINITY);
    if (sizeOf(whole) <= COMMENT_LIMIT) return whole;
  }
  let text = assemble([...partsFor(style('names')), SHORTENED], COMMENT_LIMIT);
  for (let room = COMMENT_LIMIT; sizeOf(text) > COMMENT_LIMIT && room > 100; room *= 0.97) {
    text = assemble([...partsFor(style('names'), room), SHORTENED], COMMENT_LIMIT);
  }
  return text;
}

function assemble(parts: readonly Part[], limit: number): string {
  const blocks = parts.filter((part) => typeof part !== 'string').filter(({ lines }) => lines.length > 0);
  const least = (block: Block): number => sizeOf(block.title + blockWithin(block.lines, block.language, 0)) + 4;
  let spare = limit - parts.reduce((sum, part) => sum + (typeof part === 'string' ? sizeOf(part) + 2 : 0), 0);
  spare -= blocks.reduce((sum, block) => sum + least(block), 0);
  const texts = new Map<Part, string>();
  for (const [at, block] of blocks.toSorted((a, b) => a.rank - b.rank).entries()) {
    // No block takes more than half of what is left while others wait.
    const body = blockWithin(block.lines, block.language, at < blocks.length - 1 ? spare / 2 : spare);
    const text = [block.title, body].filter(Boolean).join('\n\n');
    spare -= Math.max(0, sizeOf(text) + 2 - least(block));
    texts.set(block, text);
  }
  return `${parts.flatMap((part) => (typeof part === 'string' ? part : (texts.get(part) ?? []))).join('\n\n')}\n`;
}

function planParts(plan: StackPlan, style: Style, room: number | undefined): Part[] {
  const { name, location, account, region, empty, retained = [], snapshots = [] } = plan;
  const where = [account, region].flatMap((part) => (part ? codeSpan(part) : [])).join(', ');
  const stack = `${codeSpan(name)} in ${codeSpan(location)}${where && ` (${where})`}`;
  const block = (title: string, lines: readonly string[], language: Block['language'], rank: number): Block => ({
    title: `**${title}**`,
    lines,
    language,
    rank,
  });
  const outdented = (lines: readonly string[], depth: number): string[] => lines.map((line) => line.slice(depth));
  const notes = block('Notes', plan.notes.map(inline), 'text', 1);
  if (empty) return [`### No changes to ${stack}`, notes];
  return [
    `### Plan to ${verbOf(plan)} ${stack}`,
    `**${totalsOf(plan)}**`,
    ...(plan.dataAtRisk.length > 0 ? [riskQuote(plan, room)] : []),
    block(LEFT_BEHIND, (plan.dataLeftBehind ?? []).map(inline), 'text', 0),
    block('Settings', outdented(settingLines(plan, style), 4), 'text', 0),
    block('Access', outdented(accessLines(plan, style), 4), 'diff', 0),
    block('Parameters', outdented(parameterLines(plan, style), 4), 'text', 2),
    block('Changes', outdented(changeLines(style.detail === 'names' ? gravestFirst(plan) : plan, style), 2), 'diff', 4),
    block('Outputs', outdented(outputLines(plan, style), 4), 'diff', 2),
    block(RENAMES_TITLE, renameLines(plan), 'text', 3),
    block('Retained, outside the stack', retained.map(inline), 'text', 3),
    block('Deleted after a snapshot', snapshots.map(inline), 'text', 3),
    notes,
  ];
}

/** If the list of changes is cut, additions go first and deletions last. */
function gravestFirst(plan: StackPlan): StackPlan {
  const rank = (action: string): number => ['modify', 'add'].indexOf(action);
  return { ...plan, changes: plan.changes.toSorted((a, b) => rank(a.action) - rank(b.action)) };
}

/** With `room`, the names alone are too long for a comment: each nested stack is then named only once. */
function riskQuote(plan: StackPlan, room: number | undefined): string {
  const title = `> **Data may be lost in ${riskOf(plan)}:**`;
  if (room === undefined) return `${title} ${plan.dataAtRisk.map(codeSpan).join(', ')}`;
  let last = '';
  const names = plan.dataAtRisk.toSorted().map((path) => {
    const stack = path.slice(0, path.lastIndexOf('/') + 1);
    const name = stack !== '' && stack === last ? `…/${path.slice(stack.length)}` : path;
    last = stack;
    return inline(name);
  });
  const shown = firstThatFit(names, room);
  const rest = names.length - shown.length;
  return `${title} ${codeSpan(shown.join(' '))}${rest > 0 ? ` **and ${rest} more, whose names exceed a comment's size**` : ''}`;
}

function failureParts({ name, location, problems = [] }: StackResult): Part[] {
  return [
    `### No plan could be made for ${codeSpan(name)} in ${codeSpan(location)}`,
    { title: '', lines: problems.map(({ message }) => inline(message)), language: 'text', rank: 0 },
  ];
}
