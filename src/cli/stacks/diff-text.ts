import { pathOf } from '../../providers/shared/stack-paths.js';
import type { Difference } from '../../tools/diff/difference.js';
import { paint, printable } from '../output.js';
import { MARKS } from './plan-text.js';
import { inline } from './text.js';

const WIDEST_INLINE = 100;

/** A heading for each resource, output or section that differs, and under it each value. */
export function diffLines(differences: readonly Difference[]): string[] {
  let last: string | undefined;
  return differences.flatMap((difference) => {
    const { stack, kind, id, type, path, action } = difference;
    const title = `${kind === 'resource' ? '' : `${kind} `}${inline(pathOf(stack, id))}${type ? `  ${inline(type)}` : ''}`;
    const heading = title === last ? [] : [paint('bold', marked(path.length === 0 ? action : 'modify', title), 1)];
    last = title;
    const values = valueLines(difference);
    if (path.length === 0) return [...heading, ...values.map((line) => `    ${line}`)];
    const name = marked(
      action,
      inline(
        path
          .map((key) => (/^\d+$/.test(key) ? `[${key}]` : `.${key}`))
          .join('')
          .replace(/^\./, ''),
      ),
    );
    return [
      ...heading,
      ...(values.length === 1
        ? [`    ${name}: ${values[0]}`]
        : [`    ${name}:`, ...values.map((line) => `        ${line}`)]),
    ];
  });
}

function marked(action: Difference['action'], text: string): string {
  return paint(MARKS[action].colour, `${MARKS[action].sign} ${text}`, 1);
}

function valueLines({ before, after }: Difference): string[] {
  const given = [before, after].filter((value) => value !== undefined);
  const short = given.map((value) => printable(JSON.stringify(value))).join(' → ');
  if (short.length <= WIDEST_INLINE && !short.includes('\\n')) return [short];
  const isText = given.every((value) => typeof value === 'string');
  const [old = [], next = []] = [before, after].map((value) =>
    value === undefined ? [] : printable(isText ? String(value) : JSON.stringify(value, null, 2)).split('\n'),
  );
  // Of a long text, only the part between the equal ends is of interest.
  while (old.length > 0 && old[0] === next[0]) for (const lines of [old, next]) lines.shift();
  while (old.length > 0 && old.at(-1) === next.at(-1)) for (const lines of [old, next]) lines.pop();
  return [...old.map((line) => marked('remove', line)), ...next.map((line) => marked('add', line))];
}
