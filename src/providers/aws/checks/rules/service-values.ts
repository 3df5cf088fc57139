// Values that a service refuses, where AWS's validator is silent or cannot say what is wrong.
import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { dig, type Json, own, type Path } from '../../../../support/values.js';
import { isKnown, readableText, splitAtMarks } from '../../../../values/marks.js';
import { propertyAt } from '../paths.js';
import type { Subject } from '../validator/index.js';

/** `propertyOf` evaluates a property of the same resource or, with `of`, of the one that this property refers to. */
type Check = (
  text: string,
  path: Path,
  propertyOf: (key: string, of?: string) => Json | undefined,
) => Diagnostic | undefined;

const CHECKS: Readonly<Record<string, Check>> = {
  'AWS::ApiGatewayV2::Route RouteKey': checkRouteKey,
  'AWS::Events::Rule ScheduleExpression': checkCron,
  'AWS::Scheduler::Schedule ScheduleExpression': checkCron,
  'AWS::SNS::Topic TopicName': (text, path, propertyOf) =>
    checkFifoName(text, path, 'FifoTopic', propertyOf('FifoTopic')),
  'AWS::SQS::Queue QueueName': (text, path, propertyOf) =>
    checkFifoName(text, path, 'FifoQueue', propertyOf('FifoQueue')),
};

export function checkServiceValues({ evaluatedTyped, expanded, scenarios, standIns }: Subject): Diagnostic[] {
  const { stack } = scenarios.sent;
  return evaluatedTyped.flatMap(({ path, value, spec }) => {
    const property = propertyAt(path);
    const check = own(CHECKS, `${spec.type} ${property}`);
    const text = check && stack.value(value);
    if (!check || typeof text !== 'string' || text === '' || scenarios.sent.reaches(path) === false) return [];
    const propertyOf = (key: string, of?: string): Json | undefined => {
      const other = of === undefined ? undefined : standIns.referenceIn(propertyOf(of));
      if (of !== undefined && (!other || other.wiredFrom)) return undefined;
      const holder = other ? ['Resources', other.id, 'Properties'] : path.slice(0, path.lastIndexOf(property));
      return stack.value(dig(expanded.template, [...holder, key]));
    };
    return check(text, path, propertyOf) ?? [];
  });
}

function checkFifoName(name: string, path: Path, flag: string, isFifo: Json = false): Diagnostic | undefined {
  const end = splitAtMarks(name).at(-1) ?? '';
  const shown = `'${readableText(name)}'`;
  // CloudFormation has been recorded to accept a template with such a topic.
  const report = flag === 'FifoTopic' ? warning : error;
  if (String(isFifo) === 'true' && !end.endsWith('.fifo') && (isKnown(name) || !'.fifo'.endsWith(end)))
    return report('E3501', path, `${flag} is set, so the name ${shown} must end with '.fifo'`, "add '.fifo' to it");
  if (String(isFifo) !== 'false' || !end.endsWith('.fifo')) return undefined;
  return report('E3501', path, `the name ${shown} may end with '.fifo' only if ${flag} is set`, `set ${flag} to true`);
}

function checkCron(schedule: string, path: Path): Diagnostic | undefined {
  const fields = /^cron\((.*)\)$/.exec(schedule)?.[1]?.trim().split(/\s+/);
  if (!fields || !isKnown(schedule)) return undefined;
  const [minute, hour, day, month, weekday = '', year = '*'] = fields;
  const hasBothDays = day !== '?' && weekday !== '?';
  if (fields.length === 6 && !hasBothDays) return undefined;
  const days =
    weekday === '*' && day !== '?' ? [day, '?'] : day === '*' && hasBothDays ? ['?', weekday] : [day, weekday];
  // Unix counts the days of the week from 0, and AWS from 1.
  const isPlain = days.includes('?') && (fields.length === 6 || (fields.length === 5 && !/\d/.test(weekday)));
  const hint = isPlain
    ? `write cron(${[minute, hour, days[0], month, days[1], year].join(' ')})`
    : "write cron(MINUTE HOUR DAY MONTH WEEKDAY YEAR), with '?' for DAY or WEEKDAY; Sunday is 1";
  const fault =
    fields.length === 6
      ? "needs '?' for the day of the month or of the week"
      : `has ${fields.length} fields, and AWS takes 6`;
  return error('E3027', path, `'${schedule}' ${fault}`, hint);
}

/** A WebSocket API takes any key. */
function checkRouteKey(key: string, path: Path, propertyOf: Parameters<Check>[2]): Diagnostic | undefined {
  const isHttp = propertyOf('ProtocolType', 'ApiId') === 'HTTP';
  if (!isHttp || !isKnown(key) || /^(\$default$|[a-z]+ +\/)/i.test(key)) return undefined;
  const hint = /^[A-Z]+ \S+$/.test(key)
    ? `write '${key.replace(' ', ' /')}'`
    : "write it as 'GET /orders', or '$default'";
  return error('invalid-value', path, `'${key}' is not a method and a path that starts with '/'`, hint);
}
