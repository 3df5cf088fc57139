import type { Comment } from '../../files/document.js';
import type { Code } from '../../providers/neutral/code.js';
import type { Path } from '../../support/values.js';

/**
 * Gives each comment to the statement, entry, item or argument that came from its value, or else from the nearest
 * value around it. If their section needs no code, they go first. Those that follow everything are under `undefined`.
 */
export function placeComments(
  statements: readonly Code[],
  comments: readonly Comment[],
): Map<Code | undefined, Comment[]> {
  const placed = new Map<Code | undefined, Comment[]>();
  if (comments.length === 0) return placed;
  const holders = new Map<string, Code>();
  const hold = (path: Path, code: Code): void => {
    if (!holders.has(JSON.stringify(path))) holders.set(JSON.stringify(path), code);
  };
  const visit = (code: Code): void => {
    for (const line of linesOf(code)) {
      if (line.at) hold(line.at, line);
      visit(line);
    }
  };
  for (const statement of statements) {
    // A comment on a section goes to the section's first statement.
    hold(statement.at?.slice(0, 1) ?? [], statement);
    hold(statement.at ?? [], statement);
    visit(statement);
  }
  for (const comment of comments) {
    let holder: Code | undefined;
    for (let { length } = comment.path; length > 0 && !holder; length--) {
      holder = holders.get(JSON.stringify(comment.path.slice(0, length)));
    }
    if (comment.path.length > 0) holder ??= statements[0];
    const list = placed.get(holder) ?? [];
    list.push(comment);
    placed.set(holder, list);
  }
  return placed;
}

/** The parts that can each be put on a line of their own. */
function linesOf(code: Code): readonly Code[] {
  switch (code.kind) {
    case 'assignment':
    case 'declaration':
      return linesOf(code.value);
    case 'call':
      return code.args;
    case 'list':
      return code.items;
    case 'object':
      return code.entries.map(([, value]) => value);
    default:
      return [];
  }
}
