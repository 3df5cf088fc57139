import { type Place, type Problem, SparkleError } from '../../support/errors.js';

export interface Written {
  readonly name: string;
  readonly value: unknown;
  readonly place?: Place;
}

const IGNORED = /^(?:$|[#;]|\[parameters\]$)/i;
const ASSIGNMENT = /^(?:export\s+)?([\w.-]+)\s*=\s*(.*)$/;
const WORD = /(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^\s"'])+/g;

/** Whether a text is made of `Name=value` lines, as in a `.env` or `.properties` file, and is not JSON or YAML. */
export function isAssignmentList(text: string): boolean {
  const first = text.split('\n').find((line) => !IGNORED.test(line.trim()));
  return first !== undefined && /^["']?(?:export\s+)?[\w.-]+\s*=/.test(first.trim());
}

/** Reads `Name=value` lines. Nothing is expanded, and no error shows a value. */
export function readAssignments(text: string, file: string, isDeclared: (name: string) => boolean): Written[] {
  const problems: Problem[] = [];
  const written = text.split('\n').flatMap((typed, index): Written[] => {
    const line = typed.trim().replace(/\s+\\$/, '');
    if (IGNORED.test(line)) return [];
    const place = { file, line: index + 1 };
    const pairs = pairsOnLine(line, isDeclared);
    if (Array.isArray(pairs)) return pairs.map(([name, value]) => ({ name, value, place }));
    problems.push({ ...pairs, place });
    return [];
  });
  if (problems.length > 0) throw new SparkleError(problems);
  return written;
}

type Pair = [name: string, value: string];

function pairsOnLine(line: string, isDeclared: (name: string) => boolean): Pair[] | Problem {
  // A line may be meant for a shell, with several arguments on it. Only the template's names tell it from one value with spaces.
  const words = (line.match(WORD) ?? []).map((word) => pairIn(unquoted(word)));
  if (words.length > 1 && words.every((pair): pair is Pair => pair !== undefined && isDeclared(pair[0]))) return words;
  const pair = pairIn(unquoted(line));
  if (!pair) return { message: 'this is not a name with a value', hint: 'write one Name=value a line' };
  const bare = ASSIGNMENT.exec(line)?.[2] ?? '';
  if (/^["']/.test(bare) && unquoted(bare) === bare) {
    return {
      message: `the quotes around the value of '${pair[0]}' do not end its line`,
      hint: 'close them on the same line',
    };
  }
  if (/^[^"'].*\s#/.test(bare)) {
    const hint = 'put quotes around the value, or move the comment to a line of its own';
    return { message: `the '#' in the value of '${pair[0]}' may or may not start a comment`, hint };
  }
  return [pair];
}

/** `Name=value`, or the AWS CLI's `ParameterKey=Name,ParameterValue=value`, in which a comma is written `\,`. */
export function pairIn(text: string): Pair | undefined {
  const [, key, shorthand] = /^ParameterKey=([^,]+),\s*ParameterValue=(.*)$/s.exec(text) ?? [];
  if (key !== undefined) return [key, unquoted(shorthand ?? '').replace(/\\+,/g, ',')];
  const [, name, value] = ASSIGNMENT.exec(text) ?? [];
  return name === undefined ? undefined : [name, unquoted(value ?? '')];
}

/** A comment may follow the closing quote. */
function unquoted(text: string): string {
  const [, double, single] = /^(?:"((?:[^"\\]|\\.)*)"|'([^']*)')(?:\s+#.*)?$/.exec(text) ?? [];
  return double?.replace(/\\(["\\])/g, '$1') ?? single ?? text;
}
