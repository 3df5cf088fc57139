import { SparkleError } from '../support/errors.js';
import { escapeRegExp } from '../support/escapes.js';
import { isMap, mapValues } from '../support/values.js';

/** Stands for a secret wherever one would be shown. */
export const MASK = '****';

/** Masking a shorter text wherever it occurs would garble what is shown, and give the secret away by doing so. */
const SHORTEST_WITHIN = 5;

/** Searches text for known secrets. It is for text whose making cannot be seen, such as a cloud's message. */
export class Secrets {
  private readonly forms = new Set<string>();

  /** `wider` also learns every secret that this does. */
  constructor(
    private readonly wider?: Secrets,
    private readonly shortestWithin: number = SHORTEST_WITHIN,
  ) {}

  add(value: unknown): void {
    this.wider?.add(value);
    if (typeof value === 'object' && value !== null) {
      for (const item of Object.values(value)) this.add(item);
      return;
    }
    const text = String(value ?? '');
    if (['', 'true', 'false', MASK].includes(text)) return;
    // A service may quote it as JSON, as JSON within JSON, as YAML or an ARM expression, or as JavaScript.
    const escaped = (form: string): string => JSON.stringify(form).slice(1, -1);
    const quoted = ["''", "\\'"].map((quote) => text.replaceAll("'", quote));
    for (const form of [text, escaped(text), escaped(escaped(text)), ...quoted]) this.forms.add(form);
  }

  get isEmpty(): boolean {
    return this.forms.size === 0;
  }

  /** Those of these secrets that do not occur in a public value. Masking the others there would give them away. */
  notFoundIn(value: unknown): Secrets {
    const [text, rest] = [JSON.stringify(value), new Secrets()];
    for (const form of this.forms) if (!text.includes(form)) rest.forms.add(form);
    return rest;
  }

  /** Masks the secrets in data. A short secret is masked only where it is a whole value, or in quotes. */
  hide<T>(value: T): T {
    if (this.forms.size === 0) return value;
    if (Array.isArray(value)) return value.map((item) => this.hide(item)) as T;
    if (isMap(value)) return mapValues(value, (item) => this.hide(item)) as T;
    if (typeof value === 'number') return (this.forms.has(String(value)) ? MASK : value) as T;
    return typeof value === 'string' ? (this.masked(value, `(?<=^|['"])`, `(?=$|['"])`) as T) : value;
  }

  /** Masks the secrets in a service's message. A short secret is masked only where it is a whole word. */
  redact(text: string): string {
    return this.masked(text, '(?<!\\w)', '(?!\\w)');
  }

  /** Cleans an error and its causes in place, so that it keeps its class. */
  hideIn(error: unknown, depth: number = 0): unknown {
    if (!(error instanceof Error)) return this.hide(error);
    if (this.forms.size === 0 || depth > 10) return error;
    const cleaned = {
      message: this.hide(error.message),
      stack: this.hide(error.stack),
      ...(error instanceof SparkleError && {
        problems: error.problems.map((problem) => ({ ...this.hide(problem), place: problem.place })),
      }),
      ...(error.cause !== undefined && { cause: this.hideIn(error.cause, depth + 1) }),
    };
    for (const [key, value] of Object.entries(cleaned)) Reflect.defineProperty(error, key, { value });
    return error;
  }

  /** All places are found before any is masked, so that nothing is left of secrets that overlap. */
  private masked(text: string, before: string, after: string): string {
    const places = [...this.forms]
      .filter((form) => text.includes(form))
      .flatMap((form) => {
        const literal = escapeRegExp(form);
        const pattern = form.length >= this.shortestWithin ? literal : before + literal + after;
        return [...text.matchAll(new RegExp(`(?=${pattern})`, 'g'))].map(
          ({ index }) => [index, index + form.length] as const,
        );
      });
    let [result, reached] = ['', 0];
    for (const [start, end] of places.sort(([one], [other]) => one - other)) {
      if (start >= reached) result += text.slice(reached, start) + MASK;
      reached = Math.max(reached, end);
    }
    return result + text.slice(reached);
  }
}
