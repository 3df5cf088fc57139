import type { Json } from '../../../../../support/values.js';
import { type Functions, failEvaluation, int, shown, str } from './values.js';

const ISO = 'yyyy-MM-ddTHH:mm:ssZ';
export const COMPACT = 'yyyyMMddTHHmmssZ';
const STANDARD_FORMATS: ReadonlyMap<string, string> = new Map([
  ['u', 'yyyy-MM-dd HH:mm:ssZ'],
  ['s', 'yyyy-MM-ddTHH:mm:ss'],
  ['o', 'yyyy-MM-ddTHH:mm:ss.fffffffZ'],
  ['O', 'yyyy-MM-ddTHH:mm:ss.fffffffZ'],
  ['d', 'MM/dd/yyyy'],
]);

function read(value: Json): Date {
  const text = str(value).replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)/, '$1-$2-$3T$4:$5:');
  const time = new Date(/(Z|[+-]\d\d:\d\d)$|^[\d-]+$/.test(text) ? text : `${text}${text.includes('T') ? '' : ' '}Z`);
  return Number.isNaN(time.getTime()) ? failEvaluation(`${shown(value)} is not a time`) : time;
}

/** .NET's numeric date formats. */
export function formatTime(time: Date, format: string): string {
  if (!(Math.abs(time.getUTCFullYear()) <= 9999)) failEvaluation('the time is out of range');
  const [y = '', M = '', d = '', H = '', m = '', s = '', f = ''] = time.toISOString().split(/\D/);
  const parts: Readonly<Record<string, string>> = {
    y,
    M,
    d,
    H,
    m,
    s,
    h: String(Number(H) % 12 || 12).padStart(2, '0'),
  };
  return (STANDARD_FORMATS.get(format) ?? format).replace(
    /'([^']*)'|([yMdHhmsf])\2*/g,
    (run, quoted?: string, letter = '') => {
      if (quoted !== undefined) return quoted;
      if (letter === 'f') return f.padEnd(run.length, '0').slice(0, run.length);
      const part = parts[letter] ?? '';
      return run.length === 1 ? String(Number(part)) : part.slice(-run.length);
    },
  );
}

function dateTimeAdd(base: Json, duration: Json, format?: Json): string {
  const found =
    /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/.exec(
      str(duration),
    );
  const [, minus, ...amounts] = found ?? failEvaluation(`${shown(duration)} is not an ISO 8601 duration`);
  const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = amounts.map(
    (amount) => Number(amount ?? 0) * (minus ? -1 : 1),
  );
  const time = read(base);
  const day = time.getUTCDate();
  time.setUTCMonth(time.getUTCMonth() + years * 12 + months);
  // A month after 31 January is the end of February.
  if (time.getUTCDate() !== day) time.setUTCDate(0);
  const result = new Date(time.getTime() + ((((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000);
  const own = /^\d{8}T/.test(str(base)) ? COMPACT : /^\S+ \d/.test(str(base)) ? 'u' : ISO;
  return formatTime(result, format === undefined ? own : str(format));
}

export const DATE_FUNCTIONS: Functions = {
  datetimeadd: dateTimeAdd,
  datetimefromepoch: (seconds) => formatTime(new Date(int(seconds) * 1000), ISO),
  datetimetoepoch: (time) => Math.floor(read(time).getTime() / 1000),
};
