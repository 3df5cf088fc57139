import { fold } from '../../../../support/names.js';
import { snakeName } from './spellings.js';

/** A built-in dynamic's name, or a type, without its case and separators. */
export function foldName(name: string): string {
  return fold(name.replaceAll('::', ''));
}

/** A type's folded names, longest first: `awssqsqueue`, `sqsqueue`, `queue`. */
function suffixesOf(type: string): string[] {
  const parts = type.split('::');
  return parts.map((_, start) => foldName(parts.slice(start).join('')));
}

/**
 * What each name may mean among these types. A name that spells more parts of one type than of another means
 * the former, so `s3_bucket` is never taken for some service's `S3Bucket`.
 */
export function matchNames(types: Iterable<string>): Map<string, string[]> {
  const best = new Map<string, { parts: number; types: string[] }>();
  for (const type of types) {
    suffixesOf(type).forEach((name, start, all) => {
      const parts = all.length - start;
      const held = best.get(name);
      if (held === undefined || held.parts < parts) best.set(name, { parts, types: [type] });
      else if (held.parts === parts) held.types.push(type);
    });
  }
  return new Map([...best].map(([name, match]) => [name, match.types.sort()]));
}

/** A type in snake_case, without its first `skip` parts. */
export function displayName(type: string, skip: number): string {
  return snakeName(type.split('::').slice(skip).join(' '));
}

/** The name to show: with its service, and with its vendor too unless that is AWS and the rest is enough. */
export function shortNameOf(type: string, candidates: (name: string) => readonly string[]): string {
  const short = displayName(type, 1);
  const found = candidates(short);
  return type.startsWith('AWS::') && found.length === 1 && found[0] === type ? short : displayName(type, 0);
}
