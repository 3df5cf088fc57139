import { SparkleError } from '../support/errors.js';
import { isMap, mapValues } from '../support/values.js';

/** Stands for a secret wherever one would be shown. */
export const MASK = '****';

/** Masking a shorter text wherever it occurs would garble what is shown, and give the secret away by doing so. */
const SHORTEST_WITHIN = 5;

/** The secrets seen in a run. They are masked in case a cloud's message or a callback repeats one. */
export class Secrets {
  private readonly forms = new Set<string>();

  /** `wider` also learns every secret that this does. */
  constructor(private readonly wider?: Secrets) {}

  add(value: unknown): void {
    this.wider?.add(value);
    if (typeof value === 'object' && value !== null) {
      for (const item of Object.values(value)) this.add(item);
      return;
    }
    const text = String(value ?? '');
    if (['', 'true', 'false', MASK].includes(text)) return;
    // A service may quote it as JSON, as JSON within JSON, or as YAML or an ARM expression.
    const escaped = (form: string): string => JSON.stringify(form).slice(1, -1);
    for (const form of [text, escaped(text), escaped(escaped(text)), text.replaceAll("'", "''")]) this.forms.add(form);
  }

  /** Takes over those of another's secrets that occur in a value. */
  addFoundIn(value: unknown, other: Secrets): void {
    const text = JSON.stringify(value) ?? '';
    for (const form of other.forms) if (text.includes(form)) this.forms.add(form);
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

  private masked(text: string, before: string, after: string): string {
    const longestFirst = [...this.forms].filter((form) => text.includes(form)).sort((a, b) => b.length - a.length);
    return longestFirst.reduce((rest, form) => {
      if (form.length >= SHORTEST_WITHIN) return rest.replaceAll(form, MASK);
      return rest.replace(new RegExp(before + form.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') + after, 'g'), MASK);
    }, text);
  }
}
