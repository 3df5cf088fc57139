import { formatPlace, UsageError } from '../../support/errors.js';
import { printable } from '../../support/printable.js';
import { counted, widthOf } from '../../support/text-layout.js';
import type { Survey } from '../../tools/validate/all-templates.js';
import { contextOf, type Finding, hasErrors, notAmong } from '../../tools/validate/finding.js';
import { toSarif } from '../../tools/validate/sarif.js';
import type { Flag, Invocation } from '../command.js';
import { JSON_FLAG, WRITE_FLAG } from '../flags.js';
import { jsonText, paint, say, shortPath, writeData } from '../output.js';

/** The flags that `validate` and `lint` share. */
export const FINDING_FLAGS: readonly Flag[] = [
  { flags: '--all', description: 'check every template of the project and its packs' },
  { flags: '--strict', description: 'fail on warnings too' },
  { flags: '--suppress <rule>', description: 'do not report this rule', repeat: true },
  JSON_FLAG,
  { flags: '--sarif', description: 'print SARIF, for code scanning' },
  WRITE_FLAG,
];

/** Refuses flags that contradict each other, before any work is done. */
export function checkFindingFlags({ args, flags }: Invocation): void {
  if (flags.json && flags.sarif)
    throw new UsageError({ message: '--json and --sarif were both given', hint: 'give one' });
  if (flags.all && (args.length > 0 || flags.file !== undefined)) {
    throw new UsageError({ message: '--all and a template were both given', hint: 'give one' });
  }
}

/** The rules that the configuration and the flags suppress. */
export function suppressedBy({ configuration, settings }: Invocation): string[] {
  return [...(configuration.settings.suppress ?? []), ...(settings.suppress ?? [])];
}

/** Tells findings on standard error, each with its line of source. Those that one line repeats are told once. */
export function sayFindings(findings: readonly Finding[]): void {
  const groups = new Map<string, [first: Finding, repeats: number]>();
  for (const finding of findings) {
    const key = JSON.stringify({ ...finding, path: '' });
    const [first = finding, repeats = -1] = groups.get(key) ?? [];
    groups.set(key, [first, repeats + 1]);
  }
  for (const [finding, repeats] of groups.values()) say(`${findingText(finding, repeats)}\n`);
}

/** Whether findings are told as text. They are unless they go to standard output as data. */
export function reportsText({ flags, settings }: Invocation): boolean {
  return Boolean(flags.writeToFile) || !(flags.sarif || settings.json);
}

/** Reports in the form that was asked for, and gives the exit status. `told` are not told as text again. */
export function report({ findings, templates }: Survey, invocation: Invocation, told: readonly Finding[] = []): number {
  const { flags, settings } = invocation;
  const file = flags.writeToFile as string | undefined;
  const isSarif = flags.sarif || (!flags.json && file?.endsWith('.sarif'));
  const isData = Boolean(isSarif || settings.json || file);
  if (isData) writeData(jsonText(isSarif ? toSarif(findings) : findings.map(forJson)), file);
  if (reportsText(invocation)) sayFindings(notAmong(findings, told));

  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const found =
    findings.length === 0
      ? 'no findings'
      : `${counted(errors, 'error')}, ${counted(findings.length - errors, 'warning')}`;
  say(`${found} in ${counted(templates, 'template')}`);
  return hasErrors(findings) ? 1 : 0;
}

function forJson({ source: _, ...finding }: Finding): Finding {
  const related = finding.related?.map((place) => ({ ...place, file: shortPath(place.file) }));
  return { ...finding, file: finding.file && shortPath(finding.file), related };
}

function findingText(finding: Finding, repeats: number): string {
  const { severity, rule, message, path, file, line, related = [], hint } = finding;
  const colour = severity === 'error' ? 'red' : 'yellow';
  const where = [file && formatPlace({ file, line: line ?? undefined }, shortPath), contextOf(finding)];
  const plain = (texts: readonly (string | undefined)[]): string[] =>
    texts.flatMap((text) => (text ? [printable(text)] : []));
  return [
    `${paint(['bold', colour], severity)}  ${printable(message)}  ${paint('dim', `[${printable(rule)}]`)}`,
    ...plain([where.filter(Boolean).join('   ')]),
    ...frameOf(finding, colour),
    ...plain([
      path && `at ${path}${repeats > 0 ? `, and ${repeats} more` : ''}`,
      ...related.map((place) => `${path ? 'from' : 'and'} ${formatPlace(place, shortPath)}`),
      ...(hint?.split('\n') ?? []),
    ]),
  ].join('\n  ');
}

function frameOf({ source, line, column }: Finding, colour: 'red' | 'yellow'): string[] {
  if (source === undefined || source.trim() === '') return [];
  const indent = source.length - source.trimStart().length;
  const start = column !== undefined && column > indent && column <= source.length ? column - 1 : indent;
  const width = widthOf(printable(/^(?:[\w$]+|'[^']*'|"[^"]*")/.exec(source.slice(start))?.[0] ?? ' '));
  const gutter = (label: string): string => paint('dim', `${label.padStart(String(line).length + 2)} │`);
  const lead = printable(source.slice(indent, start)).replace(/[^\t]+/g, (text) => ' '.repeat(widthOf(text)));
  return [
    `${gutter(String(line))} ${printable(source.trim())}`,
    `${gutter('')} ${lead}${paint(colour, '^'.repeat(width))}`,
  ];
}
